import type { JsonApiError } from '@jsonapi-live/document';
import { isFiled, redundancyCheck, SERVER } from '@jsonapi-live/graph';
import { verdictOf } from '@jsonapi-live/http';
import { coreOf } from '../kernel/core';
import { recordOf } from '../kernel/handle';
import { clearServerFaults } from '../model/faults';
import { outboxOf } from './outbox';
import { listWrite, writesOf } from './record-writes';
import { commit, giveBack, release, withdraw } from './staging';
import { entryFor, isRepeatable, type Job, layerOf, type Write } from './write';

// The life cycle of every write: a save, a removal, a part of an atomic save, queued or not.
//
//               send                succeed
//     waiting -------> sending -----------------> applied
//      ^   ^            |   |                        ^
//      |   |       fail |   | accept (202)           | succeed
//      |   +------------+   +----------------> job --+
//      |    if queued,  |                       |    |
//      |    and it may  +-----> refused <-------+    |
//      |    pass later  |                 fail       |
//      |                +-----> inDoubt -------------+
//      +--------------------------+
//                 retry
//
// `inDoubt` is for a create that may have arrived and is not safe to repeat. Any other write that
// may have arrived leaves its fields in doubt instead. `queue` hands a write to the outbox, and
// changes no state. When a write that is not queued fails, its edits go back at once; a queued one
// keeps them until `return`, in the tab that made it, or until `discard`.

export type WriteEvent =
  | { type: 'send' | 'retry' | 'return' | 'discard' }
  | { type: 'queue'; place: number }
  | { type: 'accept'; job: Job }
  /** `saved` is reported if the server has confirmed all of it, with whether that made the record. */
  | { type: 'succeed'; saved?: { isNew: boolean } }
  | { type: 'fail'; error: unknown };

/** Takes a write to its next state, and has its record and the outbox show that. */
export function transition(write: Write, event: WriteEvent): void {
  const core = coreOf(write.entry);
  const { graph } = core;
  graph.batch(() => {
    graph.write(() => {
      write.state = next(write, event);
      listWrite(write);
      outboxOf(core)?.note(write);
    }, 'server');
    const entry = entryFor(write);
    if (event.type === 'succeed' && event.saved && entry.exists) {
      core.emit('saved', { record: recordOf(entry), ...event.saved });
    }
  });
}

function next(write: Write, event: WriteEvent): Write['state'] {
  const entry = entryFor(write);
  switch (event.type) {
    case 'queue':
      write.isQueued = true;
      commit(write, event.place);
      return write.state;

    case 'send':
      write.error = write.errors = undefined;
      // The program has asked for this create in place of one that was in doubt.
      for (const old of writesOf(entry)) {
        if (old.state !== 'inDoubt' || old.isQueued) continue;
        // Under the same key nobody has looked on the server, so the doubt goes on.
        if (old.key && old.key === write.key) write.arrived = old.arrived;
        transition(old, { type: 'discard' });
      }
      if (!write.isQueued) clearServerFaults(entry, layerOf(write));
      return 'sending';

    case 'accept':
      write.job = event.job;
      commit(write, write.place ?? entry.table.graph.now());
      return 'job';

    case 'succeed': {
      // What is left needed no request, unless it is a link that gave way in a cycle of creates.
      const isHeld = redundancyCheck(SERVER);
      const unsent = write.edits.filter(
        (edit) => edit.target?.lid && isFiled(edit) && !isHeld(edit),
      );
      const waiting = new Set(write.isQueued ? unsent.map((edit) => edit.slot) : []);
      release(
        write,
        write.edits.filter((edit) => !waiting.has(edit.slot)),
      );
      write.error = write.job = write.arrived = write.batch = undefined;
      return write.edits.length ? 'waiting' : 'applied';
    }

    case 'fail':
      return afterFailure(write, event.error);

    case 'retry':
      write.error = write.job = undefined;
      if (entry.id === undefined) write.arrived = undefined;
      return 'waiting';

    case 'return':
      giveBack(write);
      write.isQueued = false;
      return 'refused';

    case 'discard':
      withdraw(write);
      write.isQueued = false;
      return 'refused';
  }
}

function afterFailure(write: Write, error: unknown): Write['state'] {
  const { applied, retry } = verdictOf(error);
  const { isQueued } = write;
  const isUnconfirmed = (each: Write) => {
    if (each.kind !== 'create') return false;
    if (isQueued && applied !== 'no' && (error as JsonApiError)?.code === 'unconfirmed')
      return true;
    // Once it is refused, its key is gone: the next save would post it as a new one.
    const isRepeated = isQueued && retry !== 'never';
    return !!each.arrived && !isRepeatable(each, isRepeated);
  };
  write.error = error;
  write.job = undefined;
  for (const each of applied === 'no' ? [] : (write.batch ?? [write]))
    each.arrived = applied as Write['arrived'];
  if (!isQueued) giveBack(write);
  // The parts of a queued atomic save stay together.
  if (((isQueued && write.batch) || [write]).some(isUnconfirmed)) return 'inDoubt';
  return isQueued && retry !== 'never' ? 'waiting' : 'refused';
}
