import { unescape as unescapeUrl } from 'node:querystring';
import {
  DocumentError,
  isObject,
  type ResourceObject,
  readDocument,
  toList,
} from '@jsonapi-live/document';
import type { JsonSchema } from './json-schema';

/** One successful response in an OpenAPI description. */
export interface Endpoint {
  /** As the description writes it, without a closing slash. */
  path: string;
  /** The path of the collection, if this lists, creates, reads or updates its resources. */
  home?: string;
  /** What each resource of the primary data may be. */
  schemas: JsonSchema[];
  /** The resources in its examples. */
  primary: ResourceObject[];
  included: ResourceObject[];
}

const ITEM = /\/\{[^/]*\}$/;

/** The successful responses of a description. */
export function endpointsOf(root: JsonSchema): Endpoint[] {
  const paths = [...root.entries('paths')].map(([written, item]) => ({
    path: written.replace(/\/$/, ''),
    item,
  }));
  const withItems = new Set(paths.map(({ path }) => ITEM.test(path) && path.replace(ITEM, '')));
  return paths.flatMap(({ path, item }) =>
    ['get', 'post', 'patch', 'put'].flatMap((method) =>
      ['200', '201'].map((status) => {
        const response = item.at(method, 'responses', status);
        const bodies = [response, ...response.entries('content').values()];
        const data = bodies.flatMap((body) => body.at('schema').property('data'));
        const examples = bodies.flatMap(examplesOf);
        const isList =
          data.some((each) => each.all('items').length) ||
          examples.some((example) => Array.isArray(example.data));
        // A search also lists a type, but has no single resources beneath it and takes no new ones.
        const isListing = isList && (withItems.has(path) || item.all('post').length > 0);
        const isHome = ITEM.test(path)
          ? !isList && method !== 'post'
          : (method === 'get' && isListing) || (method === 'post' && status === '201');
        return {
          path,
          home: isHome ? homeOf(path) : undefined,
          schemas: data.map((each) => (each.all('items').length ? each.at('items') : each)),
          primary: examples.flatMap((example) => toList(example.data)),
          included: examples.flatMap(({ included }) => (Array.isArray(included) ? included : [])),
        };
      }),
    ),
  );
}

/** What the paths of a collection and of its items have in common, whatever their parameters' names. */
export function collectionOf(path: string): string {
  return path.replace(ITEM, '').replace(/\{[^/]*\}/g, '{}');
}

/** The path of a collection or an item as a resource's `path`, unless it is nested under another. */
export function homeOf(path: string): string | undefined {
  const home = collectionOf(path).replace(/^\//, '');
  return home && !home.includes('{') ? unescapeUrl(home) : undefined;
}

/** OpenAPI 3 wraps each of `examples` in an object with a `value`. Swagger 2 does not. */
function examplesOf(body: JsonSchema) {
  const named = [...body.entries('examples').values()];
  return [
    ...body.all('example'),
    ...body.at('schema').all('example'),
    ...named.flatMap((example) => [...example.all('value'), ...example.parts]),
  ].flatMap((example) => {
    try {
      return isObject(example) && example.data ? [readDocument(example)] : [];
    } catch (error) {
      // Examples are typed by hand, and a broken one says nothing against the rest.
      if (error instanceof DocumentError) return [];
      throw error;
    }
  });
}
