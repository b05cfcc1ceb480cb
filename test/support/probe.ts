import { Collection } from 'jsonapi-live';
import { expect, onTestFinished } from 'vitest';
import { blogSeed } from './blog-seed';
import { cli } from './cli';
import { load } from './generated';
import { serve } from './socket-server';

/** Runs the probe command, which must succeed, and opens stores with the module as it is printed. */
export async function probe(...args) {
  const { stdout, stderr, exitCode } = await cli(['probe', ...args]);
  expect(exitCode, stderr).toBe(0);
  const { baseUrl, resources, dialect } = load(stdout);
  const open = (options = {}) => new Collection({ baseUrl, resources, dialect, ...options });
  return { source: stdout, notes: stderr, baseUrl, resources, open };
}

/** Serves what a function returns for each URL until the test ends: a `Response`, a document, or a 404. */
export async function serveAnswers(answer) {
  const requests = [];
  const server = await serve(async (request, response) => {
    const url = new URL(`${server.baseUrl}${request.url}`);
    const { method, headers } = request;
    requests.push({ method, url, headers });
    const body = Buffer.concat(await request.toArray());
    const given = await answer(
      url,
      new Request(url, { method, headers, body: body.length ? body : null }),
    );
    const sent =
      given instanceof Response
        ? given
        : Response.json(given ?? { errors: [{ status: '404' }] }, { status: given ? 200 : 404 });
    response.writeHead(sent.status, Object.fromEntries(sent.headers)).end(await sent.text());
  });
  onTestFinished(() => server.close());
  return { origin: server.baseUrl, requests };
}

const TESTS = {
  eq: (value, [first]) => `${value}` === first,
  in: (value, values) => values.includes(`${value}`),
  notIn: (value, values) => !values.includes(`${value}`),
  gt: (value, [first]) => value > Number(first),
  gte: (value, [first]) => value >= Number(first),
  contains: (value, [first]) => `${value}`.includes(first),
};

/** Whether a row meets a filter as `filter-readers` gives it. One that is not understood is ignored. */
function meets(row, { field, op, values, of }) {
  if (of)
    return op === 'or'
      ? of.some((each) => meets(row, each))
      : of.every((each) => meets(row, each)) === (op === 'and');
  return !(field in row) || !TESTS[op] || TESTS[op](row[field], values);
}

/**
 * The blog's articles at one path, from a server that ignores every parameter it does not know.
 * `read` takes its filters apart, `pageKeys` name its paging, and `extra` adds top-level members.
 */
export function serveArticles(habits) {
  const { type = 'articles', path = '/api/articles', read, pageSize = 5, length = 12 } = habits;
  const { pageKeys = { number: 'page[number]', size: 'page[size]' }, hasLinks = true } = habits;
  const rows = blogSeed()
    .articles.slice(0, length)
    .map(({ id, title, views }) => ({ id, title, views }));
  return serveAnswers((url) => {
    if (url.pathname !== path) return;
    const search = url.searchParams;
    const filter = new URLSearchParams([...search].filter(([name]) => name.startsWith('filter')));
    const refusal = habits.refuse?.(filter);
    if (refusal) return Response.json({ errors: [refusal] }, { status: 400 });
    const found = rows.filter((row) => !read || !filter.size || meets(row, read(filter)));
    const size = Number(search.get(pageKeys.size) ?? pageSize);
    const number = Number(search.get(pageKeys.number) ?? 1);
    const start = Number(
      search.get(pageKeys.offset ?? pageKeys.cursor)?.replace('c', '') ?? (number - 1) * size,
    );
    const end = start + size;
    const next = new URL(url);
    if (pageKeys.number) next.searchParams.set(pageKeys.number, `${number + 1}`);
    else
      next.searchParams.set(
        pageKeys.offset ?? pageKeys.cursor,
        `${pageKeys.cursor ? 'c' : ''}${end}`,
      );
    const cursor = end < found.length ? `c${end}` : null;
    return {
      data: found.slice(start, end).map(({ id, ...attributes }) => ({ type, id, attributes })),
      ...(hasLinks && { links: { next: cursor && next.href } }),
      ...habits.extra?.({ total: found.length, cursor }),
    };
  });
}
