import { isEqual, ResponseError, randomId, refuse } from '@jsonapi-live/document';
import { alterEdit, type Edit, fileEdit, NEW, rivalEdits, SENT } from '@jsonapi-live/graph';
import { abortError, verdictOf } from '@jsonapi-live/http';
import {
  describe,
  failAll,
  isQueued,
  isRepeatable,
  send,
  toWrite,
  transition,
  unsettledCreate,
  type Write,
} from '@jsonapi-live/store';
import type { Context } from '../context';
import { storeError } from '../format/errors';
import { WRITE } from '../format/format';
import type { Loader } from '../loader';
import { bodyOf, type Drain, freeze, isOffline } from './drain';
import { entryOf, type Item, isRefused, type Loaded } from './item';
import { contradictsSome, isDirect, newTargets, readyItems } from './line';
import { type OutboxOptions, storeOptions } from './options';
import type { Queue } from './queue';
import { toRow } from './stored';
import { confirmHeld } from './takeover';

/** The smallest step between two places in line. */
const STEP = 1 / 1024;

/** Takes writes from the store. Each is noted on disk first, and then sent at once or queued. */
export class Intake {
  isClosed = false;

  /** `options` are absent where the app wants no outbox. */
  constructor(
    private readonly context: Context,
    private readonly queue: Queue,
    private readonly loader: Loader,
    private readonly drain: Drain,
    private readonly options?: OutboxOptions,
  ) {}

  async take(writes: Write[]): Promise<void> {
    // A create that was refused keeps its place, ahead of the writes that wait for it.
    const creates = writes.filter(({ kind }) => kind === 'create');
    const place = Math.min(
      ...creates.map(({ entry }) => this.queue.at(entry)[0]?.stored.stamp ?? Infinity),
    );
    const late = place < Infinity ? writes.flatMap(splitLate) : [];
    try {
      await this.#route(writes, place < Infinity ? place - writes.length * STEP : undefined);
      for (const write of late) await this.#route([write]);
    } catch (error) {
      const open = [...writes, ...late].filter(
        ({ isQueued, state }) => !isQueued && /waiting|sending/.test(state),
      );
      failAll(open, error);
      for (const item of error instanceof ResponseError
        ? open.flatMap(({ entry }) => this.queue.at(entry))
        : []) {
        if (item.stored.state === 'returned') this.queue.update(item, { error: storeError(error) });
      }
      throw error;
    }
  }

  async #route(writes: Write[], place?: number): Promise<void> {
    const { disk } = this.context;
    const { entry, session, options } = writes[0] as Write;
    session.check();
    if (options.signal?.aborted) throw abortError(`A write of ${describe(entry)}`, options.signal);
    const named = writes.flatMap((write) => [
      write.entry,
      ...write.edits.flatMap(({ target }) => target ?? []),
    ]);
    const follows =
      writes.some((write) => isQueued(write.entry)) ||
      writes.some(({ edits }) => edits.some((edit) => contradictsSome(edit, isQueuedEdit))) ||
      named.some((each) => each.state === NEW && isQueued(each));
    const isUsable = disk.isOpen && !this.isClosed;
    const items = isUsable && (this.options || follows) && this.#toItems(writes, place);
    if (items) return this.drain.track(this.#hold(items));
    if (follows) {
      const reason = isUsable ? 'it holds a value that may not be stored' : 'the storage is closed';
      refuse(
        `${describe(entry)} has to wait for the outbox, but ${reason}. Save it later.`,
        'storage',
      );
    }
    // The record's row of unsaved edits says that it may have been created, in case no answer is heard.
    if (isUsable && writes.some(({ kind }) => kind === 'create')) await disk.save().catch(() => {});
    return send(writes);
  }

