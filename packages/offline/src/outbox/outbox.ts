import { NetworkError, refuse } from '@jsonapi-live/document';
import {
  EDITED,
  type Entry,
  fileEdit,
  membersAt,
  moveEdit,
  ownEdits,
  SERVER,
  type Slot,
} from '@jsonapi-live/graph';
import {
  changeFaults,
  describe,
  editsOf,
  entryFor,
  faultsOf,
  type Handle,
  type Outbox,
  register,
  type Write,
} from '@jsonapi-live/store';
import type { Context } from '../context';
import { restoreEdit } from '../format/edits';
import type { Loader } from '../loader';
import type { Owners } from './decisions';
import { ASKED, type Drain } from './drain';
import type { Intake } from './intake';
import { isRefused, type Loaded } from './item';
import { isDirect } from './line';
import type { Queue } from './queue';
import { slotsOf, takeBack } from './refusal';
import { confirmHeld } from './takeover';

/** The outbox as its store sees it. */
export class StoreOutbox implements Outbox {
  constructor(
    private readonly context: Context,
    private readonly queue: Queue,
    private readonly loader: Loader,
    private readonly drain: Drain,
    private readonly intake: Intake,
    private readonly owners: Owners,
  ) {}

  get isClosed(): boolean {
    return this.intake.isClosed;
  }

  /** Makes way for another `persist` of the store, which reads the same writes from the disk. */
  retire(): void {
    this.queue.reset();
  }

  async take(writes: Write[]): Promise<void> {
    await this.intake.take(writes);
    // A refused create is sent again only by the tab that owns it. This write may be its correction.
    for (const { key, stored } of writes.flatMap((write) =>
      this.#refusedElsewhere(entryFor(write)),
    )) {
      if (stored.kind === 'create') this.owners.ask({ action: 'retry', key });
    }
  }

  note(write: Write): void {
    this.queue.note(write);
  }

  confirm(write: Write): Promise<void> | undefined {
    const item = this.queue.itemOf(write);
    return item?.isBusy ? confirmHeld(this.context, this.queue.groupOf(item)) : undefined;
  }

  async sendFor(entry: Entry): Promise<void> {
    const { queue, context } = this;
    if (context.disk.isOpen) await this.loader.loadWrites().catch(() => {});
    // What a record owns is a part of it.
    const family = new Set([entry]);
    for (const owner of family) {
      for (const slot of owner.table.relationships.filter(
        ({ relationship }) => relationship?.owned,
      )) {
        for (const layer of [SERVER, EDITED])
          for (const member of membersAt(owner, slot, layer) ?? []) family.add(member.entry);
      }
    }
    const isInFlight = () =>
      !this.isClosed &&
      queue.items.some(
        (item) =>
          isDirect(item) &&
          !item.write &&
          family.has(context.references.find(item.stored.record) as Entry),
      );
    while (isInFlight()) {
      await new Promise<void>((resolve) => {
        const stop: () => void = register(queue.listeners, () => resolve(stop()));
      });
    }
    const ahead = [...family].flatMap((each) => queue.at(each)).filter((item) => !isRefused(item));
    if (!ahead.length) return;
    await this.drain.run(ASKED);
    const left = ahead.find(({ key }) => queue.get(key));
    const message = `${describe(entry)} has an earlier write in the outbox, which has to reach the server first.`;
    if (left?.stored.state === 'waiting') throw new NetworkError(message, left.write.error);
    if (left) refuse(message);
  }

  refusedSlots(entry: Entry): Slot[] {
    const { tab } = this.context;
    const items = this.queue
      .at(entry)
      .filter(({ stored }) => stored.state === 'returned' && stored.tab === tab);
    return items.flatMap(slotsOf).filter(({ name }) => name);
  }

  showRefused(copy: Handle): void {
    const { entry, layer } = copy;
    const { core, references, tab } = this.context;
    const items = this.queue.at(entry).filter(({ stored }) => stored.state === 'returned');
    // The draft's errors last until it ends, and so tell that it has been shown these.
    if (!items.length || faultsOf(entry, layer)) return;
    const own = faultsOf(entry, EDITED)?.server ?? [];
    const elsewhere = items.filter(({ stored }) => stored.tab !== tab);
    core.graph.write(() => {
      for (const { key, stored } of elsewhere) {
        for (const form of stored.kind === 'update' ? stored.edits : []) {
          const edit = restoreEdit(references, entry, form, layer);
          if (edit && !ownEdits(entry, EDITED, edit.slot).length)
            moveEdit(fileEdit({ ...edit, refusal: key }), layer);
          copy.noteEdit();
        }
      }
      const server = [...own, ...elsewhere.flatMap(({ stored }) => stored.errors ?? [])];
      changeFaults(entry, layer, (faults) => Object.assign(faults, { server }));
    });
  }

  claim(write: Write): Promise<void> | undefined {
    const { context, queue } = this;
    const corrected = () =>
      this.#refusedElsewhere(entryFor(write)).filter(
        (item) =>
          item.stored.kind === 'update' &&
          editsOf(write).some(({ slot }) => slotsOf(item).includes(slot)),
      );
    if (!corrected().length || this.isClosed) return;
    // Its own tab may have dealt with it meanwhile.
    return this.loader.loadWrites().then(
      () =>
        context.core.graph.batch(() => {
          for (const item of corrected()) {
            queue.replace(item, { tab: context.tab, state: 'refused' });
            takeBack(context, queue, item);
          }
        }),
      () => {},
    );
  }

  #refusedElsewhere(entry: Entry): Loaded[] {
    return this.queue
      .at(entry)
      .filter((item) => isRefused(item) && item.stored.tab !== this.context.tab);
  }
}
