import {
  type ErrorObject,
  type FieldError,
  fromPointer,
  messageOf,
  ResponseError,
  toList,
} from '@jsonapi-live/document';
import { type Core, coreOf } from '../kernel/core';
import { findSlot } from '../kernel/known-fields';
import type { SaveRequest } from './steps';
import { entryFor, type Write } from './write';

/**
 * Gives each write the server's errors by field. Of an atomic request, it gets those that point at
 * its operations, and those that point at none.
 */
export function noteErrors(
  steps: readonly Pick<SaveRequest, 'write' | 'slot'>[],
  failure: unknown,
): void {
  if (!(failure instanceof ResponseError) || failure.status >= 500) return;
  const culprits = failure.errors.map(
    ({ source }) => steps[Number(/^\/?atomic:operations[/[](\d+)/.exec(`${source?.pointer}`)?.[1])],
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
  { write, slot: endpoint }: Pick<SaveRequest, 'write' | 'slot'>,
  error: ErrorObject,
): FieldError {
  const message = messageOf(error);
  const { table } = entryFor(write);
  const [key, ...inner] = pathOf(error, coreOf(write.entry));
  const fold = (name: string) => name.replace(/[-_]/g, '').toLowerCase();
  const stem = fold(/^(.+)([-_]id|Id)s?$/.exec(key ?? '')?.[1] ?? '');
  const spellings = [stem, `${stem}s`, `${stem}es`, stem.replace(/y$/, 'ies')];
  const slot =
    endpoint ??
    findSlot(table, key) ??
    // Rails points at the foreign key: `parent_id` for `parent`, or `tag_ids` for `tags`.
    table.relationships.find(
      (each) => stem && [each.key, each.name].some((name) => spellings.includes(fold(name))),
    ) ??
    // Without a schema, the field may be one that the record lacks.
    (key && !table.model.isDeclared ? table.slotForKey(key) : undefined);
  if (!slot) return { field: undefined, path: [], message };
  const positions = inner.map((step) => (/^\d+$/.test(step) ? +step : step));
  const path = slot.isRelationship ? [] : (slot.attribute?.namePath(inner) ?? positions);
  return { field: slot.name, path: [slot.name, ...path], message };
}

/** The field that an error is about, and the steps into its value. */
function pathOf(error: ErrorObject, { dialect, graph }: Core): string[] {
  let named: unknown;
  // If the dialect throws, the caller must still get the server's own failure.
  graph.call(() => (named = dialect.fieldOf?.(error)));
  if (named !== undefined) return toList(named).map(String);
  const pointer = error.source?.pointer;
  const steps = typeof pointer === 'string' ? fromPointer(pointer) : [];
  // The kind that a pointer names is not to be trusted: some servers call every field an attribute.
  const at = steps.findIndex((step) => step === 'attributes' || step === 'relationships');
  return at < 0 ? [] : steps.slice(at + 1);
}
