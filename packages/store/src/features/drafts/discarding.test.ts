import { attr, createDraft, createHistory, hasMany, hasOne, isSame, resource } from 'jsonapi-live';
import { describe, expect, it } from 'vitest';
import { ids, open, ref, watch } from '../../../../../test/support/documents';

const schema = (inverse?: string) => [
  resource('books', {
    title: attr.string().optional(),
    cover: hasOne('images'),
    shelves: hasMany('shelves', inverse ? { inverse } : {}),
  }),
  resource('shelves', { name: attr.string().optional(), books: hasMany('books') }),
];

/** Each way to take back an `add`: it adds a record, runs `use`, and takes it back. */
const ways = Object.entries({
  'discarding its draft'(store, type, id, use) {
    const draft = createDraft(store);
    const record = draft.add(type, { id, name: 'Mine' });
    use?.(record, (other) => draft.edit(other));
    draft.discard();
    return record;
  },
  async 'removing it from its draft'(store, type, id, use) {
    const draft = createDraft(store);
    const record = draft.add(type, { id, name: 'Mine' });
    use?.(record, (other) => draft.edit(other));
    await record.remove();
    draft.discard();
    return record;
  },
  async 'remove()'(store, type, id, use) {
    const record = store.add(type, { id, name: 'Mine' });
    use?.(record, (other) => other);
    await record.remove();
    return record;
  },
  'evict()'(store, type, id, use) {
    const record = store.add(type, { id, name: 'Mine' });
    use?.(record, (other) => other);
    store.evict(record, { force: true });
    return record;
  },
  undo(store, type, id, use) {
    const history = createHistory(store);
    const record = store.add(type, { id, name: 'Mine' });
    use?.(record, (other) => other);
    while (history.undo());
    return record;
  },
});

describe.each([
  ['without a schema', undefined],
  ['with a schema', schema()],
  ['with inverses', schema('books')],
])('taking back an add, %s', (_, resources) => {
  function setUp() {
    const parts = open({ resources });
    const book = parts.put('books:1', {}, { shelves: ['shelves:7'], cover: 'images:3' });
    return { ...parts, book, other: parts.put('books:2', {}, { shelves: [] }) };
  }

  it.each(ways)('by %s leaves the id in what the server linked to it', async (_, takeBack) => {
    const { store, put, book } = setUp();
    const seen = watch(() => `${book.shelvesId} ${book.coverId}`);
    const shelf = await takeBack(store, 'shelves', '7');
    await takeBack(store, 'images', '3');
    expect([seen, shelf.$.isRemoved, book.shelves, book.cover]).toEqual([
      ['7 3'],
      true,
      [],
      undefined,
    ]);
    expect(await store.saveAll()).toEqual([]);

    book.shelvesId.push('8');
    expect(book.shelvesId).toEqual(['7', '8']);
    put('shelves:7', { name: 'Theirs' });
    expect(isSame(book.shelves[0], shelf)).toBe(true);
    expect([shelf.name, shelf.$.isDirty]).toEqual(['Theirs', false]);
  });

  it.each(ways)('by %s keeps the links made before it, and no later one', async (_, takeBack) => {
    const { store, book, other } = setUp();
    book.shelvesId.push('8');
    await takeBack(store, 'shelves', '8', (shelf, edit) => edit(other).shelves.push(shelf));
    expect([book.shelvesId, other.shelvesId, other.$.isDirty]).toEqual([['7', '8'], [], false]);
  });

  it.each(ways)('by %s is no deletion, to later data or another store', async (_, takeBack) => {
    const { store, put, other } = setUp();
    const second = open({ resources });
    const theirs = second.put('shelves:9', { name: 'Theirs' });
    await takeBack(store, 'shelves', '9');
    second.store.hydrate(store.dehydrate());
    put('books:2', {}, { shelves: ['shelves:9'] });
    other.shelvesId.push('8');
    expect([theirs.$.isRemoved, other.shelvesId]).toEqual([false, ['9', '8']]);
  });

  it.each(ways)('by %s leaves out an id that only the record had', async (_, takeBack) => {
    const { store, book } = setUp();
    await takeBack(store, 'shelves', '9');
    book.shelvesId = ['7', '9'];
    expect(book.$.isDirty).toBe(false);
  });

  it('is not what a deletion on the server does', () => {
    const { store, book } = setUp();
    store.add('shelves', { id: '7' });
    store.syncRemoval(ref('shelves:7'));
    expect(book.shelvesId).toEqual([]);
  });

  it('and making it again does not revive the links of a deleted id', () => {
    const { store, book, other } = setUp();
    const history = createHistory(store);
    store.syncRemoval(ref('shelves:7'));
    store.batch(() => other.shelves.push(store.add('shelves', { id: '7' })));
    for (const [step, linked] of [
      [history.undo, []],
      [history.redo, ['7']],
      [history.undo, []],
    ]) {
      step();
      expect([book.shelvesId, ids(other.shelves)]).toEqual([[], linked]);
    }
  });
});

describe('a draft that edited a new record of the store', () => {
  function setUp() {
    const { store } = open({ resources: schema('books') });
    const history = createHistory(store);
    const book = store.add('books', { title: 'New' });
    const draft = createDraft(store);
    draft.edit(book).title = 'Edited';
    return { store, history, book, draft };
  }

  it('is clean while the add is undone, and has its edit again after redo', () => {
    const { history, book, draft } = setUp();
    const seen = watch(() => draft.isDirty);
    history.undo();
    history.redo();
    expect([seen, draft.edit(book).title]).toEqual([[true, false, true], 'Edited']);
  });

  it.each(['save', 'commit'])('has nothing to %s once the record is discarded', async (end) => {
    const { history, book, draft } = setUp();
    await book.remove();
    expect([draft.isDirty, draft.validate()]).toEqual([false, true]);
    await draft[end]();
    history.undo();
    expect([book.$.isRemoved, book.title, draft.isDirty]).toEqual([false, 'New', false]);
  });
});
