import { succeed, unwrap } from '@jsonapi-live/codec';
import type { Unchecked } from '@jsonapi-live/schema';
import { copyOf } from '../copy';
import { within } from '../issues';
import {
  eachStep,
  fallbackStep,
  joinStep,
  listStep,
  presenceStep,
  sortStep,
} from './built-in-steps';
import { holds, keysOf, pathSteps, read, STEPS, type Steps, toSteps, write } from './steps';
import type { Lens } from './types';

/** The lens on a whole value, from which `at` and the other steps lead to its parts. */
export function lens<Source = Unchecked>(): Lens<Source>;
/** The lens at a path in an untyped value. For a typed one, write `lens<Source>().at(path)`. */
export function lens(path: string): Lens<Unchecked>;
export function lens(path?: string): unknown {
  return createLens(path === undefined ? [] : pathSteps(path));
}

function createLens(steps: Steps): Record<keyof Lens<unknown> | typeof STEPS, unknown> {
  const then = (...more: Steps) => createLens([...steps, ...more]);
  const pipe = (next: unknown) => then(...toSteps(next));
  const trySet = (source: unknown, value: unknown) =>
    holds(steps, source, value)
      ? succeed(source)
      : within(keysOf(steps), write(steps, source, value));
  return {
    [STEPS]: steps,
    get: (source: unknown) => unwrap(read(steps, source)),
    tryGet: (source: unknown) => read(steps, source),
    set: (source: unknown, value: unknown) => unwrap(trySet(source, value)),
    trySet,
    pipe,
    map: pipe,
    at: (path: string) => then(...pathSteps(path)),
    join: (...paths: string[]) => then(joinStep(paths)),
    orElse: (fallback: unknown) => then(fallbackStep(fallback)),
    ifPresent: (step?: unknown) => then(presenceStep(step === undefined ? [] : toSteps(step))),
    each: (step: unknown) => then(eachStep(toSteps(step))),
    count: () => then(listStep((items) => items.length)),
    filter: (test: (item: unknown) => unknown) => then(listStep((items) => items.filter(test))),
    reduce: (add: (total: unknown, item: unknown) => unknown, initial: unknown) =>
      then(listStep((items) => items.reduce(add, copyOf(initial)))),
    sort: (order: Parameters<typeof sortStep>[0]) => then(sortStep(order)),
  };
}
