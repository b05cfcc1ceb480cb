import type { Core } from '@jsonapi-live/store';
import type { Cache } from './cache';
import type { Disk } from './disk';
import type { Presence } from './presence';
import type { Privacy } from './privacy';
import type { References } from './references';
import type { Tabs } from './storage/storage';

/** The parts of one tab's persistence that the others build on. */
export interface Context {
  readonly core: Core;
  /** This tab's name, which no other tab or restart shares. */
  readonly tab: string;
  readonly tabs: Tabs;
  readonly presence: Presence;
  readonly disk: Disk;
  readonly privacy: Privacy;
  readonly cache: Cache;
  readonly references: References;
}
