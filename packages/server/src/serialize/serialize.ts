import {
  getOwn,
  isObject,
  type JsonApiDocument,
  type Links,
  type Meta,
  refuse,
  refuseNullOptions,
  toList,
} from '@jsonapi-live/document';
import { type QueryDescription, toNames } from '@jsonapi-live/query';
import type { CheckedPath, Schema, TypeName } from '@jsonapi-live/schema';
import { type Api, relationshipOf, requireApi, type ServedType, typeOf } from '../api';
import type { Row } from '../types';
import { originOf, rootOf, toSegment, toUrl } from '../urls';
import { type Find, Includer, type Level, toIncludeTree } from './include';
import { pageLinks } from './page-links';
import { idOf, readLinkage, type Source } from './rows';
import { Writer } from './writer';

/** What goes into a document besides its primary data. A parsed query can be spread into it. */
export interface SerializeOptions<Include extends string = string>
  extends Pick<QueryDescription, 'fields' | 'page'> {
  /** The relationship paths whose resources are included, by field name. */
  include?: Include | readonly Include[];
  /** The request's URL: the `self` link, and the start of the page links. */
  url?: string;
  /** The length of the whole list that this is a page of: gives `meta.total` and `last`. */
  total?: number;
  meta?: Meta;
  /** Top-level links, which win over those that are built. */
  links?: Links;
  /** Gives the row to include where a relationship holds only an id or an identifier. */
  find?: Find;
  /** With `'included'`, a to-many has `data` only where an include path follows it. */
  linkage?: 'always' | 'included';
  /** Writes this relationship of the one row given, as its `self` link answers. */
  relationship?: string;
  /** The `meta` of each resource. */
  resourceMeta?(row: Record<string, unknown>, type: string): Meta | undefined;
  /** Further links of each resource. */
  resourceLinks?(row: Record<string, unknown>, type: string): Links | undefined;
}

/**
 * Writes rows or records as a document. Only the fields that the schema declares are written.
 * Given several types, each row says which it is with `type`.
 */
export function serialize<
  S extends Schema,
  const Type extends TypeName<S>,
  const Include extends string = string,
>(
  api: Api<S>,
  type: Type | readonly Type[],
  data: NoInfer<Row<S, Type> | readonly Row<S, Type>[] | null>,
  options: SerializeOptions<CheckedPath<S, Type, Include, 'include'>> = {},
): JsonApiDocument {
  requireApi(api, 'serialize');
  checkOptions(options);
  const types = toList<string>(type).map((name) => typeOf(api, name));
  const writer = new Writer(api, {
    root: rootOf(api, options.url),
    fieldsOf: (served) => fieldsOf(served, types, options.fields),
    omitsToMany: options.linkage === 'included',
    resourceMeta: options.resourceMeta,
    resourceLinks: options.resourceLinks,
  });
  const level: Level = new Map();
  for (const row of toList<unknown>(data)) {
    if (!isObject(row)) refuse(`Cannot serialize ${typeof row} as ${type}: pass rows or records.`);
    level.set(row, writer.layout(rowType(row, types)));
  }
  const document: JsonApiDocument =
    options.relationship === undefined
      ? primaryResources(writer, level, Array.isArray(data))
      : primaryLinkage(writer, level, options.relationship);

  if (options.include !== undefined) {
    const count = writer.resources.length;
    const tree = toIncludeTree(api, types, toNames(options.include));
    new Includer(writer, options.find).include(level, tree);
    document.included = writer.resources.slice(count);
  }
  const links = { ...document.links, ...requestLinks(api, document, options), ...options.links };
  if (Object.keys(links).length) document.links = links;
  const { total, meta } = options;
  if (total !== undefined || meta) document.meta = total === undefined ? meta : { total, ...meta };
  return document;
}

function checkOptions(options: SerializeOptions): void {
  refuseNullOptions(options, 'serialize');
  for (const name of ['find', 'resourceMeta', 'resourceLinks'] as const) {
    if (options[name] && typeof options[name] !== 'function')
      refuse(`"${name}" must be a function.`);
  }
  // Database drivers give a count in this form.
  if (typeof options.total === 'bigint') refuse('"total" is a BigInt. Pass Number(total).');
}

function primaryResources(writer: Writer, level: Level, isList: boolean): JsonApiDocument {
  for (const [row, layout] of level) writer.write(layout, row);
  return { data: isList ? [...writer.resources] : (writer.resources[0] ?? null) };
}

function primaryLinkage(writer: Writer, level: Level, name: string): JsonApiDocument {
  const [only] = level;
  if (!only || level.size > 1) refuse(`To serialize the relationship "${name}", pass one row.`);
  const [row, layout] = only;
  const { type } = layout.served;
  const { field, key } = relationshipOf(layout.served, name);
  const value = readLinkage(row, field);
  if (value === undefined) refuse(`The row does not say what ${type}.${name} holds.`);
  const data = writer.linkage(value, field, type);
  const url = writer.urlOf(layout, idOf(row, type));
  if (!url) return { data };
  const segment = toSegment(key);
  return { data, links: { self: `${url}/relationships/${segment}`, related: `${url}/${segment}` } };
}

function rowType(row: Source, types: readonly ServedType[]): string {
  const served = types.length === 1 ? types[0] : types.find(({ type }) => type === row.type);
  if (served) return served.type;
  return refuse(`Each row needs a "type": ${types.map(({ type }) => type).join(' or ')}.`);
}

function fieldsOf(served: ServedType, primary: ServedType[], fields: SerializeOptions['fields']) {
  if (Array.isArray(fields)) return primary.includes(served) ? toNames(fields) : undefined;
  const names = getOwn(fields as Exclude<typeof fields, readonly string[]>, served.type);
  return names === undefined ? undefined : toNames(names);
}

function requestLinks(api: Api, { data }: JsonApiDocument, options: SerializeOptions): Links {
  const { url, page, total } = options;
  if (url === undefined) return {};
  const { pathname, searchParams } = toUrl(url);
  // Written again, since a link may not hold the bare brackets that clients send.
  const search = `${searchParams}`;
  const self = originOf(api, url) + pathname.replace(/^\/+/, '/') + (search && `?${search}`);
  return page && Array.isArray(data)
    ? { self, ...pageLinks(self, page, data.length, total) }
    : { self };
}
