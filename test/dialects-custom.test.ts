import { Collection, JsonApiError } from 'jsonapi-live';
import { conditionsOf, drupal, generic } from 'jsonapi-live/dialects';
import { describe, expect, it } from 'vitest';

const baseUrl = 'https://api.example.com';

/** A store whose server gives these documents (or `[status, document]`) in turn. */
function storeWith(dialect, ...answers) {
  const requests = [];
  const sent = [];
  const fetch = async (input, init) => {
    const request = new Request(input, init);
    requests.push(request);
    sent.push(`${request.method} ${decodeURIComponent(request.url.slice(baseUrl.length))}`);
    const answer = answers.shift();
    const [status, document] = Array.isArray(answer) ? answer : [200, answer];
    return Response.json(document, { status });
  };
  return { store: new Collection({ baseUrl, dialect, fetch, retry: false }), requests, sent };
}
const idsOf = (records) => records.map(({ id }) => id);

describe('a custom dialect for Spree', () => {
  const spree = {
    page: ({ number, size }) => ({ page: number, per_page: size }),
    next({ meta }, url) {
      const page = Number(new URL(url).searchParams.get('page') ?? 1);
      return page < meta.total_pages ? { page: page + 1 } : undefined;
    },
    readErrors: ({ errors }) =>
      Object.entries(errors).map(([field, messages]) => ({
        detail: messages.join(', '),
        source: { pointer: `/data/attributes/${field}` },
      })),
  };

  it('pages by its own words, and stops where the last page links to itself', async () => {
    const pageOf = (id) => ({
      data: [{ type: 'products', id }],
      meta: { count: 1, total_count: 2, total_pages: 2 },
      links: { next: `${baseUrl}/products?per_page=1&page=2` },
    });
    const { store, sent } = storeWith(spree, pageOf('1'), pageOf('2'));
    expect(idsOf(await store.query('products').page({ size: 1 }).all())).toEqual(['1', '2']);
    expect(sent).toEqual(['GET /products?per_page=1', 'GET /products?page=2&per_page=1']);
  });

  it('reads errors keyed by field', async () => {
    const { store } = storeWith(spree, [422, { errors: { title: ['is blank', 'is short'] } }]);
    const product = store.add('products', { title: '' });
    await expect(product.save()).rejects.toMatchObject({ status: 422 });
    expect(product.$.errors).toMatchObject([{ field: 'title', message: 'is blank, is short' }]);
  });
});

describe('a custom dialect for API Platform', () => {
  it('takes ids that are paths, and pointers with no leading slash', async () => {
    const dialect = {
      ...generic({ pluralize: (type) => `${type.toLowerCase()}s` }),
      id: (id) => id.slice(id.lastIndexOf('/') + 1),
    };
    const { store, sent } = storeWith(
      dialect,
      { data: { type: 'Book', id: '/books/1', attributes: { isbn: '1' } } },
      [422, { errors: [{ detail: 'is wrong', source: { pointer: 'data/attributes/isbn' } }] }],
    );
    const { data: book } = await store.fetch('Book', '/books/1');
    book.isbn = '2';
    await expect(book.save()).rejects.toMatchObject({ status: 422 });
    expect(sent).toEqual(['GET /books/1', 'PATCH /books/1']);
    expect(book.$.errors).toMatchObject([{ field: 'isbn' }]);
  });
});

describe('a custom dialect for App Store Connect', () => {
  it('has a limit, capped linkage and plain JSON', async () => {
    const dialect = {
      mediaType: 'application/json',
      page: ({ size, cursor }) => ({ limit: size, cursor }),
      pageInfo: ({ meta }) => ({ total: meta.paging.total, pageSize: meta.paging.limit }),
      isPartial: ({ data, meta }) => meta?.paging?.total > data?.length,
    };
    const builds = (total) => ({
      data: [{ type: 'builds', id: '1' }],
      meta: { paging: { total } },
    });
    const { store, sent, requests } = storeWith(dialect, {
      data: [1, 9].map((id) => ({ type: 'apps', id, relationships: { builds: builds(id) } })),
      meta: { paging: { total: 5, limit: 2 } },
    });
    const page = await store.fetchMany('apps', { page: { size: 2 } });
    expect(sent).toEqual(['GET /apps?limit=2']);
    expect(requests[0].headers.get('accept')).toBe('application/json');
    expect([page.total, page.pageCount]).toEqual([5, 3]);
    expect(page.data.map((app) => app.$.relationship('builds').linkage)).toEqual([
      'complete',
      'partial',
    ]);
  });
});

