import {
  attr,
  Collection,
  createDraft,
  createHistory,
  hasMany,
  hasOne,
  resource,
} from 'jsonapi-live';
import { createMemoryServer } from 'jsonapi-live/testing';
import { describe, expect, it } from 'vitest';
import { ids, open } from '../../../../test/support/documents';

const resources = [
  resource('albums', {
    title: attr.string().optional(),
    songs: hasMany('songs', { inverse: 'album' }),
    genres: hasMany('genres'),
    cover: hasOne('images'),
  }),
  resource('songs', { album: hasOne('albums') }),
  resource('genres', {}),
];

describe('a reorder of a list that only inverses filled', () => {
  function setUp() {
    const { store, put } = open({ resources });
    for (const id of 'abc') put(`songs:${id}`, {}, { album: 'albums:1' });
    return { store, album: put('albums:1') };
  }

  it.each(['the store', 'a draft'])('outlives gc in %s, and then lets go', (where) => {
    const { store, album } = setUp();
    const edited = where === 'a draft' ? createDraft(store).edit(album) : album;
    edited.songs.reverse();
    store.gc();
    expect([ids(edited.songs), edited.$.isDirty]).toEqual([['c', 'b', 'a'], true]);
    edited.$.rollback();
    expect(store.gc()).toBe(4);
  });

  it('can be redone after gc', () => {
    const { store, album } = setUp();
    const history = createHistory(store);
    album.songs.reverse();
    history.undo();
    store.gc();
    history.redo();
    expect(ids(album.songs)).toEqual(['c', 'b', 'a']);
  });
});

describe.each([
  ['gc', (store) => store.gc()],
  ['evict', (store, record) => store.evict(record)],
])('a record that %s dropped', (_, drop) => {
  async function setUp() {
    const data = {
      albums: [{ id: '1', title: 'Old', genres: ['x', 'y'], songs: ['x', 'y'] }],
      genres: [...'xyz'].map((id) => ({ id })),
      songs: [...'xyz'].map((id) => ({ id })),
    };
    const server = createMemoryServer({ resources, data });
    const { baseUrl, fetch } = server;
    const store = new Collection({ baseUrl, fetch, resources, retry: false });
    const { data: album } = await store.fetch('albums', '1');
    drop(store, album);
    return {
      server,
      store,
      album,
      saved: (name) => ids(server.find('albums', '1')[name]).join(''),
    };
  }

  it.each([
    ['a list with an inverse', 'songs', (album, song) => album.songs.push(song)],
    ['a list', 'genres', (album, genre) => album.genres.push(genre)],
    ['a to-one', 'images', (album, cover) => album.$.update({ cover })],
  ])('gets a new member of %s back by redo', async (_, type, link) => {
    const { store, album } = await setUp();
    const history = createHistory(store);
    const look = () => [...album.songs, ...album.genres, album.cover].filter(Boolean);
    store.batch(() => link(album, store.add(type)));
    const linked = look();
    history.undo();
    expect([look(), album.$.isDirty]).toEqual([[], false]);
    store.gc();
    history.redo();
    expect([linked.length, look(), album.$.isDirty]).toEqual([1, linked, true]);
  });

  it('has its edits undone and redone, though no subscriber hears of them', async () => {
    const { store, album } = await setUp();
    const [history, heard, { title }] = [createHistory(store), [], album];
    store.subscribe((changes) => heard.push(changes));
    album.title = 'Edited';
    album.coverId = '5';
    while (history.undo());
    expect([album.title, album.coverId, album.$.isDirty]).toEqual([title, undefined, false]);
    while (history.redo());
    expect([album.title, album.coverId, heard]).toEqual(['Edited', '5', []]);
  });

  describe.each(['genres', 'songs'])('when the ids of its %s are assigned', (name) => {
    const idsName = `${name}Id`;

    it('loses the members that it had and they do not name, and no others', async () => {
      const { server, store, album, saved } = await setUp();
      server.add(name, { id: 'w' });
      server.update('albums', '1', { [name]: ['x', 'y', 'w'] });
      store.gc();
      album[idsName] = ['y', 'z'];
      await album.save();
      expect(saved(name)).toBe('ywz');
    });

    it('can be emptied in a draft', async () => {
      const { store, album, saved } = await setUp();
      const draft = createDraft(store);
      draft.edit(album)[idsName] = [];
      await draft.save();
      expect(saved(name)).toBe('');
    });

    it.each([
      ['in place', (album) => album[idsName].push('z')],
      ['from its ids', (album) => album.$.set(idsName, [...album[idsName], 'z'])],
      [
        'from its snapshot',
        (album) => album.$.set(idsName, [...ids(album.toJSON()[name] ?? []), 'z']),
      ],
    ])('loses none to a list that was built %s since', async (_, add) => {
      const { album, saved } = await setUp();
      add(album);
      await album.save();
      expect(saved(name)).toBe('xyz');
    });

    it('loses none that it no longer has', async () => {
      const { server, album } = await setUp();
      server.update('albums', '1', { [name]: ['y'] });
      await album.$.reload();
      album[idsName] = ['y'];
      expect(album.$.isDirty).toBe(false);
    });
  });
});
