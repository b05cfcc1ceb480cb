import type { StoredWrite } from '@jsonapi-live/store';

// Release 0.1.0 knows no atomic saves in the outbox, and a tab of it would send their parts one by
// one. So on disk each part has a state that such a tab leaves alone: `unconfirmed` while it waits,
// and `sending`, by no tab that it could take over from, while it is in a request.

const SHOWN = { waiting: 'unconfirmed', direct: 'sending', sending: 'sending' } as const;

export function toDisk(row: StoredWrite): StoredWrite {
  const { atomic, state, sender } = row;
  const shown = SHOWN[state as keyof typeof SHOWN];
  if (!atomic || !shown) return row;
  return { ...row, state: shown, sender: undefined, atomic: { ...atomic, state, sender } };
}

export function fromDisk(row: StoredWrite): StoredWrite {
  if (!row.atomic) return row;
  const { key, state, sender } = row.atomic;
  const shown = SHOWN[state as keyof typeof SHOWN];
  if (shown === row.state && !row.sender)
    return { ...row, state: state ?? shown, sender, atomic: { key } };
  // The app in such a tab has taken this part out of the save.
  return state || row.state in SHOWN ? { ...row, atomic: undefined } : row;
}
