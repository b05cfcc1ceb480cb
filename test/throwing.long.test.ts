import fc from 'fast-check';
import { attr, Collection, createHistory, hasMany, hasOne, resource } from 'jsonapi-live';
import { createMemoryServer } from 'jsonapi-live/testing';
import { useQuery } from 'jsonapi-live/vue';
import { autorun } from 'mobx';
import { beforeEach, describe, expect, it, vi } from 'vitest';
import { effectScope } from 'vue';
import { baseUrl, blogStore, idsOf, ref, row, settle, watchValues } from './support/blog-store';

beforeEach(() => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  return () => warn.mockRestore();
});

const IDS = ['1', '2', '3', '4'];
const THROWN = [new Error('no'), 'text', Symbol('no'), Object.create(null), undefined];

/** A schema in which every function of the program's goes through `risky`. */
const schemaWith = (risky) => [
  resource(
    'notes',
    {
      size: attr.integer().require(risky(() => true)),
      mark: attr.integer().optional(),
      isOpen: attr
        .boolean()
        .local()
        .default(risky(() => false)),
      folder: hasOne('folders', { inverse: 'notes' }),
    },
    { fromWire: risky((each) => each), toWire: risky((each) => each) },
  ).extend((self) => ({
    get double() {
      return risky(() => self.size * 2)();
    },
  })),
  resource('folders', { notes: hasMany('notes', { inverse: 'folder' }) }),
];

/** A store whose functions throw when the dice say so, with readers and views that must not suffer. */
function createWorld(dice) {
  const world = { isCalm: true, marks: 0, failures: 0 };
  let calls = 0;
  const risky =
    (run) =>
    (...values) => {
      const roll = world.isCalm ? Infinity : dice[calls++ % dice.length];
      if (roll < THROWN.length) throw THROWN[roll];
      return run(...values);
    };
  const data = { notes: IDS.map((id) => ({ id, size: +id, folder: '1' })), folders: [{ id: '1' }] };
  const server = createMemoryServer({ baseUrl, resources: schemaWith((run) => run), data });
  const nothing = risky(() => {});
  const store = new Collection({
    baseUrl,
    resources: schemaWith(risky),
    fetch: server.fetch,
    retry: false,
    onWarning: nothing,
    headers: risky(() => ({})),
    generateId: risky(() => `new-${calls}-${world.marks++}`),
    rewriteLink: risky((href) => href),
    middleware: [risky((request, next) => next(request))],
    scopes: { notes: risky((query) => query) },
    dialect: {
      isPartial: risky(() => false),
      next: nothing,
      pageInfo: risky(() => ({})),
      params: risky(() => ({})),
      readErrors: nothing,
    },
  });
  const isBig = (note) => note.size > 4;
  const views = {
    gated: store.query('notes').gate(risky(isBig)).local(),
    sorted: store.query('notes').sort('double', 'id').local(),
    filtered: store
      .query('notes')
      .where({ double: { gt: 8 } })
      .local(),
  };
  const watch = store
    .query('notes')
    .gate(risky(() => true))
    .watch();
  const shown = () => store.findAll('notes').map((note) => `${note.id}:${note.size}`);
  const sum = () => {
    try {
      return views.sorted.sum('double');
    } catch {
      return 'threw';
    }
  };
  const seen = {};
  const heard = new Map();
  store.subscribe(nothing);
  store.subscribe((changes) => {
    for (const { kind, record } of changes.filter((each) => each.record.type === 'notes')) {
      if (kind === 'added' || kind === 'updated') heard.set(record, `${record.id}:${record.size}`);
      else heard.delete(record);
    }
  });
  for (const name of ['request', 'response', 'saved', 'removed']) store.on(name, nothing);
  const readers = Object.entries({ shown, sum, gated: () => idsOf(views.gated.records) }).map(
    ([name, read]) => autorun(() => Object.assign(seen, { [name]: read() })),
  );
  const history = createHistory(store);
  const close = () => {
    for (const dispose of [...readers, watch.dispose]) dispose();
  };
  return Object.assign(world, {
    server,
    store,
    views,
    watch,
    history,
    risky,
    isBig,
    shown,
    seen,
    heard,
    close,
  });
}

