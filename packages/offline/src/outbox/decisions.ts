import { refuse, toId } from '@jsonapi-live/document';
import { intendedValue, isInDoubt, NEW } from '@jsonapi-live/graph';
import {
  absorb,
  assumeApplied,
  handleOf,
  isRepeatable,
  joinHeaders,
  planSteps,
  recordOf,
  removeEntry,
  saveAll,
  saveRecord,
  transition,
  turnIntoUpdate,
} from '@jsonapi-live/store';
import type { Context } from '../context';
import { storeError } from '../format/errors';
import { ASKED, type Drain } from './drain';
import { entryOf, isLoaded, type Loaded } from './item';
import type { Queue } from './queue';
import { abandon, dropReturned } from './refusal';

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
  constructor(
    private readonly context: Context,
    private readonly queue: Queue,
    private readonly drain: Drain,
    private readonly owners: Owners,
  ) {}

  async retry(key: string): Promise<void> {
    // The app has to have seen that a create is unconfirmed, and not only that it was waiting.
    const wasUnconfirmed = this.queue.get(key)?.stored.state === 'unconfirmed';
    const returned = await this.#decide({ action: 'retry', key }, (item) => {
      if (wasUnconfirmed && item.stored.state === 'unconfirmed') this.#sendAgain(item);
    });
    if (returned?.length) await this.#saveAgain(returned);
    await this.drain.run(ASKED);
  }

  async discard(key: string): Promise<void> {
    const { context, queue } = this;
    await this.#decide({ action: 'discard', key }, (item) => {
      context.cache.quietly(() => {
        if (item.stored.state === 'returned') dropReturned(item);
        if (item.stored.kind === 'create' && entryOf(item).state === NEW)
          abandon(context, queue, item);
        else queue.delete(item);
        context.disk.put(item.key, { value: undefined, role: 'done' });
      });
    });
    this.drain.run();
  }

  async confirm(key: string, given: unknown): Promise<void> {
    const id = toId(given);
    await this.drain.inTurn(() => {
      const item = this.queue.get(key);
      if (!item || !isLoaded(item)) return;
      if (item.stored.state !== 'unconfirmed')
        refuse('Only an unconfirmed write can be confirmed.');
      const { write } = item;
      const group = this.queue.groupOf(item);
      const isNew = write.kind === 'create';
      this.context.core.graph.batch(() => {
        // The whole of an atomic save arrived. Each other part is now repeated, or confirmed, on its own.
        for (const each of write.batch ? group : []) each.write.batch = each.write.key = undefined;
        for (const each of group.filter((other) => other !== item)) {
          if (isRepeatable(each.write)) this.#sendAgain(each);
          else this.queue.note(each.write);
        }
        // Under a client id, what arrived may be an earlier try with other values.
        const isOther = !write.arrived || write.edits.some(isInDoubt);
        if (entryOf(item).id === id && isNew && isOther && !write.job)
          return this.#sendAsUpdate(item, id);
        assumeApplied(planSteps(write), id);
        transition(write, { type: 'succeed', saved: { isNew } });
      });
    });
    await this.drain.run(ASKED);
  }

  /** Acts on a write and the rest of its atomic save, or has its own tab act. Gives those whose edits are here. */
  #decide(request: Request, act: (item: Loaded) => void): Promise<Loaded[] | undefined> {
    const { tab, tabs } = this.context;
    const isElsewhere = ({ stored }: Loaded) => stored.state === 'returned' && stored.tab !== tab;
    return this.drain.inTurn(async () => {
      const item = this.queue.get(request.key);
      if (!item || !isLoaded(item) || item.stored.sender) return;
      if (isElsewhere(item)) {
        if (await tabs.isOpen(item.stored.tab)) return void this.owners.ask(request);
        await this.owners.recover(item.stored.tab);
      }
      const group = this.queue.groupOf(item);
      this.context.core.graph.batch(() => group.forEach(act));
      return group.filter((each) => each.stored.state === 'returned' && !isElsewhere(each));
    });
  }

  #sendAgain(item: Loaded): void {
    transition(item.write, { type: 'retry' });
    this.queue.update(item, { retryAt: undefined });
  }

  #sendAsUpdate(item: Loaded, id: string): void {
    const { core } = this.context;
    const { write, stored } = item;
    // With a lock, any other value that the resource holds is a conflict.
    for (const edit of write.edits)
      if (edit.slot.kind !== 'many') edit.base ??= intendedValue(edit);
    absorb(
      core,
      { data: { type: stored.record.type, id } },
      { stamp: core.graph.now(), source: '' },
    );
    turnIntoUpdate(write);
    this.#sendAgain(item);
  }

  async #saveAgain(items: Loaded[]): Promise<void> {
    const item = items[0] as Loaded;
    const { slots, options: given } = item.write;
    // The edits may differ by now, and a key stands for one request.
    const options = { ...given, headers: joinHeaders(given.headers, { 'idempotency-key': null }) };
    try {
      if (item.stored.atomic) {
        const records = items.map((each) => recordOf(entryOf(each)));
        const [outcome] = await saveAll(this.context.core, records, { ...options, atomic: true });
        if (outcome?.error) throw outcome.error;
      } else if (item.stored.kind === 'remove') await removeEntry(entryOf(item), options);
      else await saveRecord(handleOf(entryOf(item)), options, slots?.[0]);
    } catch (error) {
      for (const each of items) this.queue.update(each, { error: storeError(error) });
    }
  }
}
