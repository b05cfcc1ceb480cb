import { hasOne, resource } from 'jsonapi-live';
import { generic } from 'jsonapi-live/dialects';
import { describe, expect, it } from 'vitest';
import { baseUrl, cannedStore, idsOf, ref, row } from '../../../../test/support/blog-store';

const htmlNotFound = () =>
  new Response('<h1>Not found</h1>', { status: 404, headers: { 'content-type': 'text/html' } });
const related = (name, link, data) => ({
  data: { ...ref('a', 1), relationships: { [name]: { links: { related: link }, data } } },
});

describe('reload', () => {
  const pier = { ...row('pier', 1, { name: 'North' }), links: { self: '/piers/1' } };

  it('follows the self link, with the parameters of the API and of the call', async () => {
    const { store, sent } = cannedStore(
      { '/piers/1?fields[pier]=name&lang=fr': { data: pier } },
      { dialect: generic({ localeIn: { param: 'lang' } }), locale: 'fr' },
    );
    await store.sync({ data: pier }).$.reload({ fields: ['name'] });
    expect(sent()).toHaveLength(1);
  });

  it('builds the URL where the link is dead or foreign', async () => {
    const { store, sent } = cannedStore({ '/pier/1': { data: row('pier', 1) } });
    await store.sync({ data: pier }).$.reload();
    await store.sync({ data: { ...pier, links: { self: 'https://other.test/1' } } }).$.reload();
    expect(sent()).toEqual(['/piers/1', '/pier/1', '/pier/1']);
  });

  it.each([400, 500, 200])(
    'builds the URL where the link answers %i with no document',
    async (status) => {
      const page = new Response('<html>', { status, headers: { 'content-type': 'text/html' } });
      const { store, sent } = cannedStore({ '/piers/1': page, '/pier/1': { data: pier } });
      await store.sync({ data: pier }).$.reload();
      expect(sent()).toEqual(['/piers/1', '/pier/1']);
    },
  );

  it.each([
    ['/api/pier/1', { baseUrl: `${baseUrl}/api` }],
    ['/fr/pier/1', { dialect: generic({ localeIn: 'path' }), locale: 'fr' }],
    ['/pier/1?key=1', { baseUrl: `${baseUrl}?key=1` }],
  ])('tries %s before a link that lacks part of the root', async (url, options) => {
    const answers = { [url]: { data: pier }, '/piers/1': { data: pier } };
    const { store, sent } = cannedStore(answers, options);
    const record = store.sync({ data: { ...pier, links: { self: `${baseUrl}/piers/1` } } });
    await record.$.reload();
    delete answers[url];
    await record.$.reload();
    expect(sent()).toEqual([url, url, '/piers/1']);
  });

  it('reports the 404 of the built URL if such a link leads to a web page', async () => {
    const page = new Response('<html>', { headers: { 'content-type': 'text/html' } });
    const { store } = cannedStore({ '/piers/1': page }, { baseUrl: `${baseUrl}/api` });
    const record = store.sync({ data: { ...pier, links: { self: `${baseUrl}/piers/1` } } });
    await expect(record.$.reload()).rejects.toMatchObject({ status: 404 });
  });

  it('does not try the second route for the next user', async () => {
    const { store, sent } = cannedStore({});
    store.on('response', () => store.reset());
    await expect(store.sync({ data: pier }).$.reload()).rejects.toThrow();
    expect(sent()).toEqual(['/piers/1']);
  });
});

