import type {
  ErrorObject,
  IdentifierObject,
  JsonApiDocument,
  RelationshipObject,
} from '@jsonapi-live/document';
import type { KeyCase } from '@jsonapi-live/schema';
import type { DateUse, DialectHost, Operation, RequestContext } from './context';
import type { QueryDescription } from './description';
import type { Extent, LinkageOrigin } from './extent';
import type { Condition, FilterNode } from './filter';
import type { Address, PageInfo } from './routes';

/** Query parameters, not yet encoded. Objects nest as `a[b]`; `null` and `undefined` are left out. */
export type Params = Readonly<Record<string, unknown>>;

/** A value that a URL can hold. */
export type Scalar = string | number | boolean;

/** A condition as a dialect gets it: its path holds wire keys, and its values are wire values. */
export interface WireCondition extends Condition<Scalar> {
  /** What each step of the path is, where the schema or the value says. */
  readonly kinds: readonly ('attribute' | 'one' | 'many' | undefined)[];
}

/** A filter as a dialect gets it. No group or list in it is empty. */
export type WireFilter = FilterNode<WireCondition>;

/** A relationship whose edits are about to be sent. */
export interface SavedRelationship {
  /** The type of its owner. */
  type: string;
  key: string;
  kind: 'one' | 'many';
  /** Its members on the server, as far as they are known. */
  members: IdentifierObject[];
  /** Whether the server listed a member that has been deleted since. */
  hasDeleted: boolean;
}

/** Linkage is sent in a `resource`, or to a relationship's endpoint to make one of three changes. */
export type LinkageUse = 'resource' | 'add' | 'remove' | 'replace';

/** The parts of a path below the API's root. Each is encoded, and is empty or starts with a slash. */
export interface PathParts {
  parents: string;
  collection: string;
  id: string;
  /** The relationship or custom endpoint. */
  rest: string;
}

/**
 * How one server departs from the defaults. Every member is optional. The store always gives a
 * member its `context` or `operation`; another dialect that calls the member may not.
 */
export interface Dialect {
  /** The API's root, for a server that has the language in its path. */
  root?(baseUrl: string, locale: string | undefined, context?: RequestContext): string;
  /** The path of a type, not yet encoded. A resource's own `path` wins. */
  path?(type: string): string;
  /** The text that stands for an id in a path, not yet encoded. */
  id?(id: string, type: string): string;
  /** Puts a path together. By default its parts are joined in order. */
  route?(
    parts: PathParts,
    address: Address,
    locale: string | undefined,
    operation?: Operation,
  ): string;
  /** Sees each query before it is written. It returns the query to write, or throws. */
  query?(
    query: QueryDescription,
    type: string | undefined,
    context: RequestContext,
  ): QueryDescription;
  /** Writes a filter, or throws if the server cannot express it. A list may not repeat a name. */
  filter?(
    filter: WireFilter,
    type: string | undefined,
    context?: RequestContext,
  ): Params | readonly Params[];
  /** Writes a date in a filter or a resource, in place of its ISO form. */
  date?(date: Date, use: DateUse, store?: DialectHost): string | number;
  /** Writes the `page` option, which by default becomes `page[key]` for each key. */
  page?(page: NonNullable<QueryDescription['page']>): Params;
  /** Writes the include paths, given in wire keys. */
  include?(paths: readonly string[]): Params;
  /** Writes one type's sparse fieldset, given in wire keys. */
  fields?(type: string, keys: readonly string[]): Params;
  /** Writes a list as names and values, not yet encoded. By default commas join it. */
  list?(name: string, items: readonly string[]): readonly (readonly [string, string])[];
  /** Parameters for every URL that the store builds, such as the language. */
  params?(locale: string | undefined): Params;
  /** How to read several ids at once: with a query (a filter on `id` by default), as `/1,2`, or not. */
  several?: ((ids: readonly string[]) => QueryDescription) | 'path' | false;
  /** The next page, as a link or as parameters to change in `url`; `undefined` on the last. */
  next?(document: JsonApiDocument, url: string): string | Params | undefined;
  /** The totals that a response gives. A page count is worked out if it can be. */
  pageInfo?(document: JsonApiDocument, url: string): PageInfo;
  /** The media type of requests and responses. */
  mediaType?: string;
  /** Reads the body of a failure, or returns `undefined` to have it read as usual. */
  readErrors?(body: unknown): ErrorObject[] | undefined;
  /**
   * The field that an error is about, by key or name, alone or with the steps into its value. `null`
   * is the record as a whole, and `undefined` leaves it to the error's pointer.
   */
  fieldOf?(error: ErrorObject): string | readonly string[] | null | undefined;
  /** Where a reload or a relationship's load goes, given its link and the URL that brought it. */
  readUrl?(link: string, source: string | undefined): string;
  /** Where a write goes, given the absolute `self` link of its resource or relationship. */
  writeUrl?(self: string, context?: RequestContext): string;
  /** A `self` link can die while its resource lives, so a write that gets a 404 tries the built URL. */
  staleLinks?: boolean;
  /** `false` for a server that refuses `If-Match`. A locked write then reads its record first. */
  ifMatch?: boolean;
  /**
   * Whether a relationship can be written at its own endpoint. By default `save` believes it of a
   * to-many with a `self` link, and `saveRelationship` of any relationship.
   */
  hasEndpoint?(relationship: SavedRelationship): boolean | undefined;
  /** The identifiers that a write sends. A member that is left out of the whole is dropped. */
  linkage?(identifiers: IdentifierObject[], use: LinkageUse): IdentifierObject[];
  /** How to-many edits are sent: as differences, as the whole list, or one identifier a request. */
  toMany?: 'difference' | 'replace' | 'each';
  /**
   * For a server that adds the linkage in a PATCH to what it has: the identifier that unlinks a
   * member. With it, every relationship is saved as differences, in the resource's own request.
   */
  unlinked?(identifier: IdentifierObject): object;
  /** Where Atomic Operations go, below the API's root. */
  atomicPath?: string;
  /** Whether an id names something that can be read. */
  isFetchable?(id: string): boolean;
  /** Whether the server may have cut a relationship's linkage short. */
  isPartial?(relationship: RelationshipObject): boolean;
  /** How much of a relationship some linkage lists, or `undefined` to have it judged as usual. */
  extent?(relationship: RelationshipObject, origin: LinkageOrigin): Extent | undefined;
  /** The key case of a store that names none. */
  keyCase?: KeyCase;
  /** The length at which a read of several ids is split. */
  maxUrlLength?: number;
}
