import {
  getOwn,
  type Identifier,
  type IdentifierObject,
  isEqual,
  type Path,
  toList,
} from '@jsonapi-live/document';
import {
  accepts,
  fault,
  parentLink,
  reject,
  relationshipOf,
  typeOf,
  type Write,
} from '@jsonapi-live/server';
import type { Database, MemberMap, Stored } from './database';
import type { Behaviour } from './options';
import { requireStored } from './reads';
import { putRows, toRow } from './rows';

/** Carries out the writes of one request, which share their `lid`s. */
export class Transaction {
  /** The resources whose relationships `compute` changed, which the client cannot know of. */
  readonly relinked = new Set<Stored>();
  private readonly lids = new Map<string, string>();

  constructor(
    private readonly database: Database,
    private readonly behaviour: Behaviour,
  ) {}

  /** Returns the resource that was written. `at` is the place of an operation in the body. */
  apply(write: Write, at: Path = []): Stored {
    const { database } = this;
    const parent = write.under.map((each) => requireStored(database, each)).at(-1);
    const stored =
      write.kind === 'create'
        ? this.insert(write, at)
        : this.resolve(write, at.length ? at : undefined);
    if (write.kind === 'remove') {
      database.remove(stored);
      return stored;
    }
    if ('members' in write) {
      this.changeMembers(stored, write, [...at, 'data']);
      return stored;
    }
    const refusal = write.kind === 'update' && write.check(toRow(stored));
    if (refusal) reject(refusal.document.errors);
    this.assign(stored, write.values, [...at, 'data']);
    if (parent && write.kind === 'create') this.adopt(parent, stored);

    this.compute(stored, write.kind);
    return stored;
  }

  private compute(stored: Stored, kind: 'create' | 'update'): void {
    const { id, served } = stored;
    const computed = this.behaviour.compute?.(toRow(stored), kind);
    if (!computed) return;
    const before = toRow(stored);
    putRows(this.database, [[{ ...computed, id }, served]]);
    const after = toRow(stored);
    if (served.relationships.some(({ name }) => !isEqual(before[name], after[name]))) {
      this.relinked.add(stored);
    }
  }

  private insert({ type, id, lid }: Write, at: Path): Stored {
    if (id !== undefined && this.database.find(type, id)) {
      reject(fault(409, `There is a ${type} ${id} already.`, [...at, 'data', 'id']));
    }
    const stored = this.database.insert(typeOf(this.database.api, type), id);
    if (lid !== undefined) this.lids.set(JSON.stringify([type, lid]), stored.id);
    return stored;
  }

  private resolve({ type, id, lid }: IdentifierObject, at?: Path): Stored {
    const identifier = {
      type,
      id: id ?? this.lids.get(JSON.stringify([type, lid])) ?? `with the lid ${lid}`,
    };
    return requireStored(this.database, identifier, at);
  }

  private resolveAll(
    identifiers: readonly IdentifierObject[],
    isList: boolean,
    at: Path,
  ): MemberMap {
    return new Map(
      identifiers.map((each, index) => [
        this.resolve(each, isList ? [...at, index] : at),
        each.meta,
      ]),
    );
  }

  private assign(stored: Stored, values: Record<string, unknown>, at: Path): void {
    for (const { name } of stored.served.attributes) {
      if (Object.hasOwn(values, name)) this.database.set(stored, name, values[name]);
    }
    for (const { name, key, field } of stored.served.relationships) {
      const linkage = getOwn(values, name) as Identifier | Identifier[] | null | undefined;
      if (linkage === undefined) continue;
      const place = [...at, 'relationships', key, 'data'];
      this.database.replace(
        stored,
        field,
        this.resolveAll(toList(linkage), field.kind === 'many', place),
      );
    }
  }

  private changeMembers(
    stored: Stored,
    write: Extract<Write, { members: unknown }>,
    at: Path,
  ): void {
    const { database } = this;
    const { field } = relationshipOf(stored.served, write.relationship);
    // A member that no longer exists is missing already, which counts as removed.
    const isGone = ({ type, id }: IdentifierObject) =>
      write.kind === 'removeMembers' && id !== undefined && !database.find(type, id);
    const named = write.members.filter((member) => !isGone(member));
    const members = this.resolveAll(named, field.kind === 'many', at);
    if (write.kind === 'replaceMembers') database.replace(stored, field, members);
    else {
      for (const [target, meta] of members) {
        if (write.kind === 'addMembers') database.link(stored, field, target, meta);
        else database.unlink(stored, field, target);
      }
    }
  }

  /** A child with no to-one for its parent joins the parent's list instead. */
  private adopt(parent: Stored, child: Stored): void {
    if (parentLink(child.served, parent.type)) return;
    const list = parent.served.relationships.find(
      ({ field }) => field.kind === 'many' && accepts(field, child.type),
    );
    if (list) this.database.link(parent, list.field, child);
  }
}
