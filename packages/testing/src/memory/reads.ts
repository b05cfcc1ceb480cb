import {
  getOwn,
  type Identifier,
  isObject,
  type JsonApiDocument,
  toList,
} from '@jsonapi-live/document';
import { createOrder, createPredicate, pageWindow } from '@jsonapi-live/query';
import {
  fault,
  isWindowKey,
  type ParsedQuery,
  parentLink,
  type Read,
  reject,
  relationshipOf,
  type SerializeOptions,
  serialize,
  targetsOf,
} from '@jsonapi-live/server';
import { type Database, membersOf, type Stored } from './database';
import type { Behaviour } from './options';
import { toRow } from './rows';

/** The resource with this identity, or a 404. */
export function requireStored(
  database: Database,
  { type, id }: Identifier,
  at?: Parameters<typeof fault>[2],
) {
  return database.find(type, id) ?? reject(fault(404, `There is no ${type} ${id}.`, at));
}

/** Answers reads, and writes the documents that answer writes. */
export class Reader {
  constructor(
    private readonly database: Database,
    private readonly behaviour: Behaviour,
  ) {}

  read(
    read: Read,
    query: ParsedQuery,
    url: string,
  ): { document: JsonApiDocument; subject?: Stored } {
    const { database } = this;
    const parent = read.under.map((each) => requireStored(database, each)).at(-1);
    if (read.kind === 'list') {
      const all = database.findAll(read.type).filter((each) => !parent || isUnder(each, parent));
      const { items, paging } = this.select(all, query);
      return { document: this.write(read.type, items.map(toRow), { ...query, ...paging, url }) };
    }
    const subject = requireStored(database, read);
    if (parent && !isUnder(subject, parent)) {
      reject(fault(404, `${read.type} ${read.id} is not under ${parent.type} ${parent.id}.`));
    }
    if (read.kind === 'read')
      return { document: this.present(subject, { ...query, url }), subject };

    const { field, name } = relationshipOf(subject.served, read.relationship);
    const members = membersOf(subject, name);
    const isList = field.kind === 'many';
    const { items, paging } = isList ? this.select(members, query) : { items: members };
    const options = { ...query, ...paging, url };
    if (read.kind === 'related') {
      const types = targetsOf(database.api, field).map(({ type }) => type);
      const rows = items.map(toRow);
      return { document: this.write(types, isList ? rows : (rows[0] ?? null), options) };
    }
    const shown = new Map(items.map((item) => [item, subject.members.get(name)?.get(item)]));
    const owner = { ...subject, members: new Map([[name, shown]]) };
    return { document: this.present(owner, { ...options, relationship: name }), subject };
  }

  /** The document of one resource. */
  present(stored: Stored, options: SerializeOptions): JsonApiDocument {
    return this.write(stored.type, toRow(stored), options);
  }

  private write(
    type: string | string[],
    data: Identifier | Identifier[] | null,
    options: SerializeOptions,
  ) {
    const find = (type: string, id: string) => {
      const stored = this.database.find(type, id);
      return stored && toRow(stored);
    };
    return serialize(this.database.api, type, data, {
      ...options,
      find,
      linkage: this.behaviour.linkage,
    });
  }

  private select(all: Stored[], { filter, sort, page: asked }: ParsedQuery) {
    for (const key of Object.keys(asked ?? {})) {
      if (isWindowKey(key)) continue;
      reject(
        fault(400, 'Page by size and number, or by offset and limit.', {
          parameter: `page[${key}]`,
        }),
      );
    }
    const { pageSize } = this.behaviour;
    const hasSize = asked?.size !== undefined || asked?.limit !== undefined;
    const sizeKey = asked?.offset === undefined ? 'size' : 'limit';
    const page = pageSize && !hasSize ? { ...asked, [sizeKey]: pageSize } : asked;

    const order = createOrder(sort, valuesAt);
    const sorted = all
      .filter(createPredicate(filter, valuesAt))
      .map((item) => ({ item, key: order.keyOf(item) }))
      .sort((a, b) => order.compare(a.key, b.key));
    const { offset, limit } = pageWindow(page);
    const items = sorted.slice(offset, offset + limit).map(({ item }) => item);
    return { items, paging: { page, total: sorted.length } };
  }
}

function isUnder(child: Stored, parent: Stored): boolean {
  const link = parentLink(child.served, parent.type);
  if (link) return membersOf(child, link.name).includes(parent);
  return [...parent.members.values()].some((members) => members.has(child));
}

/** The values at a path of names. A related resource at the end stands for its id. */
function valuesAt(stored: Stored, [name = '', ...rest]: readonly string[]): unknown[] {
  const field = stored.served.model.fields.get(name);
  if (!field) return name === 'id' ? [stored.id] : [];
  if (field.kind !== 'attribute') {
    return membersOf(stored, name).flatMap((to) => (rest.length ? valuesAt(to, rest) : to.id));
  }
  let values = toList(stored.attributes.get(name));
  for (const step of rest) {
    values = values.flatMap((value) => (isObject(value) ? toList(getOwn(value, step)) : []));
  }
  return [...values];
}
