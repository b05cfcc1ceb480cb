import { ResponseError, refuse } from '@jsonapi-live/document';
import { alterEdit, EDITED, type Edit, isFiled, moveEdit, NEW, SENT } from '@jsonapi-live/graph';
import {
  deliver,
  describe,
  entryFor,
  isSendable,
  retreat,
  sentEdits,
  statusOf,
  type Write,
} from '@jsonapi-live/store';
import type { Context } from '../context';
import { storeEdit } from '../format/edits';
import { type StoredWrite, WRITE } from '../format/format';
import { randomKey } from '../random';
import { type Drain, isOffline } from './drain';
import { editsIn, type Item, isRepeatable, storeError } from './item';
import { contradicts, newTargets, readyItems } from './line';
import { type OutboxOptions, storeOptions } from './options';
import { recordOutcome } from './outcome';
import type { Queue } from './queue';
import { isTransient, toWrite, transmit } from './transmit';

/** Takes each write from the store. It is noted on disk first, and then sent at once or queued. */
export class Intake {
  readonly #context: Context;
  readonly #queue: Queue;
  readonly #drain: Drain;
  /** Absent where the app wants no outbox. */
  readonly #options: OutboxOptions | undefined;
  isClosed = false;

  constructor(context: Context, queue: Queue, drain: Drain, options?: OutboxOptions) {
    this.#context = context;
    this.#queue = queue;
    this.#drain = drain;
    this.#options = options;
  }

  async take(write: Write): Promise<void> {
    const queue = this.#queue;
    const { entry } = write;
    const edits = sentEdits(entry).filter((edit) => !queue.holds(edit));
    // A create that came back goes ahead of older writes, so what overrules those follows on its own.
    const isQueued = (edit: Edit) => queue.holds(edit);
    const isAhead = !isSendable(entry) && queue.at(entry).length > 0;
    const late = edits.filter((edit) => isAhead && contradicts(edit, isQueued));
    if (!late.length) return this.#route(write, edits);
    const early = edits.filter((edit) => !late.includes(edit));
    await this.#route(write, early).catch((error) => retreat(write, error, late));
    return this.#route({ ...write, entry: entryFor(write) }, late.filter(isFiled));
  }

  async #route(write: Write, edits: Edit[]): Promise<void> {
    const { entry } = write;
    const follows = statusOf(entry)?.isQueued || edits.some((edit) => edit.target?.state === NEW);
    const isUsable = this.#context.disk.isOpen && !this.isClosed;
    const stored = isUsable && (this.#options || follows) && this.#describe(write, edits);
    if (stored) return this.#drain.track(this.#hold(write, edits, stored));
    try {
      if (follows) {
        const reason = isUsable
          ? 'it holds a value that may not be stored'
          : 'the storage is closed';
        refuse(
          `${describe(entry)} has to wait for the outbox, but ${reason}. Save it later.`,
          'storage',
        );
      }
      if (isUsable && entry.state === NEW) await this.#noteCreate();
      await deliver(write, edits);
    } catch (error) {
      await retreat(write, error, edits);
    }
  }

