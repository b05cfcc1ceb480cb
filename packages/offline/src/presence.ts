import { randomId } from '@jsonapi-live/document';
import { after } from '@jsonapi-live/http';
import { register } from '@jsonapi-live/store';
import type { Tabs } from './storage/storage';

/** How long a tab waits for another before it asks whether that one is still running. */
const WAIT = 2000;
/** How long the other has to answer. No tab is passed over after a shorter silence. */
export const ANSWER_TIME = 3000;
/** Ends the name of a tab that answers. Those of release 0.1.0 do not, however alive they are. */
const ANSWERS = '+';

/** What a message says of its sender. */
export interface Sign {
  from?: string;
  /** It wants a sign from every other tab. */
  isAsking?: boolean;
  hasTurn?: boolean;
}

export function newTabName(): string {
  return randomId() + ANSWERS;
}

/**
 * Tells the tabs that run from those that are frozen. A browser may freeze a tab in the middle of a
 * request, and it then keeps its locks and its write for as long as it stays in the background.
 */
export class Presence {
  readonly #listeners = new Set<(sign: Sign) => void>();
  readonly #frozen = new Set<string | undefined>();
  /** The tabs that are being waited for, each with the function that stops that. */
  readonly #followed = new Map<string, () => void>();
  #turns = 0;
  /** A frozen tab has the turn. Until it lets go, this tab's tasks only wait for each other. */
  #isStuck = false;
  #lastOutOfTurn: Promise<unknown> | undefined;

  constructor(
    private readonly tabs: Tabs,
    private readonly post: (sign: Sign) => void,
  ) {}

  hear(sign: Sign): void {
    this.#frozen.delete(sign.from);
    if (sign.isAsking) this.post({ hasTurn: this.#turns > 0 });
    for (const listener of this.#listeners) listener(sign);
  }

  async isRunning(tab: string): Promise<boolean> {
    return !this.#frozen.has(tab) && this.tabs.isOpen(tab);
  }

  /** Keeps an eye on these tabs and no others, and calls the listener if one stops answering. */
  follow(tabs: ReadonlySet<string>, onFrozen: () => void): void {
    const stop = (tab: string) => {
      this.#followed.get(tab)?.();
      this.#followed.delete(tab);
    };
    for (const tab of this.#followed.keys()) if (!tabs.has(tab)) stop(tab);
    for (const tab of tabs) {
      if (!tab.endsWith(ANSWERS) || this.#followed.has(tab) || this.#frozen.has(tab)) continue;
      const giveUp = () => {
        stop(tab);
        this.#frozen.add(tab);
        onFrozen();
      };
      this.#followed.set(
        tab,
        this.#onSilence(({ from }) => from === tab, giveUp),
      );
    }
  }

  /**
   * Runs a task while no other tab runs one, or while the one that does is frozen. Each write is
   * also claimed on disk, so a task that is out of turn still cannot send what another is sending.
   */
  takeTurn<T>(task: () => Promise<T>): Promise<T> {
    const run = async () => {
      this.#turns++;
      try {
        return await task();
      } finally {
        this.#turns--;
      }
    };
    const runOutOfTurn = () => {
      const result = Promise.resolve(this.#lastOutOfTurn).then(run);
      this.#lastOutOfTurn = result.catch(() => {});
      return result;
    };
    if (this.#isStuck) return runOutOfTurn();
    return new Promise((resolve, reject) => {
      let hasRun = false;
      const stop = this.#onSilence(
        ({ hasTurn }) => hasTurn,
        () => {
          hasRun = this.#isStuck = true;
          resolve(runOutOfTurn());
        },
      );
      const inTurn = async () => {
        stop();
        this.#isStuck = false;
        if (this.#lastOutOfTurn) await this.#lastOutOfTurn;
        if (!hasRun) resolve(await run());
      };
      this.tabs.takeTurn(inTurn).catch(reject).finally(stop);
    });
  }

  /** Asks the other tabs again and again, until none gives the answer. Returns a disposer. */
  #onSilence(isAnswer: (sign: Sign) => unknown, listener: () => void): () => void {
    let isAnswered = false;
    const forget = register(this.#listeners, (sign) => {
      isAnswered ||= !!isAnswer(sign);
    });
    const ask = () => {
      isAnswered = !!isAnswer({ hasTurn: this.#turns > 0 });
      this.post({ isAsking: true });
      // In two steps: if this tab was frozen itself, its timer may fire before it hears the answer.
      cancel = after(ANSWER_TIME, () => {
        cancel = after(100, decide);
      });
    };
    const decide = () => {
      if (isAnswered) return ask();
      forget();
      listener();
    };
    let cancel = after(WAIT, ask);
    return () => {
      cancel();
      forget();
    };
  }
}