describe('a record that was read under a parent', () => {
  const under = ref('rooms', 2);
  const shelf = { data: row('shelves', 5) };
  const list = { '/rooms/2/shelves': { data: [shelf.data] } };
  const resources = [
    resource('rooms', {}),
    resource('shelves', { room: hasOne('rooms') }, { parent: 'room' }),
  ];
  const save = (record) => Object.assign(record, { note: `${record.note}.` }).save();

  it.each([[{}], [{ resources }]])('is read and deleted there again, with %#', async (options) => {
    const { store, sent } = cannedStore({ '/rooms/2/shelves/5': shelf }, options);
    const { data } = await store.fetch('shelves', 5, { under });
    await data.$.reload();
    await data.remove();
    expect(sent()).toEqual(Array(3).fill('/rooms/2/shelves/5'));
  });

  it('keeps that route from a later page, and in a store that is hydrated', async () => {
    const first = { data: [], links: { next: '/more' } };
    const pages = { '/rooms/2/shelves': first, '/more': list['/rooms/2/shelves'] };
    const { store } = cannedStore(pages, { resources });
    await store.query('shelves').under(under).all();
    const other = cannedStore({}, { resources });
    other.store.hydrate(store.dehydrate());
    await other.store.destroy('shelves', 5);
    expect(other.sent()).toEqual(['/rooms/2/shelves/5']);
  });

  it('follows its parent relationship once that is known', async () => {
    const { store, sent } = cannedStore(list, { resources });
    await store.fetchMany('shelves', { under });
    await store.sync({ data: row('shelves', 5, {}, { room: ref('rooms', 3) }) }).remove();
    expect(sent().at(-1)).toBe('/rooms/3/shelves/5');
  });

  it('stays at the root, if only its list is nested', async () => {
    const { store, sent } = cannedStore({ ...list, '/shelves/5': shelf });
    await save((await store.fetchMany('shelves', { under })).data[0]);
    expect(sent().slice(1)).toEqual(['/shelves/5']);
  });

  it.each([
    ['save', save],
    ['reload', (record) => record.$.reload()],
  ])('is found below the parent by %s, if the root has no such route', async (_, run) => {
    const { store, sent } = cannedStore({ ...list, '/rooms/2/shelves/5': shelf });
    const [record] = (await store.fetchMany('shelves', { under })).data;
    await run(record);
    await record.remove();
    expect(sent().slice(1)).toEqual(['/shelves/5', '/rooms/2/shelves/5', '/rooms/2/shelves/5']);
  });

  it('is not taken for deleted by a 404 from the root', async () => {
    const { store, sent } = cannedStore(list);
    await (await store.fetchMany('shelves', { under })).data[0].remove();
    expect(sent().slice(1)).toEqual(['/shelves/5', '/rooms/2/shelves/5']);
  });

  it('fills a path template with that parent, also after its create', async () => {
    const dialect = generic({ paths: { shelves: 'halls/{rooms}/racks' } });
    const { store, sent } = cannedStore({ '/halls/2/racks': shelf }, { dialect });
    const record = store.add('shelves');
    await record.save({ under });
    await record.remove();
    expect(sent()).toEqual(['/halls/2/racks', '/halls/2/racks/5']);
  });
});

describe('an HTML 404 is no deletion, where the URL that answered', () => {
  it('had another name than the type', async () => {
    const { store } = cannedStore({
      '/books/1': { data: row('Book', 1) },
      '/Book/1': htmlNotFound,
    });
    await expect((await store.fetch('books', 1)).data.remove()).rejects.toThrow('404');
  });

  it('was the self link of another record', async () => {
    const data = { ...row('pier', 1), links: { self: '/piers/1' } };
    const { store } = cannedStore({ '/piers/1': { data }, '/pier/2': htmlNotFound });
    const record = store.sync({ data });
    await record.$.reload();
    await Object.assign(record, { name: 'South' }).save();
    await expect(store.destroy('pier', 2)).rejects.toThrow('404');
  });

  it('was none, also if the page is empty', async () => {
    const empty = new Response(null, { status: 404, headers: { 'content-type': 'text/html' } });
    await expect(cannedStore({ '/b/2': empty }).store.destroy('b', 2)).rejects.toThrow('404');
  });

  it('was below a parent', async () => {
    const { store } = cannedStore({ '/a/1/b/1': { data: row('b', 1) }, '/b/2': htmlNotFound });
    await store.fetch('b', 1, { under: ref('a', 1) });
    await expect(store.destroy('b', 2)).rejects.toThrow('404');
  });
});

it('sends the include and fields of a save only with the resource', async () => {
  const { store, sent } = cannedStore({
    '/a/1?fields[a]=name&include=items&x=1': { meta: {} },
    '/a/1/relationships/items?x=1': { meta: {} },
  });
  const items = { links: { self: '/a/1/relationships/items' }, data: [ref('b', 1)] };
  const record = store.sync({ data: { ...ref('a', 1), relationships: { items } } });
  record.name = 'New';
  record.$.relationship('items').add('2');
  await record.save({ include: 'items', fields: ['name'], params: { x: 1 } });
  expect(sent()).toHaveLength(2);
});

