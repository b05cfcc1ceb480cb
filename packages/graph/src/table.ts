import { refuse } from '@jsonapi-live/document';
import type { AttributeModel, RelationshipModel, TypeModel } from '@jsonapi-live/schema';
import { Cell } from './cell';
import { Entry } from './entry';
import type { Graph } from './graph';

/** `relationship` is one whose number of targets nothing has shown yet. */
type SlotKind = 'attribute' | 'one' | 'many' | 'relationship';

/** One field of one type. A name that was only asked for has a slot too, of no kind. */
export class Slot {
  readonly name: string;
  key: string;
  kind: SlotKind | undefined;
  /** Where its edge is in an entry; -1 unless it is a relationship. */
  index = -1;
  attribute: AttributeModel | undefined;
  relationship: RelationshipModel | undefined;
  /** The type of the last target seen, and the slot on that type that mirrors this one. */
  target: Table | undefined;
  inverse: Slot | undefined;
  isPolymorphic = false;
  /** It is taken for a to-many only because of lists that some servers give for a to-one too. */
  mayBeOne = false;
  /** Its targets have turned out to have no route of their own, so only its links can load them. */
  needsLink = false;
  /** Whether the wire has shown its key. Until then, another name may turn out to own that key. */
  isShown = false;
  /** Whether the server has taken a value for this attribute, and never been seen to return one. */
  isUnechoed = false;
  /** Whether this relationship has gone out as an attribute, so that it takes plain data too. */
  takesData = false;
  /** Whether a record has been found to show it as a plain property, which no member hides. */
  isProperty = false;
  /** Its value is costly to decode, or may be a default, so every read goes through a cell. */
  needsCell = false;
  /** The default of a local attribute, made once for each entry that reads it. */
  defaults: WeakMap<Entry, unknown> | undefined;

  constructor(name: string, key = name, kind?: SlotKind) {
    this.name = name;
    this.key = key;
    this.kind = kind;
  }

  get isRelationship(): boolean {
    return this.index >= 0;
  }

  /** Read-only and local fields are never dirty and never sent. */
  get isWritable(): boolean {
    return !(this.attribute?.readOnly || this.attribute?.local || this.relationship?.readOnly);
  }

  inverseOn({ table }: Entry): Slot | undefined {
    if (table !== this.target) {
      const name = this.relationship?.inverses.get(table.type);
      this.isPolymorphic = !!this.target;
      this.target = table;
      this.inverse = name === undefined ? undefined : table.slot(name);
    }
    return this.inverse;
  }
}

/** The entries of one type, and the fields that type has shown. */
export class Table {
  readonly graph: Graph;
  readonly model: TypeModel;
  readonly type: string;
  readonly byId = new Map<string, Entry>();
  /** The entries made here, by lid. */
  readonly byLid = new Map<string, Entry>();
  /** Collected entries that a program may still hold. */
  collected: Map<string, WeakRef<Entry>> | undefined;
  readonly slots = new Map<string, Slot>();
  readonly byKey = new Map<string, Slot>();
  readonly relationships: Slot[] = [];
  /** The attribute keys of the last resource, which the next one most likely repeats. */
  readonly lastKeys: string[] = [];
  /** The entries that exist, in order of arrival. */
  readonly list: Cell<Entry[]>;
  /** The numbers of parents under which the built URL of one of its resources has answered. */
  readonly routedDepths = new Set<number | undefined>();
  /** Whether a cell was read since a field last changed its kind. */
  isRead = false;
  /** Whether any entry has a cell for more than one field. Until then, a refresh visits none. */
  hasWideCells = false;
  hasWriteOnly = false;

  constructor(graph: Graph, model: TypeModel) {
    this.graph = graph;
    this.model = model;
    this.type = model.type;
    this.list = new Cell(graph, () =>
      this.entries()
        .filter((entry) => entry.exists && !entry.layer)
        .sort((a, b) => a.rank - b.rank),
    );
    for (const [name, field] of model.fields) {
      const slot = this.slot(name);
      this.setKind(slot, field.kind);
      if (field.kind === 'attribute') {
        slot.attribute = field;
        this.hasWriteOnly ||= field.writeOnly;
        slot.needsCell = field.local || /^(date|array|object|custom)$/.test(field.shape.kind);
      } else slot.relationship = field;
    }
  }

  entries(): Entry[] {
    const unnamed = [...this.byLid.values()].filter((entry) => entry.id === undefined);
    return [...this.byId.values(), ...unnamed];
  }

  find(id: string): Entry | undefined {
    const entry = this.byId.get(id);
    if (entry || !this.collected) return entry;
    const held = this.collected.get(id)?.deref();
    if (held) this.recall(held);
    return held;
  }

  /** The entry for an id: an unloaded one if this is the first time it is named. */
  entry(id: string): Entry {
    let entry = this.find(id);
    if (!entry) {
      entry = new Entry(this, id);
      this.byId.set(id, entry);
    }
    return entry;
  }

  /** Takes a collected entry back, since it is in use after all. */
  recall(entry: Entry): void {
    const { id } = entry;
    if (id === undefined || this.collected?.get(id)?.deref() !== entry) return;
    this.collected.delete(id);
    this.byId.set(id, entry);
  }

  slot(name: string): Slot {
    let slot = this.slots.get(name);
    if (!slot) {
      if (typeof name !== 'string') refuse(`Expected the name of a field of ${this.type}.`);
      slot = new Slot(name, this.model.keyOf(name));
      this.slots.set(name, slot);
    }
    return slot;
  }

  /** The slot for a key seen on the wire. */
  slotForKey(key: string): Slot {
    let slot = this.byKey.get(key);
    if (!slot) {
      slot = this.slot(this.model.nameOf(key));
      slot.key = key;
      slot.isShown = true;
      this.byKey.set(key, slot);
    }
    return slot;
  }

  /** Notes what kind of field a slot is. Knowledge only grows, and never overrides the schema. */
  setKind(slot: Slot, kind: SlotKind): void {
    const was = slot.kind;
    const order = [undefined, 'attribute', 'relationship', 'one', 'many'];
    if (kind === 'many') slot.mayBeOne = false;
    if (slot.attribute || slot.relationship || order.indexOf(kind) <= order.indexOf(was)) return;
    if (kind !== 'attribute' && !slot.isRelationship) {
      slot.index = this.relationships.push(slot) - 1;
    }
    slot.kind = kind;
    // Any entry may read differently now. A document of many new names pays for this once.
    if (this.isRead) for (const entry of this.entries()) this.graph.wake(entry);
    this.isRead = false;
    if (was === 'attribute') this.graph.host.onRelationship(this, slot);
  }
}