const failed = (world) => () => world.failures++;
const ACTIONS = {
  sync(world, _, size) {
    const { store } = world;
    const mark = ++world.marks;
    const notes = IDS.map((id) => row('notes', id, { size: size + +id, mark }));
    const folder = row('folders', 1, {}, { notes: IDS.map((id) => ref('notes', id)) });
    try {
      store.sync({ data: [...notes.slice(0, 2), folder], included: notes.slice(2) });
    } finally {
      world.taken = store.findAll('notes').filter((note) => note.mark === mark).length;
    }
  },
  assign: (_, note, size) => note && Object.assign(note, { size }),
  unlink: (_, note) => note && Object.assign(note, { folder: null }),
  add: ({ store }, _, size) => store.add('notes', { size }),
  batch: ({ store, risky }, note, size) =>
    store.batch(() => {
      if (note) note.size = size;
      risky(() => {})();
    }),
  rollback: (_, note) => !note?.$.isNew && note?.$.rollback(),
  evict: ({ store }, note) => note && !note.$.isNew && store.evict(note, { force: true }),
  undo: ({ history }) => history.undo(),
  save: (world, note) => note?.save().catch(failed(world)),
  refuse(world, note) {
    world.server.hold('PATCH').then((patch) => patch.fail(422));
    return note?.save().catch(failed(world));
  },
  saveAll: ({ store }, _, size) => store.saveAll(undefined, { atomic: size % 2 === 0 }),
  remove: (world, note) => note?.remove({ optimistic: true }).catch(failed(world)),
  fetch: (world) => world.store.fetchMany('notes', { include: ['folder'] }).catch(failed(world)),
  watch: ({ store, risky }) =>
    store
      .query('notes')
      .gate(risky(() => true))
      .watch()
      .dispose(),
};

/** What has to hold after every step, however many functions threw in it. */
function checkStep(world) {
  const { store, views, isBig, shown, seen, heard } = world;
  const notes = store.findAll('notes');
  expect([0, IDS.length]).toContain(world.taken ?? 0);
  expect(seen.shown).toEqual(shown());
  expect(seen.gated).toEqual(idsOf(views.gated.records));
  expect([...heard.values()].sort()).toEqual(shown().sort());
  expect(notes.filter((note) => note.$.isSaving || note.$.isRemoving)).toEqual([]);
  expect(views.sorted.count).toBe(notes.length);
  for (const { records, count } of [views.gated, views.filtered]) {
    expect(records.filter((note) => notes.includes(note) && isBig(note))).toHaveLength(count);
    expect(new Set(records).size).toBe(count);
  }
}

/** What has to hold once nothing throws any more. */
async function checkEnd(world) {
  const { store, server, views, watch, isBig, seen } = world;
  store.add('notes', { size: 0 });
  const notes = store.findAll('notes');
  const bySize = notes.toSorted((a, b) => a.size - b.size || (a.id < b.id ? -1 : 1));
  expect(idsOf(views.sorted.records)).toBe(idsOf(bySize));
  expect(idsOf(views.gated.records)).toBe(idsOf(notes.filter(isBig)));
  expect(idsOf(views.filtered.records)).toBe(idsOf(notes.filter(isBig)));
  expect(seen.sum).toBe(notes.reduce((sum, note) => sum + note.size * 2, 0));

  // No edit was lost, and none is stuck.
  const edited = notes.filter((note) => note.$.isNew && !server.find('notes', note.id));
  for (const note of edited) await note.save().catch(() => note.save());
  for (const note of edited) expect(server.find('notes', note.id).size).toBe(note.size);
  await watch.refetch();
  expect([watch.error, idsOf(watch.data)]).toEqual([undefined, idsOf(server.findAll('notes'))]);
}

