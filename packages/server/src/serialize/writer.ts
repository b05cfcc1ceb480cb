import {
  type Identifier,
  type Links,
  type Meta,
  type RelationshipObject,
  type ResourceObject,
  setOwn,
} from '@jsonapi-live/document';
import type { AttributeModel, RelationshipModel } from '@jsonapi-live/schema';
import { type Api, isReadable, type Keyed, type ServedType, typeOf } from '../api';
import { collectionPath, isAddressable, toSegment } from '../urls';
import { encodeValue, isWireValue } from './encode';
import {
  idOf,
  memberType,
  readLinkage,
  readRow,
  type Source,
  stateOf,
  toIdentifier,
  toMembers,
} from './rows';

interface WriterOptions {
  root: string | undefined;
  fieldsOf(served: ServedType): readonly string[] | undefined;
  omitsToMany: boolean;
  resourceMeta?(row: Source, type: string): Meta | undefined;
  resourceLinks?(row: Source, type: string): Links | undefined;
}

/** What is the same for every resource of one type in a document. */
export interface Layout {
  served: ServedType;
  /** The collection's URL with a trailing slash. */
  prefix: string | undefined;
  attributes: readonly Keyed<AttributeModel>[];
  relationships: readonly (Keyed<RelationshipModel> & { self: string; related: string })[];
  written: Map<string, ResourceObject>;
}

/** Writes the resources of one document, each once. */
export class Writer {
  /** In the order written. */
  readonly resources: ResourceObject[] = [];
  private readonly layouts = new Map<string, Layout>();

  constructor(
    readonly api: Api,
    private readonly options: WriterOptions,
  ) {}

  layout(type: string): Layout {
    let layout = this.layouts.get(type);
    if (layout) return layout;
    const served = typeOf(this.api, type);
    const { root } = this.options;
    const fields = this.options.fieldsOf(served);
    const isWanted = ({ field, name }: Keyed) =>
      isReadable(field) && (!fields || fields.includes(name));
    layout = {
      served,
      prefix: root === undefined ? undefined : `${root}${collectionPath(served)}/`,
      attributes: served.attributes.filter(isWanted),
      relationships: served.relationships.filter(isWanted).map(({ field, name, key }) => {
        const related = `/${toSegment(key)}`;
        return { field, name, key, related, self: `/relationships${related}` };
      }),
      written: new Map(),
    };
    this.layouts.set(type, layout);
    return layout;
  }

  /** The resource for a row: written now, unless an earlier row had the same id. */
  write(layout: Layout, row: Source): ResourceObject {
    const { type } = layout.served;
    const id = idOf(row, type);
    let resource = layout.written.get(id);
    if (resource) return resource;

    resource = { type, id };
    const self = this.urlOf(layout, id);
    const attributes = this.attributes(layout, row, id);
    if (attributes) resource.attributes = attributes;
    const relationships = this.relationships(layout, row, self);
    if (relationships) resource.relationships = relationships;
    const links = this.options.resourceLinks?.(row, type);
    if (self) resource.links = links ? { self, ...links } : { self };
    else if (links) resource.links = links;
    const meta = this.options.resourceMeta?.(row, type);
    if (meta) resource.meta = meta;

    layout.written.set(id, resource);
    this.resources.push(resource);
    return resource;
  }

  urlOf({ prefix }: Layout, id: string): string | undefined {
    if (prefix === undefined) return;
    if (/^[\w-]+$/.test(id)) return prefix + id;
    return isAddressable(id) ? prefix + toSegment(id) : undefined;
  }

  linkage(
    value: unknown,
    field: RelationshipModel,
    owner: string,
  ): Identifier[] | Identifier | null {
    const identifiers = toMembers(value, field, owner).map((member) => {
      const type = memberType(member, field, owner);
      return toIdentifier(member, type, this.api.types.get(type));
    });
    return field.kind === 'many' ? identifiers : (identifiers[0] ?? null);
  }

  private attributes(layout: Layout, row: Source, id: string) {
    const state = stateOf(row);
    let attributes: Record<string, unknown> | undefined;
    for (const { field, name, key } of layout.attributes) {
      let value = state ? state.get(name) : readRow(row, name);
      if (value === undefined) continue;
      if (!isWireValue(field, value)) value = encodeValue(field, value, layout.served.type, id);
      attributes ??= {};
      setOwn(attributes, key, value);
    }
    return attributes;
  }

  private relationships(layout: Layout, row: Source, url: string | undefined) {
    let relationships: Record<string, RelationshipObject> | undefined;
    for (const { field, key, self, related } of layout.relationships) {
      const isOmitted = this.options.omitsToMany && field.kind === 'many';
      const value = isOmitted ? undefined : readLinkage(row, field);
      if (value === undefined && !url) continue;
      const relationship: RelationshipObject = {};
      if (url) relationship.links = { self: url + self, related: url + related };
      if (value !== undefined) relationship.data = this.linkage(value, field, layout.served.type);
      relationships ??= {};
      setOwn(relationships, key, relationship);
    }
    return relationships;
  }
}
