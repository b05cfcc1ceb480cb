import type { UntypedRecord } from 'jsonapi-live';
import type { PendingWrite } from 'jsonapi-live/offline';
import { ensure } from '../../violation';
import { carries, originOf, placeOf } from '../backend';
import type { Browser, Tab } from '../browser';
import { CHANGES } from '../versions';

/** The last value that the first version gave to the field that changes. */
interface Entered {
  /** A text, or the origin of a to-one's target. */
  value: string;
  isSaved: boolean;
}

/** Restarts the tabs into another schema, and checks that no queued write vanishes or changes its meaning. */
export class Upgrade {
  isDone = false;
  /** By the origin of the record. */
  readonly #entered = new Map<string, Entered>();

  constructor(private readonly browser: Browser) {}

  /** The field's name in the first version. */
  get field(): string {
    return CHANGES[this.browser.setup.change][0];
  }

  /** Whether the outbox holds a value for the field. */
  get isWorthwhile(): boolean {
    return !this.isDone && this.#owed().length > 0;
  }

  /** Notes a value of the field, and the save that took it. */
  follow(origin: string, value: string, saving: Promise<unknown>): void {
    const entered = { value, isSaved: false };
    this.#entered.set(origin, entered);
    const settle = (isSaved: boolean) => () => Object.assign(entered, { isSaved });
    saving.then(settle(true), settle(false));
  }

  /** The user has let the server's value of a field stand. */
  withdraw(origin: string, field: string): void {
    if (this.#namesIn({ [field]: true }).length) this.#entered.delete(origin);
  }

  restart(): void {
    const { browser } = this;
    browser.note(`the app is upgraded: ${browser.setup.change}`);
    const owed = this.#owed();
    this.#entered.clear();
    for (const [origin, entered] of owed) this.#entered.set(origin, entered);
    this.isDone = true;
    browser.atomicSaves.release();
    for (const tab of browser.tabs) tab.page.kill();
  }

  /** Whether a warning is about the field that has changed. */
  explains(warning: string): boolean {
    return this.isDone && warning.includes(`"${this.field}"`);
  }

  /** Whether the app has to discard a refused write, as it holds the field that has changed. */
  isOutdated({ changes }: PendingWrite): boolean {
    return this.isDone && this.#namesIn(changes).length > 0;
  }

  /** Call it before the app discards the writes of a record, and for all at the end. */
  check({ offline }: Tab, only?: UntypedRecord): void {
    for (const [origin, { value }] of this.isDone ? this.#owed() : []) {
      if (only && originOf(only) !== origin) continue;
      const isShown = offline.pending.some(
        ({ record, changes }) =>
          originOf(record) === origin &&
          this.#namesIn(changes).some(
            (name) => name === 'owner' || JSON.stringify(changes[name]).includes(value),
          ),
      );
      const held = JSON.stringify(this.browser.backend.rowOf(origin)?.[this.field]);
      const detail = () => `${origin}.${this.field} is ${value}, but the server has ${held}`;
      ensure(isShown, 'a queued write outlives its schema', detail);
    }
  }

  #namesIn(changes: object = {}): string[] {
    return [this.field, 'caption'].filter((name) => name in changes);
  }

  #owed(): [string, Entered][] {
    const { backend, ledger } = this.browser;
    const isInJob = (value: string) =>
      backend.handled.some((each) => each.job && (carries(each, value) || carries(each, 'owner')));
    return [...this.#entered].filter(
      ([origin, { value, isSaved }]) =>
        isSaved &&
        ![origin, value].some((each) => ledger.isGivenUp(each)) &&
        !backend.hasHeld(placeOf(origin, this.field), value) &&
        !isInJob(value),
    );
  }
}
