import type { FieldError } from '@jsonapi-live/document';
import { type Entry, type EntryCell, isSameValue, type Slot, valueAt } from '@jsonapi-live/graph';
import type { StatusPart } from '../kernel/status';
import { statusPart } from '../kernel/status';

/** What one layer knows of a record's faults. */
export interface Faults {
  local: readonly FieldError[];
  server: readonly FieldError[];
  /** The value that each field had when it was last validated. */
  checked: Map<Slot, unknown>;
}

/** The faults of one record, by layer. */
class RecordFaults implements StatusPart {
  readonly faults = new Map<number, Faults>();

  forget(): void {
    this.faults.clear();
  }
}

const faultStatus = /* @__PURE__ */ statusPart('faults', () => new RecordFaults());

/** What one layer knows of an entry's faults, if it has validated the entry or heard from the server. */
export function faultsOf(entry: Entry, layer: number): Readonly<Faults> | undefined {
  return faultStatus.of(entry)?.faults.get(layer);
}

export function changeFaults(entry: Entry, layer: number, change: (faults: Faults) => unknown) {
  faultStatus.change(entry, (status) => {
    const faults = status.faults.get(layer) ?? { local: [], server: [], checked: new Map() };
    status.faults.set(layer, faults);
    change(faults);
  });
}

/** Forgets the errors of one field, or all of them. */
export function clearFaults(entry: Entry, layer: number, slot?: Slot): void {
  if (!faultsOf(entry, layer)) return;
  if (!slot) {
    faultStatus.change(entry, (status) => status.faults.delete(layer));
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
  if (!faultsOf(entry, layer)?.server.length) return;
  changeFaults(entry, layer, (faults) => Object.assign(faults, { server: [] }));
}

/** The errors of the cell's field, or of the whole record. */
export function errorsOf({ entry, layer, slot }: EntryCell): FieldError[] {
  const faults = faultsOf(entry, layer);
  const errors = faults ? [...faults.local, ...faults.server] : [];
  return slot.name ? errors.filter((error) => error.field === slot.name) : errors;
}

export function validityOf(cell: EntryCell): 'unknown' | 'valid' | 'invalid' {
  const { entry, layer, slot } = cell;
  if (errorsOf(cell).length) return 'invalid';
  const checked = faultsOf(entry, layer)?.checked;
  const isChecked =
    checked?.has(slot) && isSameValue(slot, checked.get(slot), valueAt(entry, slot, layer));
  return isChecked ? 'valid' : 'unknown';
}
