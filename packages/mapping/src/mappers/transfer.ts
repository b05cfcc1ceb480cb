import {
  attempt,
  fail,
  type Issue,
  mismatch,
  type Result,
  succeed,
  unwrap,
} from '@jsonapi-live/codec';
import { DEFAULT_LIMITS, setOwn } from '@jsonapi-live/document';
import { untracked } from 'mobx';
import { copyOf } from '../copy';
import { issuesAt } from '../issues';
import { Assignments, isHolder, isKnownEqual } from '../lenses/members';
import { type Convert, read, type Steps, write } from '../lenses/steps';

/** One field of a mapper, in one direction: where it is read, and where it is written. */
export interface Route {
  name: string;
  from: Steps;
  to: Steps;
}

/** A route's value, sharing nothing with the source. A failure with no path gets the field's. */
export function readRoute(
  { name, from }: Route,
  source: unknown,
  previous?: unknown,
  pending?: Assignments,
): Result<unknown> {
  const found = read(from, source, previous, pending);
  const needsCopy = found.ok && isHolder(found.value) && !from.at(-1)?.isCopy;
  const result = needsCopy ? attempt(() => succeed(copyOf(unwrap(found)))) : found;
  if (result.ok) return result;
  const issues = result.issues.map((issue) =>
    issue.path.length ? issue : { ...issue, path: [name] },
  );
  return { ok: false, issues };
}

/** Whether a value means that the route's field is to be left alone. */
export function isLeftOut({ from }: Route, value: unknown): boolean {
  return value === undefined && from.some((step) => step.isOptional);
}

/** Carries each route's value into a new target, or into `previous` where it differs. */
export function transfer(
  routes: readonly Route[],
  source: unknown,
  previous?: unknown,
  pending?: Assignments,
): Result<unknown> {
  if (!isHolder(source)) return mismatch('an object', source);
  const isNew = !isHolder(previous);
  let target: unknown = isNew ? undefined : previous;
  let issues: Issue[] = [];
  for (const route of routes) {
    const { name, to } = route;
    const held = isNew ? undefined : read(to, previous);
    const result = readRoute(route, source, held?.ok ? held.value : undefined, pending);
    if (!result.ok) issues = issues.concat(result.issues);
    if (!result.ok || isLeftOut(route, result.value) || isKnownEqual(held, result)) continue;
    // A target made here is nobody else's yet, so it needs no copy for each field.
    if (isNew && to.length === 1 && to[0]?.key === name) {
      target ??= {};
      setOwn(target as object, name, result.value);
      continue;
    }
    const written = write(to, target, result.value, pending);
    if (written.ok) target = written.value;
    else issues = issues.concat(issuesAt([name], written.issues));
  }
  return issues.length ? { ok: false, issues } : succeed(target ?? {});
}

/** Runs a conversion into an existing target, and changes it only if all of it worked. */
export function updateWith(convert: Convert, source: unknown, target: unknown): Result<unknown> {
  if (!isHolder(target)) return mismatch('given an object to update', target);
  const pending = new Assignments(target);
  // What an update compares with is no reason for its caller to run again.
  const result = untracked(() => convert(source, target, pending));
  if (!result.ok) return result;
  return result.value === target ? pending.apply() : fail('cannot be replaced whole by an update');
}

/** Has a recursive conversion fail, rather than run on, when its data leads back to itself. */
export function guardCycles(convert: Convert): Convert {
  const active = new Set<unknown>();
  let isStuck = false;
  return (source, previous, pending) => {
    // The first fault ends the descent: a web of records has countless cycles to report.
    if (isStuck) return { ok: false, issues: [] };
    isStuck = active.has(source) || active.size >= DEFAULT_LIMITS.depth;
    if (isStuck) {
      return active.has(source)
        ? fail('leads back to itself. Map one side of the cycle, and ids for the other')
        : fail(`is nested more than ${DEFAULT_LIMITS.depth} levels deep`);
    }
    active.add(source);
    try {
      return convert(source, previous, pending);
    } finally {
      active.delete(source);
      if (!active.size) isStuck = false;
    }
  };
}
