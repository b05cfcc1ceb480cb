import { CLOCK_SLACK } from '@jsonapi-live/graph';
import { resultsOf } from '../../fetching/results';
import { type Row, restoreRows, toRow } from '../../ingest/rows';
import type { Core } from '../../kernel/core';
import { featureState } from '../../kernel/feature-state';

// Stamps from the disk, a tab or a server render are taken as they are. Moved to fit this clock,
// they would be the newest again each time that they were seen.

const HOUR = 3_600_000;

/** A row, a result, an edit, or anything else with a stamp. */
export type Stamped = Pick<Row, 'stamp' | 'relationships'>;

/** `until` is the latest stamp of hydrated state that came from a clock which was ahead. */
export const skewOf = /* @__PURE__ */ featureState('skew', (_: Core) => ({ until: 0 }));

/** The latest stamp in some rows and results. Those of a relationship may be later than its row's. */
export function newestIn(rows: readonly Stamped[]): number {
  let newest = 0;
  for (const row of rows)
    for (const { stamp } of stampedParts(row)) newest = Math.max(newest, stamp);
  return newest;
}

function stampedParts(row: Stamped): { stamp: number }[] {
  return [
    row,
    ...Object.values(row.relationships ?? {}).flatMap((each) => [each, ...(each.pins ?? [])]),
  ];
}

/**
 * Moves the clock past another store's stamps, so that whatever happens here from now on outranks
 * them, however often they are seen again. Returns true if the two clocks turn out to disagree. Nothing
 * then says whether that store's data or this one's is the newer, so the results here become stale.
 */
export function catchUp(core: Core, seen: readonly Stamped[]): boolean {
  const before = core.graph.now();
  const isBehind = core.graph.clock.now(newestIn(seen)) - before > CLOCK_SLACK;
  if (isBehind && resultsOf(core).byKey.size) resultsOf(core).invalidate(undefined, before);
  return isBehind;
}

/**
 * Stamps what this store has saved or deleted anew. A page that was rendered before a save, by a
 * server whose clock is ahead, would otherwise undo it. The results of that page are then stale.
 */
export function reassertWrites(core: Core): void {
  const { graph } = core;
  const stamp = graph.now();
  const rows = graph
    .entries()
    .filter((entry) => isRecentWrite(core, Math.max(entry.writtenAt, entry.removedAt)))
    .flatMap((entry) => toRow(entry) ?? []);
  restoreRows(
    core,
    rows.map((row) => restamp(row, stamp)),
  );
  if (rows.length) resultsOf(core).invalidate();
}

/** Whether a write is so recent that a page from a server with a wrong clock may be older. */
export function isRecentWrite({ graph }: Core, stamp = 0): boolean {
  return stamp > 0 && graph.clock.timeOf(stamp) > Date.now() - HOUR;
}

/** Gives all of a row another stamp, in place. Its date stays. */
export function restamp<T extends Row>(row: T, stamp: number): T {
  row.time ??= row.stamp;
  row.stamps = undefined;
  for (const part of stampedParts(row)) part.stamp &&= stamp;
  return row;
}
