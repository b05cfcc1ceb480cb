import { Collection, JsonApiError } from 'jsonapi-live';
import { conditionsOf, type Dialect, generic, type WireCondition } from 'jsonapi-live/dialects';

function refuse({ op, path }: WireCondition): never {
  throw new JsonApiError('query', `This server cannot take that "${op}" on "${path.join('.')}".`);
}

/**
 * Fortune's dialect. Filters take equality, lists, inclusive bounds and `isNull`, on own fields.
 * The server casts an id in a filter to a number, so one on a relationship misses ids such as '1'.
 */
export const fortuneDialect: Dialect = {
  ...generic({ paging: 'offset' }),
  keyCase: 'kebab',
  several: 'path',
  filter: (filter) =>
    conditionsOf(filter).map((condition) => {
      const { op, path, values } = condition;
      const name = `filter[${path.join('.')}]`;
      const [first, second] = values;
      if (op === 'eq' || op === 'in') return { [name]: values };
      if (op === 'gte') return { [`${name}[min]`]: first };
      if (op === 'lte') return { [`${name}[max]`]: first };
      if (op === 'between') return { [`${name}[min]`]: first, [`${name}[max]`]: second };
      if (op === 'isNull') return { [`${name}[exists]`]: !first };
      return refuse(condition);
    }),
};

const SIGNS: Record<string, string> = { eq: '', in: '', gt: '>', lt: '<', contains: ':' };

/** jsonapi-server's dialect. A sign before a value is its operator; `contains` ignores case. */
export const jsonapiServerDialect: Dialect = {
  ...generic({ paging: 'offset' }),
  toMany: 'each',
  filter: (filter) =>
    conditionsOf(filter).map((condition) => {
      const { op, path, values } = condition;
      const sign = SIGNS[op] ?? refuse(condition);
      const hasSign = !sign && values.some((value) => /^[<>~:]/.test(`${value}`));
      if (hasSign || path.length > 1) refuse(condition);
      return { [`filter[${path[0]}]`]: values.map((value) => sign + value) };
    }),
};

/** A request as `answeringStore` saw it. */
export interface Seen {
  /** Its method and decoded URL, below the host. */
  line: string;
  search: URLSearchParams;
  headers: Headers;
  // biome-ignore lint/suspicious/noExplicitAny: a test reads whatever it expects there.
  body: any;
}

/** A store whose server answers with a document, a `Response`, or else 204. */
export function answeringStore(dialect: Dialect, answer: (seen: Seen) => unknown, options = {}) {
  const seen: Seen[] = [];
  const warnings: string[] = [];
  const store = new Collection({
    baseUrl: 'https://api.example.com',
    dialect,
    retry: false,
    onWarning: (message) => warnings.push(message),
    async fetch(request) {
      const { pathname, search, searchParams } = new URL(request.url);
      const text = await request.text();
      const one = {
        line: `${request.method} ${decodeURIComponent(pathname + search)}`,
        search: searchParams,
        headers: request.headers,
        body: text && JSON.parse(text),
      };
      seen.push(one);
      const given = answer(one);
      if (given instanceof Response) return given;
      return given ? Response.json(given) : new Response(null, { status: 204 });
    },
    ...options,
  });
  return { store, seen, warnings, lines: () => seen.map(({ line }) => line) };
}
