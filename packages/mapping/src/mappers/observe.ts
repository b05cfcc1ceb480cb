import { ConversionError, type Issue, type Result, unwrap } from '@jsonapi-live/codec';
import { isEqual, refuseNullOptions } from '@jsonapi-live/document';
import { computed, reaction, untracked } from 'mobx';
import { copyOf } from '../copy';
import { isLeftOut, type Route, readRoute, transfer, updateWith } from './transfer';

export type Listener = (change: { field: string; from: unknown; to: unknown }) => void;

export interface ObserveOptions {
  onError?: (error: ConversionError) => void;
}

/** Keeps a target in step. Only a field that changed is written, so edits to the others stay. */
export function observe(
  routes: readonly Route[],
  source: unknown,
  target: unknown,
  listener?: Listener,
  options: ObserveOptions = {},
): () => void {
  refuseNullOptions(options, 'observe');
  const { onError = rethrow } = options;
  const update = (some: readonly Route[]) =>
    updateWith((...values) => transfer(some, ...values), source, target);
  unwrap(update(routes));

  const fields = routes.map((route) => {
    const cell = computed(() => readRoute(route, source), {
      equals: isEqual,
      requiresReaction: false,
    });
    const seen: Result<unknown> = untracked(() => cell.get());
    return { route, cell, seen, value: seen.ok ? seen.value : undefined };
  });
  let isStopped = false;

  const follow = () => {
    let issues: readonly Issue[] = [];
    const changes = fields.flatMap((field) => {
      const result = field.cell.get();
      if (isEqual(result, field.seen)) return [];
      field.seen = result;
      if (!result.ok) issues = issues.concat(result.issues);
      if (!result.ok || isLeftOut(field.route, result.value)) return [];
      return isEqual(result.value, field.value) ? [] : { field, to: result.value };
    });
    const together = update(changes.map(({ field }) => field.route));
    const written = changes.filter(({ field }) => {
      // One field that the target refuses would leave the others behind until they change again.
      const result = together.ok || changes.length === 1 ? together : update([field.route]);
      if (!result.ok) issues = issues.concat(result.issues);
      return result.ok;
    });
    const thrown: unknown[] = [];
    for (const { field, to } of written) {
      const from = field.value;
      field.value = to;
      try {
        if (!isStopped) listener?.({ field: field.route.name, from, to: copyOf(to) });
      } catch (error) {
        thrown.push(error);
      }
    }
    if (issues.length) onError(new ConversionError(issues));
    if (thrown.length) throw thrown[0];
  };

  // Inside a transaction the first run is put off, and the source may have changed by then.
  let isStarting = true;
  const stop = reaction(
    () => fields.map(({ cell }) => cell.get()),
    (results) => {
      if (!isStarting) return follow();
      for (const [index, field] of fields.entries()) field.seen = results[index] ?? field.seen;
    },
    { fireImmediately: true },
  );
  isStarting = false;
  return () => {
    isStopped = true;
    stop();
  };
}

function rethrow(error: unknown): never {
  throw error;
}
