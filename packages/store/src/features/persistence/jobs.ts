import { type Edit, type Entry, NEW } from '@jsonapi-live/graph';
import { toWire } from '../../saving/payload';
import { listWrite } from '../../saving/record-writes';
import { type Job, toWrite, type Write } from '../../saving/write';
import type { StoredEdit, StoredEdits } from './format';

/**
 * Brings back the writes that a row of unsaved edits speaks of: a create that gave no id, and those
 * that wait for jobs. Returns the function that gives the write of an accepted edit.
 */
export function restoreWrites(entry: Entry, row: StoredEdits): (edit: StoredEdit) => Write {
  const restore = (kind: Write['kind'], rest: Partial<Write>) => {
    const write = Object.assign(toWrite({ entry, options: {} }, kind), rest);
    listWrite(write);
    return write;
  };
  // Release 0.1.0 did not store where a job is.
  const waitFor = (kind: Write['kind'], place: number, job: Job = { source: '' }) =>
    restore(kind, {
      state: 'job',
      job,
      place,
      options: { replace: row.edits.some((edit) => edit.kind === 'order') },
    });

  if (row.create && entry.state === NEW) {
    const create =
      row.job || row.edits.some((edit) => edit.isAccepted)
        ? waitFor('create', row.stamp, row.job)
        : restore('create', {
            state: 'inDoubt',
            arrived: row.create === 'accepted' ? 'yes' : 'unknown',
          });
    return () => create;
  }
  const writes = new Map<string, Write>();
  return ({ kind, stamp, job }) => {
    const name = JSON.stringify([kind === 'delete', job]);
    const write = writes.get(name) ?? waitFor(kind === 'delete' ? 'remove' : 'update', stamp, job);
    writes.set(name, write);
    return write;
  };
}

/** The wire form of an edit that release 0.1.0 stored. It has been sent already, so any will do. */
export function wireOrPlain(edit: Edit): Edit['wire'] {
  try {
    return toWire(edit);
  } catch {
    return { sent: edit.value, held: edit.value };
  }
}
