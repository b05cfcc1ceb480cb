import type { Identifier, Links, Meta } from '@jsonapi-live/document';
import type { EntryCell } from './cell';
import type { Doubt } from './doubts';
import type { Edit } from './edits';
import { defineRareFields, type HasRareFields } from './rare-fields';
import type { Slot, Table } from './table';

/** Something points at it, but its resource has not arrived or was evicted. */
export const UNLOADED = 0;
export const LOADED = 1;
/** Made here, and not yet known to the server. */
export const NEW = 2;
export const REMOVED = 3;
type State = typeof UNLOADED | typeof LOADED | typeof NEW | typeof REMOVED;

/** One target of a relationship, with the `meta` of its identifier. */
export interface Member {
  entry: Entry;
  meta: Meta | undefined;
}

/** The server layer of one relationship of one entry. */
export class Edge {
  rare: HasRareFields['rare'];
  /** `undefined` while the linkage is unknown. Read a list through `targetsOf`. */
  value: Entry | Entry[] | null | undefined;
  /** The identifiers' `meta`, by position. */
  declare metas: (Meta | undefined)[] | undefined;
  /** When the server last gave the whole linkage; 0 if it is partial or only inferred. */
  stamp: number;
  changedAt: number;
  /** Whether members may be missing from the list that `stamp` dates. */
  declare isCut: boolean;
  /** The stamps of members that were added or taken out one by one, since `stamp`. */
  declare memberStamps: Map<Entry, number> | undefined;
  /** Members that an inverse took out, still in `value` so that emptying a long list is linear. */
  declare dropped: Set<Entry> | undefined;
  links: Links | undefined;
  /** The URL of the response that brought the links. */
  source: string | undefined;
  declare meta: Meta | undefined;

  static {
    defineRareFields(Edge.prototype, {
      metas: undefined,
      isCut: false,
      memberStamps: undefined,
      dropped: undefined,
      meta: undefined,
    });
  }

  constructor() {
    // Not initializers: a field that starts as a number keeps its own box for each stamp.
    this.stamp = this.changedAt = 0;
  }

  get isComplete(): boolean {
    return this.stamp > 0 && !this.isCut;
  }
}

/** What the graph knows of one type and id. Plain data: nothing in it is observable. */
export class Entry {
  rare: HasRareFields['rare'];
  readonly table: Table;
  id: string | undefined;
  state: State = UNLOADED;
  /** Orders the entries of a table by arrival. */
  rank = 0;

  // The server layer.
  /** Undecoded, by wire key. */
  attributes: Record<string, unknown> | undefined;
  // The edges, by slot index. A list for the first few would cost more memory and time than they do.
  edge0: Edge | undefined;
  edge1: Edge | undefined;
  edge2: Edge | undefined;
  laterEdges: (Edge | undefined)[] | undefined;
  links: Links | undefined;
  /** The URL of the response that brought the links. */
  source: string | undefined;
  declare meta: Meta | undefined;
  /** The parents that it was last read or created under, and whether its own URL has them too. */
  declare under: readonly Identifier[] | undefined;
  declare isNested: boolean;
  /** The newest stamp, which is that of every attribute not in `stamps`. */
  stamp: number;
  declare stamps: Map<string, number> | undefined;
  loadedAt: number;
  /** The attributes that changed since `loadedAt`. */
  declare changedAt: Map<string, number> | undefined;
  declare writtenAt: number;
  /** When the server deleted it. Discarding a new record is no deletion, and leaves this alone. */
  declare removedAt: number;
  /** Read them through `doubtsOf`. */
  declare doubts: Doubt[] | undefined;
  /** The members that its to-manys had when `gc` or `evict` dropped it. See `forgotten.ts`. */
  declare forgotten: Map<Slot, [Table, string][]> | undefined;

  // The layers above it.
  /** Its own edits, and those of other entries that point at it. */
  declare edits: Map<Slot, Set<Edit>> | undefined;
  /** Only on an entry that was made here. */
  declare lid: string | undefined;
  /** Something refers to this new entry's id as the server's, so the id outlives a discard. */
  declare isNamed: boolean;
  /** When `add` or redo made it. The links that are older were made to its id, not to its record. */
  declare addedAt: number;
  /** The draft that alone sees this new entry. */
  declare layer: number | undefined;
  /** Out of sight while an optimistic removal is in flight. */
  declare isHidden: boolean;
  /** The entry that this new one turned out to be. */
  declare successor: Entry | undefined;

  // Its readers.
  /** The head of a linked list. */
  cells: EntryCell | undefined;
  /** The cells of relationships that hold it, which change when it arrives or leaves. */
  holders: EntryCell | Set<EntryCell> | undefined;
  /** The store's side of this entry: its record, and the state of its requests. */
  handle: object | undefined;
  declare status: object | undefined;

  static {
    defineRareFields(Entry.prototype, {
      meta: undefined,
      under: undefined,
      isNested: false,
      stamps: undefined,
      changedAt: undefined,
      writtenAt: 0,
      removedAt: 0,
      doubts: undefined,
      forgotten: undefined,
      edits: undefined,
      lid: undefined,
      isNamed: false,
      addedAt: 0,
      layer: undefined,
      isHidden: false,
      successor: undefined,
      status: undefined,
    });
  }

  constructor(table: Table, id: string | undefined) {
    this.table = table;
    this.id = id;
    this.stamp = this.loadedAt = 0;
  }

  /** The entry that answers for it now: itself, unless it was new and merged with a known one. */
  get current(): Entry {
    return this.successor ?? this;
  }

  /** Whether it has data and is in sight. */
  get exists(): boolean {
    return (this.state === LOADED || this.state === NEW) && !this.isHidden;
  }

  /** Whether its id stands for nothing: it was deleted, or only a discarded record had it. */
  get isVoid(): boolean {
    return this.state === REMOVED && !this.isNamed;
  }

  edge({ index }: Slot): Edge | undefined {
    if (index === 0) return this.edge0;
    if (index === 1) return this.edge1;
    return index === 2 ? this.edge2 : this.laterEdges?.[index - 3];
  }

  setEdge<T extends Edge | undefined>({ index }: Slot, edge: T): T {
    if (index === 0) this.edge0 = edge;
    else if (index === 1) this.edge1 = edge;
    else if (index === 2) this.edge2 = edge;
    else {
      this.laterEdges ??= new Array(Math.min(this.table.relationships.length - 3, 32));
      this.laterEdges[index - 3] = edge;
    }
    return edge;
  }

  ensureEdge(slot: Slot): Edge {
    return this.edge(slot) ?? this.setEdge(slot, new Edge());
  }

  clearEdges(): void {
    this.edge0 = this.edge1 = this.edge2 = this.laterEdges = undefined;
  }

  stampOf(key: string): number {
    return this.stamps?.get(key) ?? this.stamp;
  }
}