it('keeps views, readers and whole documents right, whichever functions throw and when', async () => {
  const step = fc.tuple(fc.constantFrom(...Object.keys(ACTIONS)), fc.nat(5), fc.nat(9));
  const dice = fc.array(fc.nat(60), { minLength: 50, maxLength: 97 });
  let failures = 0;
  const steps = fc.array(step, { maxLength: 20, size: 'max' });
  const property = fc.asyncProperty(dice, steps, async (rolls, story) => {
    const world = createWorld(rolls);
    await settle();
    for (const [name, index, size] of story) {
      const note = world.store.findAll('notes')[index];
      world.isCalm = false;
      try {
        await ACTIONS[name](world, note, size);
      } catch {
        world.failures++;
      }
      await settle();
      world.isCalm = true;
      checkStep(world);
    }
    await checkEnd(world).finally(world.close);
    failures += world.failures;
  });
  await fc.assert(property, {
    endOnFailure: !!process.env.FAST,
    seed: 1,
    numRuns: +(process.env.RUNS ?? 100),
  });
  expect(failures).toBeGreaterThan(50);
});

describe('a gate that throws', () => {
  it('leaves that record out with one warning, and removeAll deletes only what matches', async () => {
    const fetch = vi.fn(async () => new Response(null, { status: 204 }));
    const onWarning = vi.fn();
    const store = new Collection({ baseUrl, fetch, onWarning });
    store.sync({ data: [1, 2].map((id) => row('notes', id, { title: 'spam' })) });
    const view = store
      .query('notes')
      .gate((note) => note.title.startsWith('spam'))
      .local();
    store.sync({ data: [row('notes', 1, { title: 'keep' }), row('notes', 3), row('notes', 4)] });
    expect([idsOf(view.records), onWarning.mock.calls.length]).toEqual(['2', 1]);
    await view.removeAll();
    expect(fetch.mock.calls.map(([request]) => request.url)).toEqual([`${baseUrl}/notes/2`]);
  });
});

it("leaves a record out of a hook's query while its gate throws", async () => {
  const { store } = blogStore({ onWarning() {} });
  const scope = effectScope();
  const gate = (tag) => tag.name.length;
  const { data } = scope.run(() => useQuery(store.query('tags').gate(gate)));
  await settle();
  const counts = [null, 'back'].map((name) => {
    store.find('tags', 1).name = name;
    return data.value.length;
  });
  scope.stop();
  expect(counts).toEqual([2, 3]);
});

describe('subscribers that write', () => {
  const counter = () => {
    const onWarning = vi.fn();
    const store = new Collection({ onWarning });
    return { store, onWarning, note: store.sync({ data: row('notes', 1, { size: 0 }) }) };
  };

  it('are stopped with a warning if they never end, and the others hear the last change', () => {
    const { store, note, onWarning } = counter();
    const sizes = watchValues(() => note.size);
    let last;
    store.subscribe(([change]) => {
      last = change.to;
    });
    store.subscribe(() => note.size++);
    note.size = 1;
    expect(onWarning.mock.calls).toEqual([[expect.stringContaining('was stopped'), undefined]]);
    expect([last, sizes]).toEqual([note.size, [0, note.size]]);
  });

  it('are stopped after fewer rounds if each round is large', () => {
    const { store, onWarning } = counter();
    const fields = Array.from({ length: 2000 }, (_, at) => `field${at}`);
    const note = store.add('notes');
    let rounds = 0;
    store.subscribe(() => {
      rounds++;
      for (const field of fields) note[field] = rounds;
    });
    note.size = 1;
    expect([onWarning.mock.calls.length, rounds]).toEqual([1, 49]);
  });

  it('are left alone if they come to an end', () => {
    const { store, note, onWarning } = counter();
    store.subscribe(() => note.size < 500 && note.size++);
    note.size = 1;
    expect([note.size, onWarning.mock.calls]).toEqual([500, []]);
  });
});

it("gives the server's words when readErrors throws", async () => {
  const store = new Collection({
    baseUrl,
    fetch: async () => Response.json({ errors: [{ detail: 'No.' }] }, { status: 403 }),
    dialect: { readErrors: (body) => body.faults.list },
  });
  await expect(store.fetch('notes', 1)).rejects.toMatchObject({ errors: [{ detail: 'No.' }] });
});

it('prints no control character in a warning', () => {
  const onWarning = vi.fn();
  const resources = [resource('notes', { size: attr.integer() })];
  const store = new Collection({ resources, onWarning });
  expect(store.sync({ data: row('notes', '\u001b[2J\n', { size: 'x' }) }).size).toBeUndefined();
  expect(onWarning.mock.calls[0][0]).toContain('"\\u001b[2J\\u000a"');
});
