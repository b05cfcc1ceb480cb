import { type Identifier, type IdentifierObject, refuse } from '@jsonapi-live/document';
import {
  type Cell,
  cellOf,
  defineRareFields,
  EDITED,
  type Entry,
  type HasRareFields,
  type Member,
  type Reading,
  type Slot,
} from '@jsonapi-live/graph';
import { type Core, coreOf } from './core';
import type { AnyRecord } from './options';

/** The key under which a record, and any proxy of one, gives its handle. */
export const HANDLE = /* @__PURE__ */ Symbol.for('jsonapi-live.record');

/** A draft as records see it: a layer, and the copies made for it. */
export interface DraftLayer {
  readonly layer: number;
  readonly handles: Map<Entry, Handle>;
  /** The copies that were ever edited, and a cell that counts them. */
  readonly edited: Set<Handle>;
  readonly shape?: Cell<number>;
  /** The new entries that were made in it. */
  readonly added: Set<Entry>;
  /** Called after each edit to one of its copies, inside the write. */
  onEdit?(entry: Entry): void;
}

/** What stands behind a record: one entry, as the store or one draft sees it. */
export class Handle {
  readonly origin: Entry;
  readonly record: AnyRecord;
  declare readonly draft: DraftLayer | undefined;
  declare readonly lid: string | undefined;
  /** The record's `$`, and its computed fields and methods. Both are made on first use. */
  declare state: object | undefined;
  declare extension: object | undefined;
  rare: HasRareFields['rare'];

  static {
    defineRareFields(Handle.prototype, {
      draft: undefined,
      lid: undefined,
      state: undefined,
      extension: undefined,
    });
  }

  constructor(entry: Entry, draft?: DraftLayer) {
    this.origin = entry;
    this.draft = draft;
    this.lid = entry.lid;
    this.record = new Proxy(this, this.core.behaviour.traps) as unknown as AnyRecord;
  }

  get entry(): Entry {
    return this.origin.current;
  }

  get layer(): number {
    return this.draft?.layer ?? EDITED;
  }

  get core(): Core {
    return this.origin.table.graph.host as Core;
  }

  /** Tells its draft that this copy holds edits. Call it inside a write. */
  noteEdit(): void {
    this.draft?.edited.add(this);
    this.draft?.onEdit?.(this.entry);
    this.draft?.shape?.invalidate();
  }

  /** Reads something of one field, reactively. */
  read<T>(reading: Reading<T>, slot: Slot): T {
    return cellOf(this.entry, this.layer, slot, reading).get();
  }

  /** Reads something that any change to the record may affect, reactively. */
  readWide<T>(reading: Reading<T>, slot = this.core.graph.removal): T {
    return cellOf(this.entry, this.layer, slot, reading, true).get();
  }

  /** Node's `console.log` looks here, past the proxy, and calls it with the record. */
  get [/* @__PURE__ */ Symbol.for('nodejs.util.inspect.custom')]() {
    return this.record.toJSON;
  }
}

export function handleOf(entry: Entry, draft?: DraftLayer): Handle {
  if (!draft) {
    entry.handle ??= new Handle(entry);
    return entry.handle as Handle;
  }
  const handle = draft.handles.get(entry) ?? new Handle(entry, draft);
  draft.handles.set(entry, handle);
  return handle;
}

export function recordOf(entry: Entry, draft?: DraftLayer): AnyRecord {
  return handleOf(entry, draft).record;
}

/** The records of those entries that exist. */
export function recordsOf(entries: readonly Entry[]): AnyRecord[] {
  const records: AnyRecord[] = [];
  for (const entry of entries) {
    const current = entry.current;
    if (current.exists) records.push(recordOf(current));
  }
  return records;
}

/** The handle behind a value, if it is a record. */
export function findHandle(value: unknown): Handle | undefined {
  return (value as { [HANDLE]?: Handle } | null | undefined)?.[HANDLE];
}

/** The handle behind a value that has to be a record, of one store if that is given. */
export function requireHandle(value: unknown, core?: Core): Handle {
  const handle = findHandle(value);
  if (!handle) refuse('Expected a record.');
  if (core && coreOf(handle.entry) !== core) refuse('The record belongs to another store.');
  return handle;
}

/** Whether two values are the same record, or copies or views of it. */
export function isSame(a: unknown, b: unknown): boolean {
  const entry = findHandle(a)?.entry;
  return !!entry && entry === findHandle(b)?.entry;
}

/** A member as an identifier: with its `lid` until it has an id. */
export function identifierOf({ entry, meta }: Member): IdentifierObject {
  const { table, id, lid } = entry;
  return { type: table.type, ...(id === undefined ? { lid } : { id }), ...(meta && { meta }) };
}

/** Names an entry in a message. */
export function describe({ table, id }: Entry): string {
  return id === undefined ? `A new record of ${table.type}` : `${table.type} "${id}"`;
}

/** The type and id of an entry that has to be on the server. */
export function addressOf(entry: Entry): Identifier {
  const { table, id } = entry;
  return { type: table.type, id: id ?? refuse(`${describe(entry)} has no id yet. Save it first.`) };
}
