import { attempt, convertList, mismatch, succeed, unwrap } from '@jsonapi-live/codec';
import { createOrder } from '@jsonapi-live/query';
import { type Convert, isReversible, pathSteps, read, type Step, type Steps, write } from './steps';

/** Several paths as one tuple. */
export function joinStep(paths: readonly string[]): Step {
  const parts = paths.map(pathSteps);
  return {
    forward: (source) => convertList(parts, (part) => read(part as Steps, source)),
    backward(values, holder, pending) {
      if (!Array.isArray(values)) return mismatch('a list', values);
      return parts.reduce(
        (result, part, index) =>
          result.ok ? write(part, result.value, values[index], pending) : result,
        succeed(holder),
      );
    },
  };
}

export function fallbackStep(fallback: unknown): Step {
  return { forward: (value) => succeed(value ?? fallback), backward: succeed };
}

export function presenceStep(steps: Steps): Step {
  const backward: Convert = (value, holder, pending) =>
    value == null ? succeed(holder) : write(steps, holder, value, pending);
  return {
    forward: (value, previous, pending) =>
      value == null ? succeed(undefined) : read(steps, value, previous, pending),
    backward: isReversible(steps) ? backward : undefined,
    isOptional: true,
    isCopy: !!steps.at(-1)?.isCopy,
  };
}

/** Items are never built on those they replace: after a reorder, a position holds another item. */
export function eachStep(steps: Steps): Step {
  const backward: Convert = (list) =>
    convertList(list ?? [], (item) => write(steps, undefined, item));
  return {
    forward: (list) =>
      convertList(Array.isArray(list) ? [...list] : (list ?? []), (item) => read(steps, item)),
    backward: isReversible(steps) ? backward : undefined,
    isCopy: !!steps.at(-1)?.isCopy,
  };
}

/** A one-way step over a copy of a list. A missing list counts as empty. */
export function listStep(run: (items: unknown[]) => unknown): Step {
  return {
    forward(input) {
      const list = input ?? [];
      return Array.isArray(list)
        ? attempt(() => succeed(run([...list])))
        : mismatch('a list', list);
    },
  };
}

/** Sorts by a comparison, or by the value at a path, which a leading `-` reverses. */
export function sortStep(order?: string | ((a: unknown, b: unknown) => number)): Step {
  if (typeof order === 'function') return listStep((items) => items.sort(order));
  const steps = order === undefined ? [] : pathSteps(`${order}`.replace(/^-/, ''));
  // The order of a local query, so that dates, mixed kinds and missing values sort alike in both.
  const { keyOf, compare } = createOrder(order?.[0] === '-' ? '-value' : 'value', (item) => [
    unwrap(read(steps, item)),
  ]);
  return listStep((items) =>
    items
      .map((item) => ({ item, key: keyOf(item) }))
      .sort((a, b) => compare(a.key, b.key))
      .map(({ item }) => item),
  );
}
