import type { JsonApiDocument, RelationshipObject, ResourceObject } from '@jsonapi-live/document';

/**
 * How much of a relationship some linkage lists: all of it, its first members, or some of them.
 * Only the whole can drop a member or empty a to-one.
 */
export type Extent = 'whole' | 'start' | 'part';

/** Where some linkage came from. */
export interface LinkageOrigin {
  /**
   * A resource in the answer to a `read` or a `write`, or in a document that was given to `sync`
   * (a `push`); or the primary data of the relationship's own `endpoint` or of its `related` link.
   */
  via: 'read' | 'write' | 'push' | 'endpoint' | 'related';
  /** The query parameters of the request. A push has none. */
  params: URLSearchParams;
  document: JsonApiDocument;
  /** The relationship's owner. Where the linkage is the primary data, only its identity and that relationship's links. */
  resource: ResourceObject;
  /** The relationship's wire key. */
  key: string;
  /** The types that it points at, as far as the schema or earlier documents have shown. */
  types: readonly string[];
}

/** Says how much some linkage lists, or returns `undefined` to have it judged as usual. */
export type ExtentPolicy = (
  relationship: RelationshipObject,
  origin: LinkageOrigin,
) => Extent | undefined;
