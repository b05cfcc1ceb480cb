import type { Entry } from '@jsonapi-live/graph';
import {
  type LoadedItem,
  type OutboxDriver,
  type OutboxOptions,
  type QueueItem,
  register,
  takeBack,
  type WriteQueue,
} from '@jsonapi-live/store';
import type { Context } from '../context';
import type { Loader } from '../loader';
import type { Owners } from './decisions';
import type { Drain } from './drain';
import type { Intake } from './intake';
import { ASKED } from './pass';
import { confirmHeld } from './takeover';

/** Stores and schedules writes for this tab's store. */
export class TabDriver implements OutboxDriver {
  constructor(
    readonly context: Context,
    readonly queue: WriteQueue,
    readonly options: OutboxOptions | undefined,
    private readonly loader: Loader,
    private readonly drain: Drain,
    private readonly intake: Intake,
    private readonly owners: Owners,
  ) {}

  get isStorageOpen(): boolean {
    return this.context.disk.isOpen;
  }

  get isClosed(): boolean {
    return this.intake.isClosed;
  }

  save(): Promise<void> {
    return this.context.disk.save();
  }

  reload(): Promise<void> {
    return this.loader.loadWrites();
  }

  hold(items: LoadedItem[]): Promise<void> {
    return this.drain.track(this.intake.hold(items));
  }

  confirmHeld(items: LoadedItem[]): Promise<void> | undefined {
    return confirmHeld(this.context, items);
  }

  async sendFor(entries: ReadonlySet<Entry>): Promise<LoadedItem | undefined> {
    const { queue, context } = this;
    // Another tab is sending a save of one of the records. An action sent now could arrive before it.
    const isElsewhere = ({ isDirect, write, stored }: QueueItem) =>
      isDirect && !write && entries.has(context.references.find(stored.record) as Entry);
    while (!this.isClosed && queue.items.some(isElsewhere)) {
      await new Promise<void>((resolve) => {
        const stop: () => void = register(queue.listeners, () => resolve(stop()));
      });
    }
    const ahead = [...entries].flatMap((each) => queue.at(each)).filter((item) => !item.isRefused);
    if (!ahead.length) return;
    await this.drain.run(ASKED);
    return ahead.find(({ key }) => queue.get(key));
  }

  askToRetry(key: string): void {
    this.owners.ask({ action: 'retry', key });
  }

  takeOver(find: () => LoadedItem[]): Promise<void> {
    const { context, queue } = this;
    // A write's own tab may have saved or discarded it, and its message may still be on its way.
    return this.loader.loadWrites().then(
      () =>
        context.core.graph.batch(() => {
          for (const item of find()) {
            queue.replace(item, { tab: context.tab, state: 'refused' });
            takeBack(context, queue, item);
          }
        }),
      () => {},
    );
  }
}
