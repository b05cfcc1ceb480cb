import type { Identifier, JsonApiDocument } from '@jsonapi-live/document';
import type { Purpose, RequestContext } from './context';
import type { QueryDescription } from './description';

/** A place in the API. */
export interface Address {
  type: string;
  id?: string;
  /** The parents of a nested route, outermost first. */
  under?: readonly Identifier[];
  /** A relationship's own endpoint, by field name. */
  relationship?: string;
  /** A relationship's related resources, by field name. */
  related?: string;
  /** A custom endpoint below the resource or collection. */
  action?: string;
}

/** What a response says about the whole result. */
export interface PageInfo {
  total?: number;
  pageCount?: number;
  pageSize?: number;
}

/** Writes the URLs of one API, in its dialect. */
export interface Router {
  /** The API's root, with the locale where the dialect puts it in the path. */
  readonly root: string;
  url(address: Address, query?: QueryDescription, purpose?: Purpose): string;
  /** Adds a query to a URL that exists already, such as a link. */
  extend(url: string, type: string | undefined, query: QueryDescription, purpose?: Purpose): string;
  /** What a dialect is told of a request. */
  contextOf(purpose?: Purpose): RequestContext;
  /** The URL that reads several resources at once, if the dialect has one. */
  several(type: string, ids: readonly string[], query?: QueryDescription): string | undefined;
  /** Where the next page is, possibly relative to `url`, or `undefined` on the last. */
  next(document: JsonApiDocument, url: string): string | undefined;
  pageInfo(document: JsonApiDocument, url: string): PageInfo;
}
