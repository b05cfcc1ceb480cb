import {
  type ErrorObject,
  type FieldError,
  fromPointer,
  messageOf,
  ResponseError,
} from '@jsonapi-live/document';
import type { Step } from './steps';
import { entryFor, type Write } from './write';

/**
 * Gives each write the server's errors by field. Of an atomic request, it gets those that point at
 * its operations, and those that point at none.
 */
export function noteErrors(steps: readonly Pick<Step, 'write' | 'slot'>[], failure: unknown): void {
  if (!(failure instanceof ResponseError) || failure.status >= 500) return;
  const culprits = failure.errors.map(
    ({ source }) => steps[Number(/^\/?atomic:operations\/(\d+)/.exec(`${source?.pointer}`)?.[1])],
  );
  const told = new Set<Write>();
  for (const step of steps) {
    const { write } = step;
    const own = failure.errors.filter((_, at) =>
      culprits[at] ? culprits[at] === step : !told.has(write),
    );
    write.errors = [...(write.errors ?? []), ...own.map((error) => toFieldError(step, error))];
    told.add(write);
  }
}

function toFieldError(
  { write, slot: endpoint }: Pick<Step, 'write' | 'slot'>,
  error: ErrorObject,
): FieldError {
  const message = messageOf(error);
  const pointer = error.source?.pointer;
  const steps = typeof pointer === 'string' ? fromPointer(pointer) : [];
  // The kind that a pointer names is not to be trusted: some servers call every field an attribute.
  const at = steps.findIndex((step) => step === 'attributes' || step === 'relationships');
  const [key, ...inner] = at < 0 ? [] : steps.slice(at + 1);
  const { table } = entryFor(write);
  const slots = [...table.slots.values()];
  const fold = (name: string) => name.replace(/[-_]/g, '').toLowerCase();
  const stem = fold(/^(.+)([-_]id|Id)s?$/.exec(key ?? '')?.[1] ?? '');
  const slot =
    endpoint ??
    slots.find((each) => each.kind && each.key === key) ??
    slots.find((each) => each.kind && each.name === key) ??
    // Rails points at the foreign key: `parent_id` for `parent`, or `tag_ids` for `tags`.
    slots.find(
      (each) =>
        each.isRelationship &&
        stem &&
        [each.key, each.name].some((name) => [stem, `${stem}s`].includes(fold(name))),
    ) ??
    // Without a schema, the field may be one that the record lacks.
    (key && !table.model.isDeclared ? table.slotForKey(key) : undefined);
  if (!slot) return { field: undefined, path: [], message };
  const positions = inner.map((step) => (/^\d+$/.test(step) ? +step : step));
  const path = slot.isRelationship ? [] : (slot.attribute?.namePath(inner) ?? positions);
  return { field: slot.name, path: [slot.name, ...path], message };
}
