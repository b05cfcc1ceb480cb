import { fail, mismatch, type Result, succeed } from '@jsonapi-live/codec';
import {
  type Entry,
  LOADED,
  membersAt,
  NEW,
  SERVER,
  type Slot,
  type Table,
  wireValue,
} from '@jsonapi-live/graph';
import type { Target } from './level';

/**
 * The text that stands for some identifying values, such as `shop=3&sku=A-1`. It is also the id of
 * a record whose row had none, so it must stay the same from one version to the next.
 */
export function identityOf(slots: readonly Slot[], parts: readonly (string | null)[]): string {
  const quote = (text: string) => text.replace(/[%&=]/g, encodeURIComponent);
  const pairs = slots.map(({ name }, index) => {
    const part = parts[index];
    return part == null ? quote(name) : `${quote(name)}=${quote(part)}`;
  });
  return pairs.join('&');
}

/** One attribute's part of an identity. Two spellings of one value, such as a date, give the same. */
export function attributePart({ attribute }: Slot, wire: unknown): Result<string | null> {
  if (wire === undefined) return fail('is missing, and the row is matched by it');
  const decoded = attribute?.decode(wire) ?? succeed(wire);
  if (!decoded.ok) return decoded;
  const written = attribute?.present(decoded.value);
  // A one-way codec cannot write its value, and hands it back as it is.
  const value = written?.ok && typeof written.value !== 'object' ? written.value : wire;
  if (value == null || decoded.value === null) return succeed(null);
  if (value instanceof Date) return succeed(value.toJSON());
  return typeof value === 'object'
    ? mismatch('text, a number or a boolean, to be matched by', value)
    : succeed(`${value}`);
}

/** One to-one's part of an identity. */
export function targetPart(target: Pick<Entry, 'table' | 'id'> | undefined): string | null {
  return target ? `${target.table.type}:${target.id}` : null;
}

/** Finds the records of one type by some of their fields, in constant time after one pass. */
class Index {
  readonly #ids = new Map<string, string>();
  readonly #identities = new Map<string, string>();

  constructor(table: Table, slots: readonly Slot[]) {
    for (const entry of table.list.peek()) {
      const parts =
        entry.state === LOADED ? slots.map((slot) => storedPart(entry, slot)) : [undefined];
      if (parts.includes(undefined)) continue;
      const identity = identityOf(slots, parts as (string | null)[]);
      if (!this.#ids.has(identity)) this.set(identity, entry.id as string);
    }
  }

  get(identity: string): string | undefined {
    return this.#ids.get(identity);
  }

  /** Notes a record's identity, in place of any that it had. */
  set(identity: string, id: string): void {
    const old = this.#identities.get(id);
    if (old === identity) return;
    if (old !== undefined && this.#ids.get(old) === id) this.#ids.delete(old);
    this.#ids.set(identity, id);
    this.#identities.set(id, identity);
  }
}

/** From the server layer: an unsaved edit must not change which row a record belongs to. */
function storedPart(entry: Entry, slot: Slot): string | null | undefined {
  if (slot.isRelationship) {
    const members = membersAt(entry, slot, SERVER);
    return members && targetPart(members[0]?.entry);
  }
  const part = attributePart(slot, wireValue(entry, slot));
  return part.ok ? part.value : undefined;
}

/** The records of one type that rows have named so far, and the ways to find them. */
export class Directory {
  readonly targets = new Map<string, Target>();
  readonly #table: Table;
  readonly #indexes = new Map<string, Index>();
  readonly #indexOfSlots = new Map<readonly Slot[], Index>();

  constructor(table: Table) {
    this.#table = table;
  }

  target(id: string): Target {
    let target = this.targets.get(id);
    if (!target) {
      const table = this.#table;
      target = { table, id, wasLoaded: table.find(id)?.state === LOADED, isPlanned: false };
      this.targets.set(id, target);
    }
    return target;
  }

  /** Whether a record has this id, or will have it. */
  has(id: string): boolean {
    const state = this.#table.find(id)?.state;
    return state === LOADED || state === NEW || !!this.targets.get(id)?.isPlanned;
  }

  /** The id itself, or the first numbered form of it that no record has. */
  freeId(id: string): string {
    let free = id;
    for (let count = 2; this.has(free); count++) free = `${id}&${count}`;
    return free;
  }

  /** Levels that match by the same fields share an index, and so find each other's rows. */
  index(slots: readonly Slot[]): Index {
    let index = this.#indexOfSlots.get(slots);
    if (!index) {
      const names = identityOf(slots, []);
      index = this.#indexes.get(names) ?? new Index(this.#table, slots);
      this.#indexes.set(names, index);
      this.#indexOfSlots.set(slots, index);
    }
    return index;
  }
}
