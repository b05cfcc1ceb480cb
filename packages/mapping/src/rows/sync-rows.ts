import { ConversionError, succeed } from '@jsonapi-live/codec';
import { refuse } from '@jsonapi-live/document';
import type { Entry } from '@jsonapi-live/graph';
import type { Schema, TypeName } from '@jsonapi-live/schema';
import {
  absorb,
  type Collection,
  type Core,
  coreOf,
  pruneEntries,
  recordOf,
  recordsOf,
} from '@jsonapi-live/store';
import { untracked } from 'mobx';
import { Level, type Target } from './level';
import { Plan } from './plan';
import type { CheckedMapping, RowOptions, RowsResult } from './types';

/**
 * Merges plain, nested rows into a store as server data, in one transaction. If any row is bad, it
 * throws a `ConversionError` whose paths start with the row's index, and changes nothing.
 */
export function syncRows<S extends Schema, Type extends TypeName<S>, Row, const Mapping = unknown>(
  store: Collection<S>,
  type: Type,
  rows: readonly Row[],
  options?: NoInfer<RowOptions<S, Type, Row>> & {
    mapping?: Mapping & NoInfer<CheckedMapping<S, Type, Row, Mapping>>;
  },
): RowsResult<S, Type>;
export function syncRows(store: object, type: string, rows: unknown, options?: object): unknown {
  if (!('sync' in Object(store)) || !type || typeof type !== 'string' || !Array.isArray(rows)) {
    refuse('syncRows() takes a store, a type and a list of rows.');
  }
  const core = coreOf(store);
  const { graph } = core;
  const level = new Level(options);
  const plan = new Plan(graph, core.limits);
  const typeOf = () => succeed(type);
  untracked(() => {
    for (const [index, row] of rows.entries()) plan.add(row, { level, path: [index] }, typeOf);
  });
  if (plan.issues.length) throw new ConversionError(plan.issues);

  return graph.write(() => {
    absorb(core, { data: plan.resources }, { stamp: graph.now() });
    if (level.inScope) for (const entry of graph.table(type).entries()) level.candidates.add(entry);
    let present: Set<Entry> | undefined;
    return pruneAndReport(core, level, () => {
      present ??= new Set(
        [...plan.directories.values()].flatMap(({ targets }) => entriesOf([...targets.values()])),
      );
      return present;
    });
  }, 'server');
}

/** Prunes at a level and those below it, and tells what became of their rows. */
function pruneAndReport(
  core: Core,
  level: Level,
  present: () => Set<Entry>,
): Record<keyof RowsResult, unknown> {
  const { targets, skipped, candidates, inScope, below } = level;
  const records = (some: Target[]) => recordsOf(entriesOf(some));
  const all = [...targets.keys()];
  const written = all.filter((target) => targets.get(target));
  const pruned = inScope ? pruneEntries([...candidates], present(), inScope) : [];
  return {
    records: records(all),
    inserted: records(written.filter((target) => !target.wasLoaded)),
    updated: records(written.filter((target) => target.wasLoaded)),
    skipped,
    pruned: pruned.map((entry) => recordOf(entry)),
    related: Object.fromEntries(
      [...below].map(([name, each]) => [name, pruneAndReport(core, each, present)]),
    ),
  };
}

function entriesOf(targets: Target[]): Entry[] {
  return targets.flatMap(({ table, id }) => table.find(id) ?? []);
}
