import type { StoredWrite } from './format';

// Release 0.1.0 knows no atomic saves in the outbox, and a tab of it would send their parts one by
// one. It never sends an unconfirmed write, so that is what each part looks like on disk.

export function toDisk(row: StoredWrite): StoredWrite {
  const { atomic, state, sender } = row;
  if (!atomic || !/direct|waiting|sending/.test(state)) return row;
  return { ...row, state: 'unconfirmed', sender: undefined, atomic: { ...atomic, state, sender } };
}

export function fromDisk(row: StoredWrite): StoredWrite {
  if (!row.atomic) return row;
  const { key, state, sender } = row.atomic;
  if (state && row.state === 'unconfirmed') return { ...row, state, sender, atomic: { key } };
  // The app in such a tab has taken this part out of the save.
  return /refused|returned|unconfirmed/.test(row.state) && !state
    ? row
    : { ...row, atomic: undefined };
}
