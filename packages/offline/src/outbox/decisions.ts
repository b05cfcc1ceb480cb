import { refuse, toId } from '@jsonapi-live/document';
import { NEW } from '@jsonapi-live/graph';
import { handleOf, joinHeaders, removeEntry, saveRecord } from '@jsonapi-live/store';
import type { Context } from '../context';
import { ASKED, type Drain } from './drain';
import { type Item, storeError } from './item';
import { recordOutcome } from './outcome';
import type { Queue } from './queue';
import { abandon, dropReturned } from './refusal';
import { assumeCreated, toWrite } from './transmit';

/** A decision about a refused write, for the tab that has its edits. */
export interface Request {
  action: 'retry' | 'discard';
  key: string;
}

/** How a decision reaches the edits of a write that another tab got back. */
export interface Owners {
  ask(request: Request): void;
  /** Takes over the unsaved edits of a tab that has closed. */
  recover(tab: string): Promise<void>;
}

/** What the app can decide about a write. One that has left the outbox meanwhile is left alone. */
export class Decisions {
  readonly #context: Context;
  readonly #queue: Queue;
  readonly #drain: Drain;
  readonly #owners: Owners;

  constructor(context: Context, queue: Queue, drain: Drain, owners: Owners) {
    this.#context = context;
    this.#queue = queue;
    this.#drain = drain;
    this.#owners = owners;
  }

  async retry(key: string): Promise<void> {
    const seen = this.#queue.get(key)?.stored;
    const returned = await this.#decide({ action: 'retry', key }, (item) => {
      // The app has to have seen that a create is unconfirmed, and not only that it was waiting.
      if (item.stored.state !== 'unconfirmed' || seen?.state !== 'unconfirmed') return;
      this.#queue.update(item, {
        state: 'waiting',
        error: undefined,
        retryAt: undefined,
        mayHaveArrived: item.entry?.id !== undefined,
      });
      this.#queue.refile(item);
    });
    if (returned) await this.#saveAgain(returned);
    await this.#drain.run(ASKED);
  }

  async discard(key: string): Promise<void> {
    const context = this.#context;
    await this.#decide({ action: 'discard', key }, (item) => {
      const { entry, stored } = item;
      context.cache.quietly(() => {
        if (entry && stored.state === 'returned') dropReturned(item, entry);
        if (stored.kind === 'create' && entry?.state === NEW) abandon(context, this.#queue, item);
        else this.#queue.delete(item);
      });
    });
    this.#drain.run();
  }

  async confirm(key: string, given: unknown): Promise<void> {
    const id = toId(given);
    const context = this.#context;
    await this.#drain.inTurn(() => {
      const item = this.#queue.get(key);
      if (!item) return;
      if (item.stored.state !== 'unconfirmed')
        refuse('Only an unconfirmed write can be confirmed.');
      item.isBusy = true;
      recordOutcome(context, this.#queue, item, assumeCreated(context, this.#queue, item, id));
    });
    await this.#drain.run(ASKED);
  }

  /** Acts on a write in this tab's turn, or has its own tab act. Gives it if its edits are here. */
  #decide(request: Request, act: (item: Item) => void): Promise<Item | undefined> {
    const { tab, tabs } = this.#context;
    const isElsewhere = ({ stored }: Item) => stored.state === 'returned' && stored.tab !== tab;
    return this.#drain.inTurn(async () => {
      const item = this.#queue.get(request.key);
      if (!item || item.stored.sender) return;
      if (isElsewhere(item)) {
        if (await tabs.isOpen(item.stored.tab)) return void this.#owners.ask(request);
        await this.#owners.recover(item.stored.tab);
      }
      act(item);
      return item.stored.state === 'returned' && !isElsewhere(item) ? item : undefined;
    });
  }

  async #saveAgain(item: Item): Promise<void> {
    const { entry, options, slots } = toWrite(this.#context, item);
    // The edits may differ by now, and a key stands for one request.
    const { 'idempotency-key': _, ...headers } = joinHeaders(options.headers);
    try {
      if (item.stored.kind === 'remove') await removeEntry(entry, options);
      else await saveRecord(handleOf(entry), { ...options, headers }, slots?.[0]);
    } catch (error) {
      this.#queue.update(item, { error: storeError(error) });
    }
  }
}
