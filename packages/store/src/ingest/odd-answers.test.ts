import { Collection, resource } from 'jsonapi-live';
import { describe, expect, it } from 'vitest';
import { cannedStore, idsOf, ref, row, watchValues } from '../../../../test/support/blog-store';

describe('with no schema, a to-one stays one', () => {
  const edited = (id, editor) => row('books', id, {}, { editor });
  const included = [row('people', 1)];

  it.each([
    ['after', [edited(1, ref('people', 1)), edited(2, [])]],
    ['before', [edited(2, []), edited(1, ref('people', 1))]],
  ])('though an empty list comes %s its first target', (_, data) => {
    const store = new Collection();
    store.sync({ data, included });
    expect([1, 2].map((id) => store.find('books', id).editorId)).toEqual(['1', null]);
  });

  it('and its readers hear when the lists turn out to be none', () => {
    const store = new Collection();
    const book = store.sync({ data: edited(2, []) });
    const seen = watchValues(() => book.editorId);
    store.sync({ data: edited(1, ref('people', 1)) });
    expect(seen).toEqual([[], null]);
  });

  it.each([true, false])('though its link gives a list (known by then: %s)', async (isKnown) => {
    const { store } = cannedStore({ '/books/2/editor': { data: [row('people', 2)] } });
    const other = () => store.sync({ data: edited(1, ref('people', 1)), included });
    if (isKnown) other();
    const book = store.sync({ data: row('books', 2) });
    await book.$.relationship('editor').load();
    expect([other().editor.id, book.editor.id]).toEqual(['1', '2']);
  });
});

it.each([
  ['listed', (store) => store.sync({ data: row('a', 2, {}, { items: [ref('b', 2)] }) })],
  ['added', (store) => store.find('a', 1).$.relationship('items').add(ref('b', 2))],
])('a to-many to which a member was %s stays one, though an answer has no list', (_, show) => {
  const store = new Collection();
  store.sync({ data: row('a', 1, {}, { items: [] }) });
  show(store);
  expect(store.sync({ data: row('a', 3, {}, { items: ref('b', 3) }) }).itemsId).toEqual(['3']);
});

it('a list keeps its members, though its endpoint answers null', async () => {
  const { store } = cannedStore({ '/items': { data: null } });
  const items = { data: [ref('b', 1)], links: { self: '/items' } };
  const record = store.sync({ data: { ...ref('a', 1), relationships: { items } } });
  await record.fetchRelationshipLink('items', 'self');
  expect(record.itemsId).toEqual(['1']);
});

describe('fromWire', () => {
  const fromWire = (wire) => ({ ...wire, id: wire.id ?? wire.attributes.key });
  const resources = [resource('flags', {}, { fromWire })];
  const data = { type: 'flags', attributes: { key: 'dark' } };

  it('supplies an id in a push, a read, a write and a create', async () => {
    const open = () => cannedStore({ '/flags': { data } }, { resources }).store;
    const flag = open().add('flags');
    await flag.save();
    const records = [
      open().sync(JSON.stringify({ data })),
      (await open().request('/flags')).data,
      (await open().request('/flags', { method: 'POST' })).data,
      flag,
    ];
    expect(idsOf(records)).toBe('dark,dark,dark,dark');
  });

  it('leaves a fault that it trips over to be reported as one of the document', () => {
    const store = new Collection({ resources });
    expect(() => store.sync({ data: [{ type: 'flags' }] })).toThrow('/data/0 has no "id"');
  });
});

describe('any JSON', () => {
  it.each([
    [{ data: { type: 'flags', attributes: {} } }],
    [{ data: { type: 'flags', id: '1', attributes: 'none' } }],
    [{ data: [], included: 7 }],
    [{ data: [1, 2] }],
    [[1, 2]],
  ])('is the document of a read with sync: false: %j', async (body) => {
    const { store } = cannedStore({ '/x': body });
    expect((await store.request('/x', { sync: false })).document).toEqual(body);
  });

  it('is the document of a write, also a resource with no id', async () => {
    const body = { data: { type: 'receipts' } };
    const { store } = cannedStore({ '/x': body });
    expect((await store.request('/x', { method: 'POST' })).document).toEqual(body);
  });
});

describe('a resource in place of an identifier', () => {
  const album = (track) => ({ data: row('albums', 1, {}, { tracks: [track] }) });

  it('is read, with the ones inside it, and yields to one that is included', () => {
    const artist = row('artists', 3, { name: 'Old', born: 1815 });
    const { tracks } = new Collection().sync({
      ...album(row('songs', 2, { name: 'Opening' }, { artist })),
      included: [row('artists', 3, { name: 'Ada' })],
    });
    expect([tracks[0].name, { ...tracks[0].artist }]).toMatchObject([
      'Opening',
      { name: 'Ada', born: 1815 },
    ]);
  });

  it('may point back at its owner', () => {
    const song = row('songs', 2);
    const document = album(song);
    song.relationships.album = { data: document.data };
    const record = new Collection().sync(document);
    expect(record.tracks[0].album).toBe(record);
  });

  it('is only an identifier, with a warning, if its fields cannot be read', () => {
    const warnings = [];
    const store = new Collection({ onWarning: (message) => warnings.push(message) });
    const record = store.sync(album(row('songs', 2, 'none')));
    expect([record.tracksId, record.tracks.length, warnings.length]).toEqual([['2'], 0, 1]);
  });

  it('counts toward the limit on resources', () => {
    const store = new Collection({ limits: { resources: 1 } });
    expect(() => store.sync(album(row('songs', 2)))).toThrow('limits.resources');
  });
});
