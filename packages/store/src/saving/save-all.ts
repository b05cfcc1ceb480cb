import { EDITED, effectiveEdits, NEW, REMOVED } from '@jsonapi-live/graph';
import type { Core } from '../core';
import type { AnyRecord, SaveAllOptions } from '../options';
import { recordOf, requireHandle } from '../records/handle';
import { statusOf } from '../records/status';
import { saveAtomically } from './atomic';
import { planTasks } from './plan';
import { flagged } from './queue';
import { type Failures, rootWrite, runTasks } from './save';
import type { Write } from './staging';

/** What became of one record in `saveAll`. */
export interface SaveOutcome {
  record: AnyRecord;
  ok: boolean;
  error?: unknown;
}

/** Saves some records, or everything unsaved. A failure is an outcome, and stops only what needs it. */
export async function saveAll(
  core: Core,
  records: readonly unknown[] | undefined,
  options: SaveAllOptions = {},
): Promise<SaveOutcome[]> {
  const unsaved = () =>
    core.graph.entries().filter((entry) => {
      if (entry.state === REMOVED || entry.layer) return false;
      const isUnsent = entry.state === NEW && !statusOf(entry)?.isQueued;
      return isUnsent || (entry.edits && effectiveEdits(entry, EDITED).length);
    });
  const roots = records
    ? records.map((record) => rootWrite(requireHandle(record, core), options))
    : unsaved()
        .sort((a, b) => a.rank - b.rank)
        .map((entry) => ({ entry, options }));
  return saveWrites(core, roots, options);
}

export async function saveWrites(core: Core, roots: Write[], options: SaveAllOptions) {
  const tasks = planTasks(roots);
  const writes = [...new Map(tasks.map(({ write }) => [write.entry, write])).values()];
  const entries = writes.map((write) => write.entry);
  const records = writes.map(({ entry, draft }) => recordOf(entry, draft));
  const failures = await flagged(entries, 'saving', (): Promise<Failures> => {
    if (!options.atomic) return runTasks(tasks, options.concurrency ?? 4);
    return saveAtomically(core, tasks, options).then(
      () => new Map(),
      (error) => new Map(entries.map((entry) => [entry, error])),
    );
  });
  return entries.map((entry, at): SaveOutcome => {
    const record = records[at] as AnyRecord;
    return failures.has(entry)
      ? { record, ok: false, error: failures.get(entry) }
      : { record, ok: true };
  });
}