  /** The record's row of unsaved edits says that it may have been created, in case no answer is heard. */
  async #noteCreate(): Promise<void> {
    const { core, disk } = this.#context;
    const stamp = core.graph.now();
    await disk.save().catch(() => {});
    core.checkSession(stamp);
  }

  /** The row for a write, unless some of it cannot or may not be stored. */
  #describe(write: Write, edits: Edit[]): StoredWrite | undefined {
    const { core, tab, privacy, references } = this.#context;
    const { entry } = write;
    const { table } = entry;
    const isPrivate = edits.some((edit) => !privacy.allowsField(table, edit.slot));
    if (isPrivate || !privacy.allowsType(table.type)) return;
    const isRemoval = edits.some((edit) => edit.slot === core.graph.removal);
    const isQueued = statusOf(entry)?.isQueued;
    const kind = isRemoval ? 'remove' : entry.state === NEW && !isQueued ? 'create' : 'update';
    const earlier = this.#queue.at(entry);
    const queued = new Set(earlier.flatMap(editsIn).map((edit) => edit.slot));
    // A create that was refused keeps its place, ahead of the writes that wait for it.
    const place = kind === 'create' ? earlier[0]?.stored.stamp : undefined;
    // The clock may have been set back since the last one.
    const last = this.#queue.items.at(-1)?.stored.stamp ?? 0;
    try {
      const options = storeOptions(this.#context, write.options, this.#options?.headers);
      if (kind === 'create' && this.#options?.idempotencyKey) {
        options.headers = { 'idempotency-key': randomKey(), ...options.headers };
      }
      return {
        stamp: place ?? Math.max(core.graph.now(), last + 1 / 1024),
        tab,
        kind,
        record: references.to(entry),
        relationship: write.isRelationship ? write.slots?.[0]?.name : undefined,
        edits: edits.map((edit) =>
          storeEdit(references, queued.has(edit.slot) ? { ...edit, base: undefined } : edit),
        ),
        options,
        etag: (!isQueued && statusOf(entry)?.etag) || undefined,
        state: 'direct',
        sender: tab,
      };
    } catch {
      return;
    }
  }

  async #hold(write: Write, edits: Edit[], stored: StoredWrite): Promise<void> {
    const context = this.#context;
    const { core, disk } = context;
    const queue = this.#queue;
    const stamp = core.graph.now();
    const { signal: _, ...options } = write.options;
    const key = WRITE + randomKey();
    const item: Item = { key, stored, entry: write.entry, edits, options, isBusy: true };
    queue.add(item);
    const isDirect = this.#mayGoFirst(item);
    if (!isDirect) queue.update(item, { state: 'waiting', sender: undefined });
    // A full disk stops only the writes that depend on it.
    const fault = await disk.save().catch((error: unknown) => error);
    core.checkSession(stamp);
    if (!isDirect) return fault ? this.#giveUp(item, write, fault) : this.#commit(item);

    const { headers } = toWrite(context, item).options;
    const sending = { ...write, options: { ...write.options, headers } };
    const attempt = await transmit(context, queue, item, sending);
    const { error } = attempt;
    core.checkSession(stamp);
    this.#drain.hear(error);
    if (error && (fault || this.isClosed || !isTransient(error)))
      return this.#giveUp(item, write, error);
    if (error) overruleBeneath(edits);
    recordOutcome(context, queue, item, attempt);
    // If this fails the row still says "direct", which the next start takes as good as queued.
    await disk.save().catch(() => {});
  }

  #mayGoFirst(item: Item): boolean {
    if (isOffline() || newTargets(this.#context, item).length) return false;
    if (this.#drain.isInDoubt && !isRepeatable(item.stored)) return false;
    return readyItems(this.#context, this.#queue, item)[0] === item;
  }

  #commit(item: Item): void {
    this.#context.cache.quietly(() => {
      overruleBeneath(editsIn(item));
      item.isBusy = false;
      this.#queue.refile(item);
    });
  }

  /** Hands a write's edits back at once, so that one transaction moves them from row to row. */
  #giveUp(item: Item, write: Write, error: unknown): Promise<never> {
    const queue = this.#queue;
    const earlier = queue.at(item.entry).filter(({ stored }) => stored.state === 'returned');
    queue.release(editsIn(item));
    queue.delete(item);
    if (error instanceof ResponseError) {
      for (const each of earlier) queue.update(each, { error: storeError(error) });
    }
    return retreat(write, error, editsIn(item));
  }
}

/** A draft's edit that is queued is the store's latest word: older unsaved edits give way to it. */
function overruleBeneath(edits: Edit[]): void {
  for (const edit of edits) {
    if ((edit.home ?? 0) <= EDITED || !isFiled(edit)) continue;
    edit.owner.table.graph.write(() => {
      moveEdit(edit, EDITED);
      if (isFiled(edit)) alterEdit(edit, { layer: SENT, home: EDITED });
    });
  }
}
