import { type Identifier, isObject, refuse } from '@jsonapi-live/document';
import { CLOCK_SLACK, type Entry, entryOf, type Graph } from '@jsonapi-live/graph';
import { redact } from '@jsonapi-live/http';
import { isIntact, type Result, resultsOf } from '../../fetching/results';
import {
  checkIdentifiers,
  checkRows,
  isStamped,
  type Row,
  restoreRows,
  toRow,
} from '../../ingest/rows';
import type { Core } from '../../kernel/core';
import { addressOf } from '../../kernel/handle';
import { catchUp, newestIn, reassertWrites, skewOf } from './foreign-stamps';

const VERSION = 1;
/** Up to this age, a hydrated result spares those who watch it a second fetch. */
const GRACE = 10_000;

/** A result as JSON. */
export type StoredResult = Omit<Result, 'primary' | 'included' | 'grace'> & {
  primary: Identifier[];
  included: Identifier[];
};

/** The server data of a store, and the results of its queries, as JSON. */
export interface DehydratedState {
  readonly version: number;
  readonly locale?: string;
  readonly rows: readonly unknown[];
  readonly results: readonly unknown[];
}

export function dehydrate(core: Core): DehydratedState {
  const { graph, options } = core;
  const results = resultsOf(core);
  const entries = graph.entries().sort((a, b) => a.rank - b.rank);
  const state = {
    version: VERSION,
    locale: options.locale,
    rows: entries.flatMap((entry) => toRow(entry) ?? []).map(withoutUnechoed),
    results: [...results.byKey.values()]
      .filter((result) => results.isCurrent(result) && isStorable(result))
      .map((result) => toStoredResult(graph, result)),
  };
  return JSON.parse(JSON.stringify(state));
}

/** What the server never returned, such as a password, is not server data and stays out of a page. */
function withoutUnechoed({ unechoed, ...row }: Row): Row {
  for (const key in unechoed) {
    delete row.attributes?.[key];
    delete row.stamps?.[key];
  }
  return row;
}

export function hydrate(core: Core, state: DehydratedState): void {
  if (state?.version !== VERSION || !Array.isArray(state.rows) || !Array.isArray(state.results)) {
    refuse(`hydrate() takes the state from dehydrate(), in format ${VERSION}.`, 'storage');
  }
  const { locale } = state;
  if (locale && core.options.locale && locale !== core.options.locale) {
    refuse(`The state is in "${locale}". Hydrate it into a store with that locale.`, 'storage');
  }
  checkServerData(core, state);
  const { rows, results } = state;
  const dated = [...rows, ...results];
  // A state cannot have been rendered in the future, so that much is the server's clock being ahead.
  const ahead = newestIn(dated.map(({ stamp, time = stamp }) => ({ stamp: time }))) - Date.now();
  const skew = ahead > CLOCK_SLACK ? ahead : 0;
  core.graph.batch(() => {
    if (catchUp(core, dated)) {
      skewOf(core).until = newestIn(dated);
      reassertWrites(core);
    }
    restoreRows(core, rows, skew);
    for (const result of results) restoreResult(core, result, skew, GRACE);
  });
}

/** Whether a result may leave the store: it is of use, and its URL holds no secret. */
export function isStorable(result: Result): boolean {
  // Stricter than `holdsSecret`: a fragment, which may be a token, counts too.
  return isIntact(result) && [result.key, result.url].every((url) => redact(url) === url);
}

/** Throws unless `restoreRows` and `restoreResult` can take all of this. */
export function checkServerData(
  core: Core,
  data: Pick<DehydratedState, 'rows' | 'results'>,
): asserts data is { rows: readonly Row[]; results: readonly StoredResult[] } {
  checkRows(core, data.rows);
  for (const result of data.results as StoredResult[]) {
    const isSound =
      isObject(result) &&
      isStamped(result) &&
      [result.key, result.url, result.next ?? ''].every((text) => typeof text === 'string') &&
      [result.primary, result.included, result.types].every(Array.isArray) &&
      [result.envelope, result.info].every(isObject);
    if (!isSound) refuse('A stored result is damaged.', 'storage');
    checkIdentifiers(core, [...result.primary, ...result.included]);
  }
}

export function toStoredResult({ clock }: Graph, { grace: _, ...result }: Result): StoredResult {
  const { stamp, time = clock.timeOf(stamp) } = result;
  return {
    ...result,
    time: time === stamp ? undefined : time,
    primary: result.primary.map(addressOf),
    included: result.included.map(addressOf),
  };
}

/** Takes in a result, unless the store has had it already. `skew` is as for `restoreRows`. */
export function restoreResult(core: Core, result: StoredResult, skew = 0, grace?: number): void {
  const { graph } = core;
  const { stamp, time = stamp } = result;
  const known = resultsOf(core).byKey.get(result.key);
  if (stamp === known?.stamp) {
    // An earlier visit may have hydrated it too, and so have a better idea of its age.
    known.time &&= Math.min(known.time, time);
    return;
  }
  const toEntry = (identifier: Identifier): Entry => entryOf(graph, identifier);
  // The store that fetched it may have known the API under another root.
  const [path = ''] = result.key.split(' ');
  const root = path[0] === '/' && result.url.endsWith(path) && result.url.slice(0, -path.length);
  const rebase = (url: string) =>
    root && url.startsWith(`${root}/`) ? core.router.root + url.slice(root.length) : url;
  resultsOf(core).store({
    ...result,
    url: rebase(result.url),
    next: result.next && rebase(result.next),
    primary: result.primary.map(toEntry),
    included: result.included.map(toEntry),
    time: time - skew,
    grace,
  });
}
