import type { Relationship } from 'jsonapi-live';

export type Loadable<Value = unknown> = Pick<Relationship, 'state' | 'error' | 'identifiers'> & {
  readonly value: Value | null | undefined;
  load(): Promise<unknown>;
};

/** A relationship is ready once each record that it names is in the store, by whatever route. */
export function phaseOf({ value, state, identifiers }: Loadable) {
  if ([value ?? []].flat().length === identifiers.length) return 'ready';
  return state === 'loading' ? state : state === 'error' ? 'failed' : 'missing';
}

export function load(relationship: Loadable): void {
  // A failure shows in the relationship's `state` and `error`.
  relationship.load().catch(() => {});
}
