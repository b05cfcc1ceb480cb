import { createApi, parseRequest, type Row, serialize, toResponse } from 'jsonapi-live/server';
import { resources } from './schema';

type Type = 'people' | 'articles';
type Stored = Row<typeof resources, Type> & { id: string; author?: { id: string } | null };

const api = createApi({ resources, baseUrl: '/' });

const refuse = (status: number, detail: string) =>
  toResponse({ errors: [{ status: `${status}`, detail }] });

/** A blog's API as a function from request to response. Two maps stand in for a database. */
export function createBlog() {
  const tables = { people: new Map<string, Stored>(), articles: new Map<string, Stored>() };
  const find = (type: string, id: string) => tables[type as Type].get(id);

  return async (request: Request): Promise<Response> => {
    const parsed = await parseRequest(api, request);
    if (!parsed.ok) return parsed.response;
    if (parsed.kind === 'atomic' || parsed.under.length)
      return refuse(404, 'There is nothing here.');
    const { type, query } = parsed;
    if (query.filter || query.sort) return refuse(400, 'This server does not filter or sort.');
    const table = tables[type];
    const options = { ...query, url: request.url, find };

    const save = (row: Stored, status: number) => {
      if (row.author && !find('people', row.author.id))
        return refuse(404, 'There is no such author.');
      table.set(row.id, row);
      return toResponse(serialize(api, type, row, { ...query, find }), { status });
    };

    if (parsed.kind === 'list') {
      const size = Math.min(Number(query.page?.size ?? 20), 100);
      const number = Number(query.page?.number ?? 1);
      const rows = [...table.values()].slice((number - 1) * size, number * size);
      return toResponse(
        serialize(api, type, rows, { ...options, page: { size, number }, total: table.size }),
      );
    }
    if (parsed.kind === 'create') {
      return save({ ...parsed.values, id: crypto.randomUUID(), createdAt: new Date() }, 201);
    }

    const row = table.get(parsed.id);
    if (!row) return refuse(404, `There is no such resource in ${type}.`);
    switch (parsed.kind) {
      case 'read':
        return toResponse(serialize(api, type, row, options));
      case 'related':
        return toResponse(
          serialize(api, 'people', (row.author && find('people', row.author.id)) ?? null, options),
        );
      case 'members':
        return toResponse(
          serialize(api, type, { author: null, ...row }, { ...options, relationship: 'author' }),
        );
      case 'update':
        return parsed.check(row)?.response ?? save({ ...row, ...parsed.values }, 200);
      case 'remove':
        table.delete(row.id);
        for (const article of tables.articles.values()) {
          if (article.author?.id === row.id) article.author = null;
        }
        return toResponse();
      default:
        return refuse(403, 'Change the author through the article.');
    }
  };
}
