import { refuse } from '@jsonapi-live/document';
import { EDITED, effectiveEdits, REMOVED } from '@jsonapi-live/graph';
import type { Core } from '../kernel/core';
import { recordOf, requireHandle } from '../kernel/handle';
import type { SaveAllOptions } from '../kernel/options';
import type { SaveOutcome } from '../types';
import { planTasks } from './plan';
import { isBeingSaved } from './record-writes';
import { rootRequest, runAtomically, runTasks, toWrites } from './save';
import { isSendable } from './staging';
import type { WriteRequest } from './write';

/** Saves some records, or everything unsaved. A failure is an outcome, and stops only what needs it. */
export async function saveAll(
  core: Core,
  records: readonly unknown[] | undefined,
  options: SaveAllOptions = {},
): Promise<SaveOutcome[]> {
  if (records && !Array.isArray(records)) refuse('saveAll() takes a list of records.');
  const unsaved = () =>
    core.graph.entries().filter((entry) => {
      // A program may hold and edit a record that `gc` or `evict` has dropped.
      if (entry.state === REMOVED || entry.isHidden || entry.layer) return false;
      if (!isSendable(entry) || isBeingSaved(entry)) return true;
      return entry.edits && effectiveEdits(entry, EDITED).length;
    });
  const roots = records
    ? records.map((record) => rootRequest(requireHandle(record, core), options))
    : unsaved()
        .sort((a, b) => a.rank - b.rank)
        .map((entry) => ({ entry, options }));
  return saveWrites(roots, options);
}

/** The outcomes are those of `roots`, in order, and then of the records that they reach. */
export async function saveWrites(roots: WriteRequest[], options: SaveAllOptions) {
  const { atomic, concurrency = 4 } = options;
  if (!(concurrency >= 1)) refuse('concurrency has to be 1 or more.');
  const tasks = planTasks(roots);
  const all = [...roots, ...tasks.map(({ write }) => write)];
  const writes = [...new Map(all.map((write) => [write.entry, write])).values()];
  const records = writes.map(({ entry, draft }) => [entry, recordOf(entry, draft)] as const);
  const failures = await (atomic
    ? runAtomically(tasks, options)
    : runTasks(toWrites(tasks, roots.length > 1 ? undefined : roots[0]), concurrency));
  return records.map(([entry, record]) =>
    failures.has(entry) ? { record, ok: false, error: failures.get(entry) } : { record, ok: true },
  ) as SaveOutcome[];
}
