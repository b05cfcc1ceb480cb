import { type Identifier, isEqual } from '@jsonapi-live/document';
import type { RelationshipModel } from '@jsonapi-live/schema';
import { type Api, accepts, type ServedType } from '@jsonapi-live/server';

/** A relationship's members in order, each with its identifier's `meta`. A to-one has at most one. */
export type MemberMap = Map<Stored, Identifier['meta']>;

interface State {
  exists: boolean;
  /** Decoded values by name. A value is replaced, never changed. */
  attributes: Map<string, unknown>;
  members: Map<string, MemberMap>;
}

/** One resource in the server's memory. */
export interface Stored extends State {
  readonly served: ServedType;
  readonly type: string;
  readonly id: string;
  /** Rises with each change, and is never used twice: the ETag. */
  revision: number;
}

/** The server's data, with inverses kept in step. Every change happens inside `transact`. */
export class Database {
  /** A removed resource keeps its place until the commit, so that a rollback keeps the order. */
  private readonly tables = new Map<string, Map<string, Stored>>();
  /** What each resource was before this transaction first touched it. */
  private readonly journal = new Map<Stored, State>();
  private lastIds = new Map<string, number>();
  private revision = 0;

  constructor(readonly api: Api) {}

  find(type: string, id: string): Stored | undefined {
    const stored = this.tables.get(type)?.get(id);
    return stored?.exists ? stored : undefined;
  }

  findAll(type: string): Stored[] {
    return [...(this.tables.get(type)?.values() ?? [])].filter(({ exists }) => exists);
  }

  /** Makes all of the changes, or none if `change` throws. */
  transact<T>(change: () => T): T {
    const lastIds = new Map(this.lastIds);
    try {
      const result = change();
      for (const [stored, before] of this.journal) this.commit(stored, before);
      return result;
    } catch (error) {
      for (const [stored, before] of this.journal) Object.assign(stored, before);
      this.lastIds = lastIds;
      throw error;
    } finally {
      for (const { exists, type, id } of this.journal.keys()) {
        if (!exists) this.tables.get(type)?.delete(id);
      }
      this.journal.clear();
    }
  }

  /** Adds an empty resource. Ids count up from the highest seen, so none is given out again. */
  insert(served: ServedType, chosen?: string): Stored {
    const { type } = served;
    const last = this.lastIds.get(type) ?? 0;
    const id = chosen ?? `${last + 1}`;
    if (chosen === undefined || /^\d{1,15}$/.test(id)) this.lastIds.set(type, Math.max(last, +id));
    const table = this.tables.get(type) ?? new Map<string, Stored>();
    const stored = table.get(id) ?? { served, type, id, revision: 0, ...emptyState(false) };
    this.tables.set(type, table.set(id, stored));
    return Object.assign(this.touch(stored), emptyState(true));
  }

  remove(stored: Stored): void {
    for (const { field } of stored.served.relationships) this.replace(stored, field, new Map());
    // Only a scan finds what points here with no inverse.
    for (const { type, relationships } of this.api.types.values()) {
      for (const { field } of relationships) {
        if (!accepts(field, stored.type) || field.inverses.has(stored.type)) continue;
        for (const owner of this.findAll(type)) this.unlink(owner, field, stored);
      }
    }
    this.touch(stored).exists = false;
  }

  set(stored: Stored, name: string, value: unknown): void {
    const { attributes } = this.touch(stored);
    if (value === undefined) attributes.delete(name);
    else attributes.set(name, value);
  }

  replace(owner: Stored, field: RelationshipModel, members: MemberMap): void {
    for (const old of membersOf(owner, field.name)) {
      if (!members.has(old)) this.unlink(owner, field, old);
    }
    for (const [target, meta] of members) this.link(owner, field, target, meta);
    this.touch(owner).members.set(field.name, new Map(members));
  }

  link(owner: Stored, field: RelationshipModel, target: Stored, meta?: Identifier['meta']): void {
    if (owner.members.get(field.name)?.has(target)) return;
    const inverse = inverseOf(field, target);
    if (field.kind === 'one') this.replace(owner, field, new Map());
    if (inverse?.kind === 'one') this.replace(target, inverse, new Map());
    if (inverse) this.edit(target, inverse).set(owner, undefined);
    this.edit(owner, field).set(target, meta);
  }

  unlink(owner: Stored, field: RelationshipModel, target: Stored): void {
    if (!owner.members.get(field.name)?.has(target)) return;
    const inverse = inverseOf(field, target);
    if (inverse) this.edit(target, inverse).delete(owner);
    this.edit(owner, field).delete(target);
  }

  private edit(stored: Stored, { name }: RelationshipModel): MemberMap {
    const all = this.touch(stored).members;
    const members: MemberMap = all.get(name) ?? new Map();
    all.set(name, members);
    return members;
  }

  private touch(stored: Stored): Stored {
    if (this.journal.has(stored)) return stored;
    const { exists, attributes, members } = stored;
    this.journal.set(stored, { exists, attributes, members });
    stored.attributes = new Map(attributes);
    stored.members = new Map([...members].map(([name, list]) => [name, new Map(list)]));
    return stored;
  }

  private commit(stored: Stored, before: State): void {
    if (!stored.exists || isSame(stored, before)) return;
    stored.revision = ++this.revision;
    const { version, fields } = stored.served.model;
    const field = version === undefined ? undefined : fields.get(version);
    if (field?.kind !== 'attribute') return;
    const value = stored.attributes.get(field.name);
    if (!isEqual(value, before.attributes.get(field.name))) return;
    const { kind } = field.shape;
    // A date moves by a second, not to the clock's time, so that a run can be repeated.
    if (kind === 'date') stored.attributes.set(field.name, new Date(Number(value ?? 0) + 1000));
    if (kind === 'integer' || kind === 'number')
      stored.attributes.set(field.name, Number(value ?? 0) + 1);
  }
}

export function membersOf(stored: Stored, name: string): Stored[] {
  return [...(stored.members.get(name)?.keys() ?? [])];
}

function emptyState(exists: boolean): State {
  return { exists, attributes: new Map(), members: new Map() };
}

function inverseOf({ inverses }: RelationshipModel, target: Stored): RelationshipModel | undefined {
  const name = inverses.get(target.type);
  return target.served.relationships.find((to) => to.name === name)?.field;
}

function isSame(stored: Stored, before: State): boolean {
  const flatten = ({ attributes, members }: State) => [
    stored.served.attributes.map(({ name }) => attributes.get(name)),
    stored.served.relationships.map(({ name }) =>
      [...(members.get(name) ?? [])].map(([{ type, id }, meta]) => [type, id, meta]),
    ),
  ];
  return before.exists && isEqual(flatten(stored), flatten(before));
}
