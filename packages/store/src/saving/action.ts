import type { Entry } from '@jsonapi-live/graph';
import { isWrite } from '@jsonapi-live/http';
import { actionRead } from '../fetching/endpoints';
import { read } from '../fetching/read';
import { coreOf } from '../kernel/core';
import type { RequestOptions } from '../kernel/options';
import { outboxOf } from './outbox';
import { awaiting, inTurn } from './turns';
import { entryFor, toWrite } from './write';

/** Calls an endpoint under a record's URL. Unless it only reads, it is a write with no edits. */
export async function runAction(entry: Entry, name: string, given: RequestOptions = {}) {
  const core = coreOf(entry);
  const options = { method: 'POST', ...given };
  const write = toWrite({ entry, options }, 'action');
  const send = () => read(core, actionRead(entryFor(write), name, options));
  if (!isWrite(options.method)) return send();
  return awaiting([write], () =>
    inTurn([write], async () => {
      const outbox = outboxOf(core);
      if (outbox) await outbox.sendFor(write.entry);
      write.session.check();
      return send();
    }),
  );
}
