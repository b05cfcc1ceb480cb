import type { UntypedRecord } from 'jsonapi-live';
import type { PendingWrite } from 'jsonapi-live/offline';
import type { Exchange } from 'jsonapi-live/testing';
import { ensure } from '../../violation';
import { carries, isWrite, originOf } from '../backend';
import type { Browser, Tab } from '../browser';
import type { Save } from './saves';

/** An action, and what had been written before it was called. */
interface Action {
  tab: Tab;
  record: UntypedRecord;
  saves: Save[];
  requests: Exchange[];
  keys: string[];
  /** The browser's count of writes begun. While it stays the same, every write is an earlier one. */
  begun: number;
}

/** The server has no actions, so one reaches it as a read: it changes nothing, and answers with its resource. */
export function asServed(request: Request): Request {
  const [, url, name] = /^(.*)\/(action\d+)$/.exec(request.url) ?? [];
  if (!url || !name) return request;
  const { signal, redirect } = request;
  return new Request(url, { headers: { 'x-action': name }, signal, redirect });
}

/** Checks that no action overtakes an earlier write of its record. */
export class Actions {
  /** How many commands have run that may begin a write. */
  begun = 0;
  readonly #actions = new Map<string | null, Action>();

  constructor(private readonly browser: Browser) {}

  call(tab: Tab, record: UntypedRecord): void {
    const { browser, begun } = this;
    const name = browser.token('action');
    browser.note(`${tab.name}: calls ${name} on ${originOf(record)}`);
    const keys = inLine(tab, record).map(({ key }) => key);
    const [saves, requests] = [browser.saves.openIn(tab), browser.pendingOf(tab)];
    this.#actions.set(name, { tab, record, saves, requests, keys, begun });
    browser.start(tab, tab.release.act(tab.store, record, name));
  }

  checkRequest(exchange: Exchange): void {
    const name = exchange.headers.get('x-action');
    const action = this.#actions.get(name);
    if (!action || action.tab.page.isDead) return;
    const overtaken = this.#overtaken(action, exchange);
    ensure(!overtaken, 'no action overtakes a write', () => `${name} passed ${overtaken}`);
  }

  #overtaken({ tab, record, saves, requests, keys, begun }: Action, { path }: Exchange) {
    const { ledger, server } = this.browser;
    const isOwn = (each: Exchange) => isWrite(each) && `${each.path}/`.startsWith(`${path}/`);
    if (requests.some((each) => each.state === 'pending' && isOwn(each))) return 'one in flight';

    const isEarlier = ({ key }: PendingWrite) => begun === this.begun || keys.includes(key);
    // A tab that has fallen behind may list a write that another has sent by now.
    if (!tab.page.isDeaf && inLine(tab, record).some(isEarlier)) return 'one in the outbox';

    const unsent = saves
      .flatMap(({ isSettled, texts }) => (isSettled ? [] : texts))
      .filter(({ origin }) => origin === originOf(record))
      .filter(({ origin, field, value }) => ledger.isOwed(origin, field, value))
      .find(({ value }) => !server.requests.some((each) => carries(each, value)));
    return unsent && `the save of ${unsent.value}`;
  }
}

function inLine({ offline }: Tab, record: UntypedRecord): PendingWrite[] {
  return offline.pending.filter((each) => each.record === record && each.status !== 'refused');
}
