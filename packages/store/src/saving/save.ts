import { refuse } from '@jsonapi-live/document';
import { type Entry, NEW, type Slot } from '@jsonapi-live/graph';
import { coreOf } from '../core';
import type { AnyRecord, WriteOptions } from '../options';
import { describe, type Handle } from '../records/handle';
import { statusOf } from '../records/status';
import { planTasks, type Task } from './plan';
import { enqueue, flagged, inPool } from './queue';
import { entryFor } from './settle';
import { isSendable, rivalsOf, type Write } from './staging';
import { checkWrites, isMarked, perform } from './write';

/** Why each write that failed did. */
export type Failures = Map<Entry, unknown>;

/** Saves a record, or one of its relationships, with the new and owned records it reaches. */
export async function saveRecord(
  handle: Handle,
  options: WriteOptions = {},
  slot?: Slot,
): Promise<AnyRecord> {
  const { entry, draft } = handle;
  const only = slot && entry.state !== NEW ? { slots: [slot], isRelationship: true } : {};
  const tasks = planTasks([{ ...rootWrite(handle, options), ...only }]);
  // A write that has to wait is checked in its turn, when it is known what is left to send.
  const idle = tasks.map(({ write }) => write).filter((write) => !statusOf(write.entry)?.queue);
  if (!checkWrites(idle).length && idle.length === tasks.length) return handle.record;
  const run = () => runTasks(tasks, 1);
  const failures = await (isMarked({ entry, options, draft })
    ? run()
    : flagged([entry], 'saving', run));
  for (const error of failures.values()) throw error;
  return handle.record;
}

/** The write for a record that a program named itself. */
export function rootWrite({ entry, draft }: Handle, options: WriteOptions): Write {
  return { entry, options, draft, isRepeat: statusOf(entry)?.create === 'unknown' };
}

/** Runs tasks in order, a few at a time. A task fails with the first of its needs that did. */
export async function runTasks(tasks: readonly Task[], concurrency: number): Promise<Failures> {
  const failures: Failures = new Map();
  const started = new Map<Entry, Promise<unknown>>();
  const core = tasks[0] && coreOf(tasks[0].write.entry);
  const stamp = core?.graph.now() ?? 0;
  const run = async ({ write, needs }: Task, earlier: (Promise<unknown> | undefined)[]) => {
    if (needs.length) await Promise.all(earlier);
    const isRemoval = isMarked(write);
    for (const need of needs) {
      if (failures.has(need)) throw failures.get(need);
      if (isRemoval || isSendable(entryFor({ entry: need }))) continue;
      refuse(`${describe(need)} has no id yet, so nothing can point at it.`, 'unconfirmed');
    }
    const entries = [entryFor(write)];
    return flagged(entries, isRemoval ? 'removing' : 'saving', () =>
      enqueue(
        entries,
        () => {
          core?.checkSession(stamp);
          return perform(write);
        },
        () => rivalsOf(write),
      ),
    );
  };
  const start = (task: Task) => {
    const { entry } = task.write;
    const earlier = [...task.needs, task.after].map((need) => need && started.get(need));
    const outcome = run(task, earlier).catch((error) => failures.set(entry, error));
    started.set(entry, outcome);
    return outcome;
  };
  for (const isLast of [undefined, true]) {
    const phase = tasks.filter((task) => task.isLast === isLast);
    if (phase.length) await inPool(phase, concurrency, start);
  }
  return failures;
}
