import type { UntypedRecord } from 'jsonapi-live';
import type { Exchange } from 'jsonapi-live/testing';
import { ATTRIBUTES } from '../../schema';
import { ensure } from '../../violation';
import { carries, isWrite, originOf } from '../backend';
import type { Browser, Tab } from '../browser';
import { conflictsIn } from '../commands/conflicts';
import { type Text, textsOf } from './saves';

/** An atomic save that nothing has given leave to fall apart. */
interface Group {
  tab: Tab;
  texts: Text[];
  /** The tries so far. */
  requests: Exchange[];
  /** How many requests had been sent before it. */
  from: number;
  isSaved: boolean;
}

/** Checks that an atomic save goes as one request, until it fails or the app breaks it up. */
export class AtomicSaves {
  readonly #groups = new Set<Group>();
  /** The records of every atomic save so far. */
  readonly #members: string[][] = [];

  constructor(private readonly browser: Browser) {}

  save(tab: Tab, records: UntypedRecord[]): void {
    const dirty = ({ $ }: UntypedRecord) => ATTRIBUTES.filter((field) => field in $.changes);
    const texts = records.flatMap((record) => textsOf(record, dirty(record)));
    const from = this.browser.server.requests.length;
    const group = { tab, texts, requests: [], from, isSaved: false };
    this.#members.push(records.map(originOf));
    // A save that is waiting takes its edits in its turn, and may take some of these.
    if (!tab.running) this.#groups.add(group);
    this.browser.saves
      .saveMany(tab, records, () => tab.store.saveAll(records, { atomic: true }))
      .then((isSaved) => {
        group.isSaved = isSaved;
        if (!isSaved) this.#groups.delete(group);
      });
  }

  /** The records whose writes may be discarded along with one of this record. */
  savedWith(origin: string): string[] {
    return this.#members.filter((origins) => origins.includes(origin)).flat();
  }

  /** After a `confirm`, a discard, a removal or an upgrade, the rest of a save may go on alone. */
  release(): void {
    this.#groups.clear();
  }

  /** Lets go of the saves that were refused, or whose tab died before it stored them. */
  review(): void {
    for (const group of this.#groups) {
      const { tab, texts, requests, isSaved } = group;
      // With no request: for a conflict, or since one of its records is gone.
      const isRefused = this.browser.tabs.some(({ offline }) =>
        offline.pending.some(
          ({ status, changes }) =>
            status === 'refused' && texts.some(({ field, value }) => changes?.[field] === value),
        ),
      );
      const isLost = tab.page.isDead && !isSaved && !requests.length;
      if (isRefused || isLost) this.#groups.delete(group);
    }
  }

  checkRequest(exchange: Exchange): void {
    const { ledger, backend } = this.browser;
    for (const group of this.#groups) {
      const { texts, requests } = group;
      if (!texts.some(({ value }) => carries(exchange, value)) || this.#hasFailed(group)) continue;
      requests.push(exchange);
      // It leaves out what a read has shown that an earlier try did.
      const isHeld = ({ field, value }: Text) => backend.rows.some((row) => row[field] === value);
      const missing = texts.filter(
        ({ origin, field, value }, at) =>
          ledger.isOwed(origin, field, value) &&
          !carries(exchange, value) &&
          !isHeld(texts[at] as Text),
      );
      ensure(
        exchange.path.endsWith('/operations') && !missing.length,
        'an atomic save is one request',
        () =>
          `${exchange.method} ${exchange.path} has a part of ${texts.map((each) => each.value)}`,
      );
    }
  }

  /** With `locking`, the reads that guard it count too, and so does a conflict, which needs no request. */
  #hasFailed({ requests, from }: Group): boolean {
    const isStopped = this.browser.has('locking') && !requests.length;
    if (isStopped && this.browser.tabs.some((tab) => conflictsIn(tab).length)) return true;
    const since = this.browser.has('locking') ? this.browser.server.requests.slice(from) : [];
    return [...requests, ...since.filter((each) => !isWrite(each))].some(isRefusal);
  }
}

function isRefusal({ state, status = 0 }: Exchange): boolean {
  return state === 'answered' && status >= 400 && status <= 500 && status !== 401;
}
