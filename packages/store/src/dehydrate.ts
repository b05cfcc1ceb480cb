import { type Identifier, readDocument, refuse } from '@jsonapi-live/document';
import { type Entry, entryOf } from '@jsonapi-live/graph';
import type { Core } from './core';
import type { Result } from './reading/results';
import { addressOf } from './records/handle';
import { type Row, restoreRows, toRow } from './rows';

const VERSION = 1;
/** How long a hydrated result spares those who watch it a second fetch. */
const GRACE = 10_000;

/** A result as JSON. */
export type StoredResult = Omit<Result, 'primary' | 'included' | 'freshUntil'> & {
  primary: Identifier[];
  included: Identifier[];
};

/** The server data of a store, and the results of its queries, as JSON. */
export interface DehydratedState {
  readonly version: number;
  readonly rows: readonly unknown[];
  readonly results: readonly unknown[];
}

export function dehydrate({ graph, results }: Core): DehydratedState {
  const entries = graph.entries().sort((a, b) => a.rank - b.rank);
  const state = {
    version: VERSION,
    rows: entries.flatMap((entry) => toRow(entry) ?? []),
    results: [...results.byKey.values()]
      .filter((result) => results.isFresh(result, Infinity))
      .map(toStoredResult),
  };
  return JSON.parse(JSON.stringify(state));
}

export function hydrate(core: Core, state: DehydratedState): void {
  if (state?.version !== VERSION || !Array.isArray(state.rows) || !Array.isArray(state.results)) {
    refuse(`hydrate() takes the state from dehydrate(), in format ${VERSION}.`, 'storage');
  }
  const results = state.results as StoredResult[];
  const listed = results.flatMap((result) => [result?.primary ?? 0, result?.included ?? 0].flat());
  readDocument({ data: state.rows, included: listed }, { ...core.limits, resources: Infinity });
  core.graph.batch(() => {
    restoreRows(core, state.rows as Row[]);
    for (const result of results) restoreResult(core, result, Date.now() + GRACE);
  });
}

export function toStoredResult({ freshUntil: _, ...result }: Result): StoredResult {
  return {
    ...result,
    primary: result.primary.map(addressOf),
    included: result.included.map(addressOf),
  };
}

export function restoreResult(core: Core, result: StoredResult, freshUntil?: number): void {
  const { graph } = core;
  const toEntry = (identifier: Identifier): Entry => entryOf(graph, identifier);
  core.results.store({
    ...result,
    primary: result.primary.map(toEntry),
    included: result.included.map(toEntry),
    stamp: Math.min(result.stamp, graph.now()),
    freshUntil,
  });
}