describe('load', () => {
  it('follows the link where the targets have no route, and from then on at once', async () => {
    const { store, sent } = cannedStore({
      '/a/1/items': { data: [row('b', 1)] },
      '/a/2/items': { data: [row('b', 2)] },
    });
    for (const id of [1, 2]) {
      const { data } = related('items', `/a/${id}/items`, [ref('b', id)]);
      const record = store.sync({ data: { ...data, id } });
      expect(idsOf(await record.$.relationship('items').load())).toBe(`${id}`);
    }
    expect(sent()).toEqual(['/b/1', '/a/1/items', '/a/2/items']);
  });

  it('includes the relationship where there is no route for it, unless that loses a filter', async () => {
    const { store } = cannedStore({
      '/a/1?include=items,items.c': {
        data: row('a', 1, {}, { items: [ref('b', 1)] }),
        included: [row('b', 1)],
      },
    });
    const items = store.sync({ data: row('a', 1) }).$.relationship('items');
    await expect(items.load({ include: 'c', filter: { x: 1 } })).rejects.toThrow('404');
    await expect(items.load()).rejects.toThrow('/a/1/items');
    expect(idsOf(await items.load({ include: 'c' }))).toBe('1');
  });

  it.each([
    ['null', null, null],
    ['another target', '/b/9', ref('b', 9)],
  ])('asks the owner for a to-one whose link has become %s', async (_, link, target) => {
    const { store, sent } = cannedStore({
      '/a/1?include=owner': { ...related('owner', link, target), included: [row('b', 9)] },
    });
    store.sync({ ...related('owner', '/b/1', ref('b', 1)), included: [row('b', 1)] });
    const owner = store.sync(related('owner', link)).$.relationship('owner');
    expect((await owner.load())?.id).toBe(target?.id);
    await owner.load();
    expect(sent()).toHaveLength(1);
  });

  it('follows such a link where the server includes nothing', async () => {
    const { store } = cannedStore({ '/b/9': { data: row('b', 9) } });
    store.sync(related('owner', '/b/1', ref('b', 1)));
    const owner = store.sync(related('owner', '/b/9')).$.relationship('owner');
    expect((await owner.load()).id).toBe('9');
  });

  it('does not go back to the target that a link named before a save', async () => {
    const { store } = cannedStore({
      '/a/1': { meta: {} },
      '/b/1': { data: row('b', 1) },
      '/a/1?include=owner': { ...related('owner', '/b/9', ref('b', 9)), included: [row('b', 9)] },
    });
    const record = store.sync(related('owner', '/b/1', ref('b', 1)));
    record.ownerId = '9';
    await record.save();
    expect((await record.$.relationship('owner').load({ force: true })).id).toBe('9');
  });

  it.each([['/b/1'], [undefined]])(
    'asks the owner when forced, if its link is %s',
    async (link) => {
      const { store } = cannedStore({
        '/a/1?include=owner': { ...related('owner', '/b/9', ref('b', 9)), included: [row('b', 9)] },
      });
      const document = { ...related('owner', link, ref('b', 1)), included: [row('b', 1)] };
      const owner = store.sync(document).$.relationship('owner');
      expect((await owner.load({ force: true })).id).toBe('9');
    },
  );

  describe('of many rows, forced and with no link', () => {
    const data = [1, 2].map((id) => row('a', id, {}, { owner: ref('b', id) }));
    const included = [1, 2].map((id) => row('b', id, { name: 'New' }));
    const owners = '/a?filter[id]=1,2&include=owner';
    const targets = '/b?filter[id]=1,2';
    const dialect = generic({ paths: { a: 'halls/{halls}/a' } });

    it.each([
      ['includes', { data, included }, {}, [owners]],
      ['ignores the include', { data }, {}, [owners, targets]],
      ['fails on it', () => new Response(null, { status: 500 }), {}, [owners, targets]],
      ['has no known URL for the owners', undefined, { dialect }, [targets]],
    ])('shares its requests where the server %s', async (_, answer, options, expected) => {
      const { store, sent } = cannedStore(
        { [owners]: answer, [targets]: { data: included } },
        options,
      );
      const records = store.sync({ data, included: [row('b', 1, { name: 'Old' })] });
      const loads = records.map((record) => record.$.relationship('owner').load({ force: true }));
      expect((await Promise.all(loads)).map(({ name }) => name)).toEqual(['New', 'New']);
      expect(sent()).toEqual(expected);
    });
  });

  it('sees no dispute in a link with a slug', async () => {
    const { store, sent } = cannedStore({});
    const document = { ...related('owner', '/b/ada', ref('b', 1)), included: [row('b', 1)] };
    await store.sync(document).$.relationship('owner').load();
    expect(sent()).toEqual([]);
  });

  it('leaves a list partial whose total changed between two pages', async () => {
    const { store } = cannedStore({
      '/a/1/items': { data: [row('b', 1), row('b', 2)], links: { next: '/2' }, meta: { total: 4 } },
      '/2': { data: [row('b', 4)], meta: { total: 3 } },
    });
    const items = store.sync({ data: row('a', 1) }).$.relationship('items');
    await items.query().all();
    expect([items.linkage, idsOf(items.value)]).toEqual(['partial', '1,2,4']);
  });
});
