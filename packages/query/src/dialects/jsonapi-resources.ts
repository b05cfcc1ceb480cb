import { conditionsOf } from '../bracket-filter';
import type { Dialect, Params, WireCondition } from '../dialect';
import { wordFor } from './conditions';
import { jsonapiResourcesExtent } from './extents';
import { type DialectOptions, generic, type PagingOptions } from './generic';

/** The dialect of JSONAPI::Resources, for Rails. */
export function jsonapiResources(options: DialectOptions & PagingOptions = {}): Dialect {
  return {
    ...generic({ ...options, routeCase: options.routeCase ?? 'kebab' }),
    filter: (filter) => conditionsOf(filter).map(writeCondition),
    extent: jsonapiResourcesExtent,
    keyCase: 'kebab',
  };
}

function writeCondition(condition: WireCondition): Params {
  wordFor(condition, { eq: '', in: '' });
  // The server reads one line of CSV, and takes a blank one as no values.
  const cells = condition.values
    .map(String)
    .map((text) => (/^$|[\s\u0085,"]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text));
  return { [`filter[${condition.path.join('.')}]`]: cells.join() };
}
