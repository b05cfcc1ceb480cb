import type { JsonApiError, UntypedRecord } from 'jsonapi-live';
import { ATTRIBUTES } from '../../schema';
import { ensure } from '../../violation';
import { originOf, placeOf } from '../backend';
import type { Browser, Tab } from '../browser';

/** A value that was entered once, and so can be told from any other, in a request or on the server. */
export interface Text {
  origin: string;
  field: string;
  value: string;
}

/** One record's part in a save. */
export interface Save {
  tab: Tab;
  texts: Text[];
  isSettled: boolean;
}

type Outcome = { record: UntypedRecord; ok: boolean; error?: unknown };

export function textsOf(record: UntypedRecord, fields: string[] = ATTRIBUTES): Text[] {
  return fields
    .map((field) => ({ origin: originOf(record), field, value: `${record[field]}` }))
    .filter(({ value }) => value.includes('/'));
}

/** Holds each save to its word: it resolves only once the server or the outbox has the values. */
export class Saves {
  readonly #saves: Save[] = [];

  constructor(private readonly browser: Browser) {}

  /** The calls of `record.save()` that a tab still waits for. */
  openIn(tab: Tab): Save[] {
    return this.#saves.filter((save) => save.tab === tab && !save.isSettled);
  }

  saveOne(tab: Tab, record: UntypedRecord): Promise<unknown> {
    const save = { tab, texts: textsOf(record), isSettled: false };
    this.#saves.push(save);
    const saving = record.save().then(
      () => this.#checkSaved(tab, save.texts),
      (error) => {
        this.#checkFailure(error);
        throw error;
      },
    );
    const settled = saving.finally(() => {
      save.isSettled = true;
    });
    this.browser.start(tab, settled);
    return saving;
  }

  /** Calls `saveAll` through `save`. Says whether every record was saved. */
  saveMany(tab: Tab, records: UntypedRecord[], save: () => Promise<Outcome[]>): Promise<boolean> {
    const texts = new Map(records.map((record) => [record, textsOf(record)]));
    const saving = save().then((outcomes) => {
      for (const { record, ok, error } of outcomes) {
        if (ok) this.#checkSaved(tab, texts.get(record) ?? []);
        else {
          this.browser.note(`  ${tab.name} is told of ${originOf(record)}: ${error}`);
          this.#checkFailure(error);
        }
      }
      return outcomes.every(({ ok }) => ok);
    });
    this.browser.start(tab, saving);
    return saving.catch(() => false);
  }

  #checkFailure(error: unknown): void {
    const isQueued = (error as JsonApiError)?.code !== 'network';
    this.browser.defer(() =>
      ensure(isQueued, 'a save that gets no answer is queued', () => `${error}`),
    );
  }

  #checkSaved(tab: Tab, texts: Text[]): void {
    const { backend, ledger } = this.browser;
    this.browser.defer(() => {
      if (tab.page.isDead || tab.page.isDeaf) return;
      for (const { origin, field, value } of texts) {
        // What another tab is saving shows here too, and is no part of this save.
        if (!ledger.isOwed(origin, field, value)) continue;
        if (ledger.wishFor(origin, field)?.tab !== tab.name) continue;
        const isKept =
          backend.hasHeld(placeOf(origin, field), value) ||
          backend.hasAccepted(value) ||
          tab.offline.pending.some(({ record }) => originOf(record) === origin);
        const detail = () => `Neither the server nor the outbox has ${origin}.${field} ${value}`;
        ensure(isKept, '"saved" is true', detail);
      }
    });
  }
}
