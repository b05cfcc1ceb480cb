import type { Commands } from './command';
import { CONFLICTS } from './conflicts';
import { DRAFTS } from './drafts';
import { EDITS } from './edits';
import { JOBS } from './jobs';
import { NETWORK } from './network';
import { OUTBOX } from './outbox';
import { PAGES } from './pages';
import { READS } from './reads';
import { WRITES } from './writes';

/** The commands after which a record may have a write that it did not have before. */
export const WRITING = new Set([
  ...Object.keys({ ...WRITES, ...DRAFTS }),
  'decide',
  'saveChangingField',
]);

export const COMMANDS: Commands = {
  ...EDITS,
  ...WRITES,
  ...DRAFTS,
  ...READS,
  ...CONFLICTS,
  ...JOBS,
  ...OUTBOX,
  ...PAGES,
  ...NETWORK,
};
