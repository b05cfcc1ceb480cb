import { type ErrorObject, type FieldError, fromPointer, messageOf } from '@jsonapi-live/document';
import { changeFaults } from '../records/faults';
import { entryFor } from './settle';
import { layerOf } from './staging';
import type { Step } from './steps';

/** Shows a server's errors on the fields they point at; the others stay on the record. */
export function showServerErrors(step: Step, errors: readonly ErrorObject[]): void {
  const found = errors.map((error) => toFieldError(step, error));
  changeFaults(entryFor(step.write), layerOf(step.write), (faults) => {
    faults.server = [...faults.server, ...found];
  });
}

function toFieldError({ write, slot: endpoint }: Step, error: ErrorObject): FieldError {
  const message = messageOf(error);
  const pointer = error.source?.pointer;
  const steps = typeof pointer === 'string' ? fromPointer(pointer) : [];
  // The kind that a pointer names is not to be trusted: some servers call every field an attribute.
  const at = steps.findIndex((step) => step === 'attributes' || step === 'relationships');
  const [key, ...inner] = at < 0 ? [] : steps.slice(at + 1);
  const { table } = entryFor(write);
  const slots = [...table.slots.values()];
  const slot =
    endpoint ??
    slots.find((each) => each.kind && each.key === key) ??
    slots.find((each) => each.kind && each.name === key) ??
    // Without a schema, the field may be one that the record lacks.
    (key && !table.model.isDeclared ? table.slotForKey(key) : undefined);
  if (!slot) return { field: undefined, path: [], message };
  const positions = inner.map((step) => (/^\d+$/.test(step) ? +step : step));
  const path = slot.isRelationship ? [] : (slot.attribute?.namePath(inner) ?? positions);
  return { field: slot.name, path: [slot.name, ...path], message };
}
