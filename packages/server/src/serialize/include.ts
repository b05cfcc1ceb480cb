import {
  getOwn,
  type RelationshipObject,
  type ResourceObject,
  refuse,
  setOwn,
} from '@jsonapi-live/document';
import type { RelationshipModel } from '@jsonapi-live/schema';
import { type Api, type Keyed, type ServedType, targetsOf } from '../api';
import { idOf, isRow, memberType, readLinkage, type Source, stateOf, toMembers } from './rows';
import type { Layout, Writer } from './writer';

/** Include paths with their common beginnings shared, by relationship name. */
type IncludeTree = Map<string, IncludeTree>;

/** The rows that one step of an include path has reached. */
export type Level = Map<Source, Layout>;

/** Gives the row for an identifier, if there is one. */
export type Find = (type: string, id: string) => object | null | undefined;

/** Reads include paths, refusing a name that none of the types at its place has. */
export function toIncludeTree(api: Api, roots: ServedType[], paths: readonly string[]) {
  const tree: IncludeTree = new Map();
  for (const path of paths) {
    let [node, types] = [tree, roots];
    for (const name of path.split('.')) {
      const found = types.flatMap((type) => type.relationships.filter((to) => to.name === name));
      if (!found.length) refuse(`Cannot include "${path}": "${name}" is no relationship.`, 'query');
      types = [...new Set(found.flatMap(({ field }) => targetsOf(api, field)))];
      const child: IncludeTree = node.get(name) ?? new Map();
      node.set(name, child);
      node = child;
    }
  }
  return tree;
}

/** Follows include paths a level at a time: a row is visited once a step, so cycles end. */
export class Includer {
  private readonly found = new Map<Layout, Map<string, Source | undefined>>();

  constructor(
    private readonly writer: Writer,
    private readonly find: Find | undefined,
  ) {}

  include(level: Level, tree: IncludeTree): void {
    for (const [name, rest] of tree) {
      const next: Level = new Map();
      for (const [row, layout] of level) {
        const relationship = layout.served.relationships.find((to) => to.name === name);
        const value = relationship && readLinkage(row, relationship.field);
        if (!relationship || value === undefined) continue;
        this.link(layout, row, relationship, value);
        const records = stateOf(row)?.get(name);
        const members = toMembers(records ?? value, relationship.field, layout.served.type);
        for (const member of members) {
          this.visit(
            member,
            memberType(member, relationship.field, layout.served.type),
            next,
            rest,
          );
        }
      }
      if (next.size) this.include(next, rest);
    }
  }

  private visit(member: unknown, type: string, next: Level, rest: IncludeTree): void {
    if (!this.writer.api.types.has(type)) return;
    const layout = this.writer.layout(type);
    const row = isRow(member, layout.served) ? member : this.lookUp(layout, idOf(member, type));
    if (!row) return;
    this.writer.write(layout, row);
    if (rest.size) next.set(row, layout);
  }

  /** Asks once for each identifier, so that a `find` that copies its rows cannot multiply them. */
  private lookUp(layout: Layout, id: string): Source | undefined {
    if (!this.find) return;
    const rows = this.found.get(layout) ?? new Map<string, Source | undefined>();
    this.found.set(layout, rows);
    if (!rows.has(id)) rows.set(id, (this.find(layout.served.type, id) ?? undefined) as Source);
    return rows.get(id);
  }

  /** What is included must be linked, though the row first seen with this id may not have said so. */
  private link(layout: Layout, row: Source, to: Keyed<RelationshipModel>, value: unknown): void {
    const { type } = layout.served;
    const resource: ResourceObject | undefined = layout.written.get(idOf(row, type));
    const written: RelationshipObject | undefined = getOwn(resource?.relationships, to.key);
    if (!resource || written?.data !== undefined) return;
    if (!layout.relationships.some(({ name }) => name === to.name)) return;
    resource.relationships ??= {};
    const data = this.writer.linkage(value, to.field, type);
    setOwn(resource.relationships, to.key, { ...written, data });
  }
}
