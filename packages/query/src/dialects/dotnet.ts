import type { Dialect, WireCondition, WireFilter } from '../dialect';
import { boundsOf, pathToId, toSelector, wordFor } from './conditions';
import { dotnetExtent } from './extents';
import { type DialectOptions, generic } from './generic';
import { withKnownKinds } from './known-fields';

const FUNCTIONS = {
  eq: 'equals',
  in: 'any',
  gt: 'greaterThan',
  gte: 'greaterOrEqual',
  lt: 'lessThan',
  lte: 'lessOrEqual',
  startsWith: 'startsWith',
  contains: 'contains',
  endsWith: 'endsWith',
};

/** How a JsonApiDotNetCore server is set up. */
export interface DotnetOptions extends DialectOptions {
  /** Its `DefaultPageSize`, at which included to-many lists are cut. 10 by default. */
  pageSize?: number;
}

/** The dialect of JsonApiDotNetCore. */
export function dotnet(options: DotnetOptions = {}): Dialect {
  const { pageSize = 10 } = options;
  return {
    ...generic({ ...options, paging: 'number' }),
    // The server refuses an atomic request that has any of the standard parameters.
    query: (query, _, { operation }) => (operation === 'atomic' ? { params: query.params } : query),
    filter: (filter, type, context) => ({ filter: write(withKnownKinds(filter, type, context)) }),
    several: (id) => ({ filter: { id }, page: { size: id.length } }),
    isPartial: ({ data }) => Array.isArray(data) && data.length >= pageSize,
    extent: dotnetExtent,
    ifMatch: false,
    atomicPath: 'operations',
  };
}

function write(filter: WireFilter): string {
  if ('members' in filter) return `${filter.op}(${filter.members.map(write)})`;
  const { op, path, kinds, values } = filter;
  const many = kinds.indexOf('many') + 1;
  if (many) return writeToMany(filter, many);
  switch (op) {
    case 'ne':
    case 'notIn':
      return `not(${write({ ...filter, op: op === 'ne' ? 'eq' : 'in' })})`;
    case 'between':
    case 'notBetween':
      return write({ op: op === 'between' ? 'and' : 'or', members: boundsOf(filter) });
    case 'isNull':
      return negateUnless(!!values[0], `equals(${toSelector(filter, path)},null)`);
    default: {
      // Older versions want at least two values for `any`.
      const name = op === 'in' && values.length < 2 ? 'equals' : wordFor(filter, FUNCTIONS);
      const constants = values.map((value) => `'${`${value}`.replaceAll("'", "''")}'`);
      return `${name}(${toSelector(filter, pathToId(filter))},${constants})`;
    }
  }
}

/** A path cannot cross a to-many: the rest of it becomes a filter on the members. */
function writeToMany(condition: WireCondition, length: number): string {
  const { op, path, kinds, values } = condition;
  const list = toSelector(condition, path.slice(0, length));
  const rest = path.slice(length);
  if (op === 'isNull' && !rest.length) return negateUnless(!values[0], `has(${list})`);
  const inner = { op, values, path: rest.length ? rest : ['id'], kinds: kinds.slice(length) };
  return `has(${list},${write(inner)})`;
}

function negateUnless(holds: boolean, expression: string): string {
  return holds ? expression : `not(${expression})`;
}