  /** The items for some writes, unless a part of one cannot or may not be stored. */
  #toItems(writes: Write[], place?: number): Loaded[] | undefined {
    const { context } = this;
    const { core, tab, privacy, references } = context;
    const isAllowed = ({ entry: { table }, edits }: Write) =>
      privacy.allowsType(table.type) && edits.every(({ slot }) => privacy.allowsField(table, slot));
    if (!writes.every(isAllowed)) return;
    const first = place ?? core.graph.clock.now(this.queue.items.at(-1)?.stored.stamp);
    const time = core.graph.clock.timeOf(first);
    const atomic = writes[0]?.batch && { key: randomId() };
    const needsKey = this.options?.idempotencyKey && writes.some(({ kind }) => kind === 'create');
    const key = writes[0]?.key ?? (needsKey ? keyFor(writes[0] as Write) : undefined);
    try {
      return writes.map((write, at) => {
        const { signal: _, ...given } = write.options;
        const options = storeOptions(context, given, this.options?.headers);
        const record = references.to(write.entry);
        const stored = {
          stamp: first + at * STEP,
          time: time === first ? undefined : time,
          tab,
          kind: 'update',
          record,
          edits: [],
          options,
          atomic,
          state: 'direct',
        } as const;
        write.key = key;
        const item: Loaded = {
          key: WRITE + randomId(),
          stored: { ...stored, edits: [] },
          write,
          rest: [],
          options: given,
          isBusy: true,
        };
        item.stored = toRow(context, item);
        item.source = JSON.stringify(item.stored.edits);
        return item;
      });
    } catch {
      return;
    }
  }

  async #hold(items: Loaded[]): Promise<void> {
    const { context, queue, drain } = this;
    const { disk } = context;
    const writes = items.map(({ write }) => write);
    const { session } = writes[0] as Write;
    // A full disk stops only the writes that depend on it.
    const store = async () => {
      try {
        await disk.save();
        if (!disk.isOpen) refuse('The storage was closed, so the write was not queued.', 'storage');
      } catch (error) {
        return error;
      }
    };
    for (const item of items) queue.add(item);
    let fault: unknown;
    if (this.#mayGoFirst(items)) {
      for (const item of items) freeze(queue, item);
      const heldAt = context.core.graph.now();
      fault = await store();
      for (const item of fault ? [] : items) item.heldAt = heldAt;
      // Another tab may have queued an older write, whose news is still on its way.
      if (!fault) await this.loader.loadWrites().catch(() => {});
      await confirmHeld(context, items)?.catch(() => {});
    }
    session.check();
    if (items[0]?.isTakenOver) return this.#follow(items);
    if (!this.#mayGoFirst(items)) {
      for (const item of items) queue.update(item, { state: 'waiting', sender: undefined });
      fault = await store();
      session.check();
      if (fault) throw fault;
      for (const write of writes) write.frozen = undefined;
      return this.#enqueue(items);
    }
    try {
      await send(writes);
    } catch (error) {
      session.check();
      if (items[0]?.isTakenOver) return this.#follow(items);
      drain.hear(error);
      const { applied, retry } = verdictOf(error);
      // A create that `pending` lists as refused must not stay so once it may have arrived.
      const isListed = (item: Loaded) =>
        !isRepeatable(item.write) && queue.at(entryOf(item)).some(isRefused);
      const isKept = retry === 'later' || (applied !== 'no' && items.some(isListed));
      if (fault || this.isClosed || !isKept) throw error;
      this.#enqueue(items, error);
      if (retry !== 'later' && writes[0]?.state !== 'waiting') throw error;
    }
    // If this fails the row still says "direct", which the next start takes as good as queued.
    await store();
  }

  /** Writes that another tab has taken over count as queued, and are from now on as the disk has them. */
  #follow(items: Loaded[]): Promise<void> {
    this.#enqueue(items);
    return this.loader.loadWrites().catch(() => {});
  }

  #mayGoFirst(items: Loaded[]): boolean {
    const { context, queue } = this;
    const [first] = items;
    const own = new Set(items.map(entryOf));
    const waits = (item: Loaded) =>
      newTargets(context, item).some((target) => !own.has(target) || !item.write.batch) ||
      (this.drain.isInDoubt && !isRepeatable(item.write, true)) ||
      // If a create is refused again, the writes behind it may put it right.
      queue.at(entryOf(item)).some(({ write }) => write.isQueued);
    if (isOffline() || items.some(waits)) return false;
    const isHeld = (item: Item) => isDirect(item) && !items.includes(item as Loaded);
    return readyItems(context, queue, isHeld, first)[0] === first;
  }

  #enqueue(items: Loaded[], error?: unknown): void {
    this.context.core.graph.batch(() => {
      for (const { write, stored, options } of items) {
        write.options = options ?? write.options;
        transition(write, { type: 'queue', place: stored.stamp });
      }
      if (error) this.drain.recordFailure(items, error);
      for (const item of items) item.isBusy = false;
      this.queue.tell();
    });
  }
}

/** A create that the app repeats unchanged keeps the key of the try that may have arrived. */
function keyFor(write: Write): string {
  const { key, frozen } = unsettledCreate(write.entry) ?? {};
  return key && frozen && isEqual(frozen, bodyOf(write, key)) ? key : randomId();
}

/** A write goes ahead of older ones, so what overrules those has to follow them as a write of its own. */
function splitLate(write: Write): Write[] {
  const links = write.edits.filter((edit) => !edit.refusal && contradictsSome(edit, isQueuedEdit));
  const values = write.edits.filter(
    (edit) =>
      edit.wire &&
      edit.slot.name &&
      !edit.refusal &&
      rivalEdits(edit, SENT).some(([rival]) => isQueuedEdit(rival)),
  );
  if (!links.length && !values.length) return [];
  const late = {
    ...toWrite({ entry: write.entry, options: write.options, draft: write.draft }, 'update'),
    key: undefined,
  };
  write.entry.table.graph.write(() => {
    write.edits = write.edits.filter((edit) => !links.includes(edit));
    for (const edit of links) alterEdit(edit, { write: late });
    // A create needs all its values, so these go twice.
    late.edits = [...links, ...values.map((edit) => fileEdit({ ...edit, write: late }))];
  });
  return [late];
}

function isQueuedEdit({ write }: Edit): boolean {
  return !!write?.isQueued;
}