describe('a custom dialect for Klaviyo', () => {
  it('has filter functions, plural paths and creates that finish later', async () => {
    const dialect = {
      ...generic({ pluralize: true }),
      filter: (filter) => ({
        filter: conditionsOf(filter)
          .map(({ op, path, values }) => {
            if (op !== 'eq') throw new JsonApiError('query', `No "${op}".`);
            return `equals(${path.join('.')},${JSON.stringify(values[0])})`;
          })
          .join(),
      }),
    };
    const { store, sent } = storeWith(dialect, { data: [] }, [202, { meta: {} }]);
    await store.fetchMany('profile', { filter: { email: 'a"b@example.com' } });
    const event = await store.add('event', { value: 1 }).save();
    expect(sent).toEqual([
      'GET /profiles?filter=equals(email,"a\\"b@example.com")',
      'POST /events',
    ]);
    expect(event.$.isPending).toBe(true);
  });
});

describe('a custom dialect for HCP Terraform', () => {
  it('has snake-case includes, items at the root and an attribute named type', async () => {
    const dialect = {
      ...generic({ paths: { '*': { item: '{type}/{id}' } } }),
      keyCase: 'kebab',
      include: (paths) => ({ include: paths.join().replaceAll('-', '_') }),
    };
    const data = { type: 'workspaces', id: 'w', attributes: { type: 'a', 'auto-apply': true } };
    const { store, sent } = storeWith(dialect, { data: [data] }, { data }, [
      201,
      { data: { ...data, id: 'x' } },
    ]);
    const under = { type: 'organizations', id: 'o' };
    const query = store.query('workspaces').under(under).include('currentRun').sort('autoApply');
    const [workspace] = (await query.fetch()).data;
    expect([workspace.$.get('type'), workspace.autoApply]).toEqual(['a', true]);
    workspace.autoApply = false;
    await workspace.save({ under });
    await store.add('workspaces', { name: 'x' }).save({ under });
    expect(sent).toEqual([
      'GET /organizations/o/workspaces?include=current_run&sort=auto-apply',
      'PATCH /workspaces/w',
      'POST /organizations/o/workspaces',
    ]);
  });
});

describe('a custom dialect for Patreon', () => {
  it('follows a cursor in meta, over resources with no fields', async () => {
    const dialect = {
      page: ({ size, cursor }) => ({ page: { count: size, cursor } }),
      next({ meta }) {
        const cursor = meta.pagination.cursors.next;
        return cursor ? { page: { cursor } } : undefined;
      },
    };
    const pageOf = (id, next) => ({
      data: [{ type: 'members', id }],
      meta: { pagination: { total: 2, cursors: { next } } },
    });
    const { store, sent } = storeWith(dialect, pageOf('1', 'a&b'), pageOf('2', null));
    expect(idsOf(await store.query('members').page({ size: 1 }).all())).toEqual(['1', '2']);
    expect(sent[1]).toBe('GET /members?page[count]=1&page[cursor]=a&b');
  });
});

describe('an adjusted dialect', () => {
  it("keeps the rest of the original, and the store's locale", async () => {
    const urls = [];
    const store = new Collection({
      baseUrl: `${baseUrl}/jsonapi`,
      locale: 'fr',
      dialect: { ...drupal(), params: () => ({ resourceVersion: 'rel:working-copy' }) },
      async fetch(input, init) {
        urls.push(decodeURIComponent(new Request(input, init).url));
        return Response.json({ data: { type: 'node--page', id: '1' } });
      },
    });
    await store.fetch('node--page', '1');
    expect(urls).toEqual([`${baseUrl}/fr/jsonapi/node/page/1?resourceVersion=rel:working-copy`]);
  });
});
