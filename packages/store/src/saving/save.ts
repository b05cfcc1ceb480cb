import { refuse } from '@jsonapi-live/document';
import { type Entry, NEW, type Slot } from '@jsonapi-live/graph';
import { describe, type Handle } from '../kernel/handle';
import type { AnyRecord, WriteOptions } from '../kernel/options';
import { isBusy } from '../kernel/status';
import { checkWrites } from './checks';
import { deriveKey } from './keys';
import { planTasks, type Task } from './plan';
import { unsettledCreate } from './record-writes';
import { isSendable } from './staging';
import { kindOf, startWrites } from './start';
import { awaiting, inPool, inTurn } from './turns';
import { entryFor, toWrite, type Write, type WriteRequest } from './write';

/** Why each write that failed did. */
export type Failures = Map<Entry, unknown>;

/** Saves a record, or one of its relationships, with the new and owned records it reaches. */
export async function saveRecord(
  handle: Handle,
  options: WriteOptions = {},
  slot?: Slot,
): Promise<AnyRecord> {
  const only = slot && handle.entry.state !== NEW ? { slots: [slot], isRelationship: true } : {};
  const root = { ...rootRequest(handle, options), ...only };
  const tasks = toWrites(planTasks([root]), root);
  // A write that has to wait is checked in its turn, when it is known what is left to send.
  const idle = tasks.map(({ write }) => write).filter((write) => !isBusy(write.entry));
  if (!checkWrites(idle).length && idle.length === tasks.length) return handle.record;
  for (const error of (await runTasks(tasks, 1)).values()) throw error;
  return handle.record;
}

/** The request for a record that a program named itself. */
export function rootRequest({ entry, draft }: Handle, options: WriteOptions): WriteRequest {
  return { entry, options, draft, isRepeat: unsettledCreate(entry)?.state === 'inDoubt' };
}

/** Makes each task's write. That for `root` keeps the `Idempotency-Key`, and the others get their own. */
export function toWrites(tasks: readonly Task[], root?: WriteRequest): Task<Write>[] {
  return tasks.map((task) => {
    const write = toWrite(task.write, kindOf(task.write));
    const { table, id, lid } = write.entry;
    if (task.write !== root)
      write.key &&= deriveKey(write.key, [table.type, lid ?? id, !write.slots]);
    return { ...task, write };
  });
}

/** Runs tasks in order, a few at a time. A task fails with the first of its needs that did. */
export function runTasks(tasks: readonly Task<Write>[], concurrency: number): Promise<Failures> {
  const failures: Failures = new Map();
  const started = new Map<Entry | undefined, Promise<unknown>>();
  const run = async ({ write, needs, after }: Task<Write>) => {
    if (needs.length || after)
      await Promise.all([...needs, after].map((need) => started.get(need)));
    return inTurn([write], async () => {
      for (const need of needs) {
        if (failures.has(need)) throw failures.get(need);
        if (write.kind === 'remove' || isSendable(entryFor({ entry: need }))) continue;
        refuse(`${describe(need)} has no id yet, so nothing can point at it.`, 'unconfirmed');
      }
      return startWrites([write]);
    });
  };
  const start = (task: Task<Write>) => {
    const { entry } = task.write;
    const outcome = run(task).catch((error) => failures.set(entry, error));
    started.set(entry, outcome);
    return outcome;
  };
  const runAll = async () => {
    for (const isLast of [undefined, true]) {
      const phase = tasks.filter((task) => task.isLast === isLast);
      if (phase.length) await inPool(phase, concurrency, start);
    }
    return failures;
  };
  return awaiting(
    tasks.map(({ write }) => write),
    runAll,
  );
}

/** Runs tasks as one Atomic Operations request: all of them happen, or none. */
export function runAtomically(tasks: readonly Task[], options: WriteOptions): Promise<Failures> {
  const firsts = tasks.filter(({ write }) => !write.slots).map(({ write }) => write);
  const writes = firsts.map((write) => toWrite({ ...write, options }, kindOf(write)));
  return awaiting(writes, () =>
    inTurn(writes, async () => writes[0] && startWrites(writes, true)),
  ).then(
    () => new Map(),
    (error) => new Map(firsts.map(({ entry }) => [entry, error])),
  );
}
