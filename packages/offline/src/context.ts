import type { PersistenceContext } from '@jsonapi-live/store';
import type { Disk } from './disk';
import type { Presence } from './presence';
import type { Tabs } from './storage/storage';

/** The parts of one tab's persistence that the others build on. */
export interface Context extends PersistenceContext {
  readonly tabs: Tabs;
  readonly presence: Presence;
  readonly disk: Disk;
}
