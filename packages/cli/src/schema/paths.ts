import { unescape as unescapeUrl } from 'node:querystring';
import type { Api } from './api';
import type { JsonSchema } from './json-schema';
import type { References } from './references';
import { typeNamesOf } from './type-names';

/** Finds where each type lives in an OpenAPI description: the plain path that lists it. */
export function readPaths(api: Api, root: JsonSchema, references: References): void {
  const paths = root.entries('paths');
  const parents = new Set([...paths.keys()].map((path) => /^(.*)\/\{[^/]*\}\/?$/.exec(path)?.[1]));
  for (const [written, item] of paths) {
    const path = written.replace(/\/$/, '');
    // A search also lists a type, but has no single resources beneath it and takes no new ones.
    if (path.includes('{') || !(parents.has(path) || item.all('post').length)) continue;
    const response = item.at('get', 'responses', '200');
    const bodies = [response, ...response.entries('content').values()];
    const types = new Set(
      bodies
        .flatMap((body) => body.at('schema').property('data'))
        .flatMap((data) => typeNamesOf(data.at('items'), references)),
    );
    const [type = ''] = types;
    const known = types.size === 1 ? api.types.get(type) : undefined;
    const found = unescapeUrl(path.replace(/^\//, ''));
    if (known && (known.path === undefined || found.length < known.path.length)) known.path = found;
  }
}
