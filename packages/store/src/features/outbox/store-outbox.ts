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
import { describe, type Handle } from '../../kernel/handle';
import { changeFaults, faultsOf } from '../../model/faults';
import type { Outbox } from '../../saving/outbox';
import { editsOf } from '../../saving/staging';
import { entryFor, type Write } from '../../saving/write';
import type { PersistenceContext } from '../persistence/context';
import { restoreEdit } from '../persistence/edits';
import type { OutboxDriver } from './driver';
import { handOver } from './hand-over';
import type { LoadedItem } from './item';
import type { WriteQueue } from './queue';
import { slotsOf } from './refusal';

/** The outbox as its store sees it. It deals with edits and records, and leaves the rest to its driver. */
export class StoreOutbox implements Outbox {
  private readonly context: PersistenceContext;
  private readonly queue: WriteQueue;

  constructor(private readonly driver: OutboxDriver) {
    this.context = driver.context;
    this.queue = driver.queue;
  }

  get isClosed(): boolean {
    return this.driver.isClosed;
  }

  /** Makes way for another `persist` of the store, which reads the same writes from the disk. */
  retire(): void {
    this.queue.reset();
  }

  async take(writes: Write[]): Promise<void> {
    await handOver(this.driver, writes);
    // A refused create is sent again only by the tab that owns it. This write may be its correction.
    const refused = writes.flatMap((write) => this.#refusedElsewhere(entryFor(write)));
    for (const { key, stored } of refused)
      if (stored.kind === 'create') this.driver.askToRetry(key);
  }

  note(write: Write): void {
    this.queue.note(write);
  }

  confirm(write: Write): Promise<void> | undefined {
    const item = this.queue.itemOf(write);
    return item?.isBusy ? this.driver.confirmHeld(this.queue.groupOf(item)) : undefined;
  }

  async sendFor(entry: Entry): Promise<void> {
    if (this.driver.isStorageOpen) await this.driver.reload().catch(() => {});
    const left = await this.driver.sendFor(withOwned(entry));
    if (!left) return;
    const message = `${describe(entry)} has an earlier write in the outbox, which has to reach the server first.`;
    if (left.stored.state === 'waiting') throw new NetworkError(message, left.write.error);
    refuse(message);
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
    const corrected = () =>
      this.#refusedElsewhere(entryFor(write)).filter(
        (item) =>
          item.stored.kind === 'update' &&
          editsOf(write).some(({ slot }) => slotsOf(item).includes(slot)),
      );
    return corrected().length && !this.isClosed ? this.driver.takeOver(corrected) : undefined;
  }

  #refusedElsewhere(entry: Entry): LoadedItem[] {
    return this.queue
      .at(entry)
      .filter((item) => item.isRefused && item.stored.tab !== this.context.tab);
  }
}

/** A record with all that it owns, on the server or by an edit, since that is a part of it. */
function withOwned(entry: Entry): Set<Entry> {
  const entries = new Set([entry]);
  for (const owner of entries) {
    for (const slot of owner.table.relationships) {
      if (!slot.relationship?.owned) continue;
      for (const layer of [SERVER, EDITED])
        for (const member of membersAt(owner, slot, layer) ?? []) entries.add(member.entry);
    }
  }
  return entries;
}
