import { refuse, toId } from '@jsonapi-live/document';
import {
  confirmCreate,
  discardWrite,
  type LoadedItem,
  saveAgain,
  transition,
  type WriteQueue,
} from '@jsonapi-live/store';
import type { Context } from '../context';
import type { Drain } from './drain';
import { ASKED } from './pass';

/** A decision about a refused write, for the tab that has its edits. */
export interface DecisionRequest {
  action: 'retry' | 'discard';
  key: string;
}

/** How a decision reaches the edits of a write that another tab got back. */
export interface Owners {
  ask(request: DecisionRequest): void;
  /** Takes over the unsaved edits of a tab that has closed. */
  recover(tab: string): Promise<void>;
}

/** What the app can decide about a write. One that has left the outbox meanwhile is left alone. */
export class Decisions {
  constructor(
    private readonly context: Context,
    private readonly queue: WriteQueue,
    private readonly drain: Drain,
    private readonly owners: Owners,
  ) {}

  async retry(key: string): Promise<void> {
    // The app has to have seen that a create is unconfirmed, and not only that it was waiting.
    const wasUnconfirmed = this.queue.get(key)?.stored.state === 'unconfirmed';
    const returned = await this.#decide({ action: 'retry', key }, (item) => {
      if (wasUnconfirmed && item.stored.state === 'unconfirmed') this.#sendAgain(item);
    });
    if (returned?.length) await saveAgain(this.context, this.queue, returned);
    await this.drain.run(ASKED);
  }

  async discard(key: string): Promise<void> {
    const { context, queue } = this;
    await this.#decide({ action: 'discard', key }, (item) => discardWrite(context, queue, item));
    this.drain.run();
  }

  async confirm(key: string, given: unknown): Promise<void> {
    const id = toId(given);
    await this.drain.inTurn(() => {
      const item = this.queue.get(key);
      if (!item?.isLoaded()) return;
      if (item.stored.state !== 'unconfirmed')
        refuse('Only an unconfirmed write can be confirmed.');
      confirmCreate(this.context, this.queue, item, id, (each) => this.#sendAgain(each));
    });
    await this.drain.run(ASKED);
  }

  /**
   * Acts on a write and the rest of its atomic save, or has its own tab act. Gives those whose
   * edits are here.
   */
  #decide(
    request: DecisionRequest,
    act: (item: LoadedItem) => void,
  ): Promise<LoadedItem[] | undefined> {
    const { tab, tabs } = this.context;
    const isElsewhere = ({ stored }: LoadedItem) =>
      stored.state === 'returned' && stored.tab !== tab;
    return this.drain.inTurn(async () => {
      const item = this.queue.get(request.key);
      if (!item?.isLoaded() || item.stored.sender) return;
      if (isElsewhere(item)) {
        if (await tabs.isOpen(item.stored.tab)) return void this.owners.ask(request);
        await this.owners.recover(item.stored.tab);
      }
      const group = this.queue.groupOf(item);
      this.context.core.graph.batch(() => group.forEach(act));
      return group.filter((each) => each.stored.state === 'returned' && !isElsewhere(each));
    });
  }

  #sendAgain(item: LoadedItem): void {
    transition(item.write, { type: 'retry' });
    this.queue.update(item, { retryAt: undefined });
  }
}
