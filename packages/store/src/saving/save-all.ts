import { refuse } from '@jsonapi-live/document';
import { EDITED, effectiveEdits, REMOVED } from '@jsonapi-live/graph';
import type { Core } from '../core';
import type { SaveAllOptions } from '../options';
import { recordOf, requireHandle } from '../records/handle';
import type { SaveOutcome } from '../types';
import { saveAtomically } from './atomic';
import { planTasks } from './plan';
import { flagged } from './queue';
import { type Failures, rootWrite, runTasks } from './save';
import { isSendable, type Write } from './staging';
import { isMarked } from './write';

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
      return !isSendable(entry) || (entry.edits && effectiveEdits(entry, EDITED).length);
    });
  const roots = records
    ? records.map((record) => rootWrite(requireHandle(record, core), options))
    : unsaved()
        .sort((a, b) => a.rank - b.rank)
        .map((entry) => ({ entry, options }));
  return saveWrites(core, roots, options);
}

/** The outcomes are those of `roots`, in order, and then of the records that they reach. */
export async function saveWrites(core: Core, roots: Write[], options: SaveAllOptions) {
  const { atomic, concurrency = 4 } = options;
  if (!(concurrency >= 1)) refuse('concurrency has to be 1 or more.');
  const tasks = planTasks(roots);
  const all = [...roots, ...tasks.map(({ write }) => write)];
  const writes = [...new Map(all.map((write) => [write.entry, write])).values()];
  const records = writes.map(({ entry, draft }) => [entry, recordOf(entry, draft)] as const);
  const saves = writes.filter((write) => !isMarked(write)).map(({ entry }) => entry);
  const failures = await flagged(saves, 'saving', (): Promise<Failures> => {
    if (!atomic) return runTasks(tasks, concurrency);
    const removals = writes.filter(isMarked).map(({ entry }) => entry);
    return flagged(removals, 'removing', () => saveAtomically(core, tasks, options)).then(
      () => new Map(),
      (error) => new Map(writes.map(({ entry }) => [entry, error])),
    );
  });
  return records.map(([entry, record]) =>
    failures.has(entry) ? { record, ok: false, error: failures.get(entry) } : { record, ok: true },
  ) as SaveOutcome[];
}
