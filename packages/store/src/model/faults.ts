import type { FieldError } from '@jsonapi-live/document';
import { type Entry, type EntryCell, isSameValue, type Slot, valueAt } from '@jsonapi-live/graph';
import { changeStatus, type Faults, statusOf } from '../kernel/status';

export function changeFaults(entry: Entry, layer: number, change: (faults: Faults) => unknown) {
  changeStatus(entry, (status) => {
    const faults = status.faults.get(layer) ?? { local: [], server: [], checked: new Map() };
    status.faults.set(layer, faults);
    change(faults);
  });
}

/** Forgets the errors of one field, or all of them. */
export function clearFaults(entry: Entry, layer: number, slot?: Slot): void {
  if (!statusOf(entry)?.faults.has(layer)) return;
  if (!slot) {
    changeStatus(entry, (status) => status.faults.delete(layer));
    return;
  }
  changeFaults(entry, layer, (faults) => {
    const isOther = (error: FieldError) => error.field !== slot.name;
    faults.local = faults.local.filter(isOther);
    faults.server = faults.server.filter(isOther);
    faults.checked.delete(slot);
  });
}

/** Forgets the errors that the server gave. */
export function clearServerFaults(entry: Entry, layer: number): void {
  if (!statusOf(entry)?.faults.get(layer)?.server.length) return;
  changeFaults(entry, layer, (faults) => Object.assign(faults, { server: [] }));
}

/** The errors of the cell's field, or of the whole record. */
export function errorsOf({ entry, layer, slot }: EntryCell): FieldError[] {
  const faults = statusOf(entry)?.faults.get(layer);
  const errors = faults ? [...faults.local, ...faults.server] : [];
  return slot.name ? errors.filter((error) => error.field === slot.name) : errors;
}

export function validityOf(cell: EntryCell): 'unknown' | 'valid' | 'invalid' {
  const { entry, layer, slot } = cell;
  if (errorsOf(cell).length) return 'invalid';
  const checked = statusOf(entry)?.faults.get(layer)?.checked;
  const isChecked =
    checked?.has(slot) && isSameValue(slot, checked.get(slot), valueAt(entry, slot, layer));
  return isChecked ? 'valid' : 'unknown';
}
