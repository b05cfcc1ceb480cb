import type { Chooser } from '../../commands/command';
import type { Browser, Tab } from '../browser';
import type { Hazard } from '../setup';

/** One thing that can happen. It notes what it does in the log; if nothing, no checks follow. */
export interface Command {
  weight: number;
  /** It happens only in the scenarios that have this. */
  needs?: Hazard;
  /** The tab is not killed before it has stored this: nothing could keep such an edit. */
  isEdit?: boolean;
  run(browser: Browser, tab: Tab, choose: Chooser): unknown;
}

export type Commands = Record<string, Command>;
