import { attr, resource } from 'jsonapi-live';
import { describe, expect, it } from 'vitest';
import { answer, blog, ids, modes, scripted } from '../../../../test/support/saving';
import { failureOf } from '../../../../test/support/scripted-api';

describe.each(modes)('save, %s', (_, mode) => {
  it('sends nothing for a clean record, and only what changed for an edited one', async () => {
    const { load, writes, bodies } = blog(mode);
    const article = await load('articles', '1');
    expect(await article.save()).toBe(article);
    article.title = 'Edited';
    await article.save({ meta: { reason: 'typo' } });
    expect(writes()).toEqual(['PATCH /articles/1']);
    expect(bodies()[0]).toEqual({
      data: { type: 'articles', id: '1', attributes: { title: 'Edited' } },
      meta: { reason: 'typo' },
    });
    expect(article.$.isDirty).toBe(false);
    expect(article.$.lastResponse?.data).toBe(article);
  });

  it('posts the fields that were set, once for two quick saves', async () => {
    const { store, bodies } = blog(mode);
    const tag = store.add('tags', { name: 'logic' });
    const { lid } = tag.$;
    const saves = [tag.save(), tag.save()];
    expect(tag.$.isSaving).toBe(true);
    await Promise.all(saves);
    expect(bodies()).toEqual([{ data: { type: 'tags', attributes: { name: 'logic' } } }]);
    expect(store.find('tags', '4')).toBe(tag);
    expect(tag.$).toMatchObject({ lid, isNew: false, isSaving: false, isDirty: false });
  });

  it('keeps an edit made while a create is in flight, and patches it next', async () => {
    const { store, server, writes } = blog(mode);
    const tag = store.add('tags', { name: 'logic' });
    const saving = tag.save();
    tag.name = 'later';
    await saving;
    expect(tag.$.changes).toEqual({ name: { from: 'logic', to: 'later' } });
    await tag.save();
    expect(writes()).toEqual(['POST /tags', 'PATCH /tags/4']);
    expect(server.find('tags', '4')?.name).toBe('later');
  });

  it('keeps a change back to the old value, made during a save', async () => {
    const { load } = blog(mode);
    const tag = await load('tags', '1');
    tag.name = 'past';
    const saving = tag.save();
    tag.name = 'history';
    await saving;
    expect(tag.$.changes).toEqual({ name: { from: 'past', to: 'history' } });
    expect(tag.$.conflicts).toEqual({});
  });

  it.each(['fail', 'drop', 'abort'] as const)('loses nothing to a %s', async (fate) => {
    const { load, server } = blog(mode);
    const article = await load('articles', '1');
    const controller = new AbortController();
    article.$.update({ title: 'First', body: 'First' });
    const saving = failureOf(article.save({ signal: controller.signal }));
    const patch = await server.hold('PATCH');
    article.body = 'Second';
    if (fate === 'abort') controller.abort();
    else patch[fate]();
    expect((await saving).message).toMatch(/^PATCH \S+\/articles\/1 /);
    expect(article.$).toMatchObject({ isSaving: false, isDirty: true, conflicts: {} });
    await article.save();
    expect(server.find('articles', '1')).toMatchObject({ title: 'First', body: 'Second' });
  });

  it('never repeats a create that may have arrived, unless asked for that record', async () => {
    const { store, server, writes } = blog({ ...mode, retry: { delay: 1 } });
    const tag = store.add('tags', { name: 'logic' });
    const saves = [tag.save(), tag.save()].map(failureOf);
    (await server.hold('POST')).drop();
    expect((await Promise.all(saves)).map(({ code }) => code)).toEqual(['network', 'unconfirmed']);
    expect(await store.saveAll()).toMatchObject([{ error: { code: 'unconfirmed' } }]);
    expect(writes()).toHaveLength(1);
    await tag.save();
    expect(tag.id).toBe('4');
  });

  it('creates under a client id, with a 204', async () => {
    const { store, bodies } = blog({ ...mode, generateId: () => 'a/b' }, { noContent: true });
    const tag = await store.add('tags', { name: 'logic' }).save();
    expect(bodies()[0]?.data).toMatchObject({ id: 'a/b' });
    expect(tag.$).toMatchObject({ isNew: false, isDirty: false, lastResponse: { status: 204 } });
    tag.name = 'later';
    expect((await tag.save()).$.lastResponse?.url).toMatch(/\/tags\/a%2Fb$/);
  });

  it('merges a new record with its own resource, if a read brought that first', async () => {
    const { store, server, load } = blog(mode);
    const article = await load('articles', '2', 'tags');
    const tag = store.add('tags', { name: 'logic' });
    article.tags.push(tag);
    const saving = tag.save();
    const post = (await server.hold('POST')).handle();
    const page = await store.fetchMany('tags');
    const twin = page.data[3];
    article.tags.push(twin);
    post.release();
    await saving;
    expect(ids(store.findAll('tags')).sort()).toEqual(['1', '2', '3', '4']);
    expect(ids(article.tags)).toEqual(['3', '4']);
    expect(page.data[3]).toBe(tag);
    tag.name = 'shared';
    expect(twin?.name).toBe('shared');
  });

  it('loses no edit of a save in flight when its record merges', async () => {
    const { store, server, load } = blog(mode);
    const tag = store.add('tags', { name: 'logic' });
    const creating = tag.save();
    const post = (await server.hold('POST')).handle();
    const twin = await load('tags', '4');
    twin.name = 'renamed';
    const renaming = failureOf(twin.save());
    const patch = await server.hold('PATCH');
    post.release();
    await creating;
    expect(tag.$.isSaving).toBe(true);
    patch.fail();
    await renaming;
    expect(tag.name).toBe('renamed');
    expect(tag.$).toMatchObject({ isSaving: false, isDirty: true });
  });

  it.each(['before', 'during'])('is not undone by a read sent %s it', async (when) => {
    const { load, server } = blog(mode, { noContent: true });
    const article = await load('articles', '1');
    article.$.update({ title: 'Edited', author: { type: 'people', id: '2' } });
    server.pause();
    const calls = [() => load('articles', '1', 'author'), () => article.save()];
    const both = (when === 'before' ? calls : calls.reverse()).map((call) => call());
    const [get, patch] = await Promise.all([server.hold('GET'), server.hold('PATCH')]);
    get.handle();
    patch.release();
    await Promise.race(both);
    get.release();
    await Promise.all(both);
    expect([article.title, article.authorId]).toEqual(['Edited', '2']);
  });

  it('is aborted by a reset, with the writes that wait behind it', async () => {
    const { store, server, writes } = blog(mode);
    const tag = store.add('tags', { name: 'logic' });
    const calls = [tag.save(), tag.save(), tag.remove()].map(failureOf);
    (await server.hold('POST')).handle();
    store.reset();
    for (const error of await Promise.all(calls)) expect(error.code).toBe('aborted');
    expect([store.findAll('tags'), writes()]).toEqual([[], ['POST /tags']]);
  });

  it('leaves no answer on a record that is held through a reset', async () => {
    const { store } = scripted([
      answer(200, { data: { type: 'articles', id: '1', attributes: { title: 'Private' } } }),
      answer(422, { errors: [{ detail: 'Taken by a private article' }] }),
    ]);
    const article = store.find('articles', '1');
    article.title = 'Private';
    await article.save();
    article.title = 'Taken';
    await failureOf(article.save());
    expect([article.$.errors.length, article.$.lastResponse?.status]).toEqual([1, 200]);
    store.reset();
    expect([article.$.errors, article.$.lastResponse]).toEqual([[], undefined]);
  });

  it('reports each save that the server took', async () => {
    const { store } = blog(mode);
    const events: unknown[] = [];
    store.on('saved', ({ record, isNew }) => events.push([record.id, record.name, isNew]));
    const tag = await store.add('tags', { name: 'logic' }).save();
    await tag.save();
    tag.name = 'later';
    await tag.save();
    expect(events).toEqual([
      ['4', 'logic', true],
      ['4', 'later', false],
    ]);
  });
});

describe('the body of a save', () => {
  const events = resource(
    'events',
    {
      startsAt: attr.date().nullable(),
      note: attr.string().key('remark').optional(),
      seats: attr.integer().default(10),
      views: attr.integer().readOnly(),
      isOpen: attr.boolean().local(),
    },
    { toWire: (data) => ({ ...data, meta: { source: 'app' } }) },
  );
  const created = answer(201, { data: { type: 'events', id: '7' } });

  it('is encoded, with defaults and without what is never sent', async () => {
    const { store, seen } = scripted([created, answer(204)], {
      resources: [events],
      keyCase: 'snake',
    });
    const event = store.add('events', { startsAt: new Date(0), note: 'x', views: 1, isOpen: true });
    await event.save();
    event.note = undefined;
    await event.save();
    const attributes = { starts_at: '1970-01-01T00:00:00.000Z', remark: 'x', seats: 10 };
    expect(seen.map(({ body }) => body)).toEqual([
      { data: { type: 'events', attributes, meta: { source: 'app' } } },
      { data: { type: 'events', id: '7', attributes: { remark: null }, meta: { source: 'app' } } },
    ]);
    expect(event.isOpen).toBe(true);
  });

  it.each([
    [undefined, { title: 'New', body: null }],
    [false, { title: 'New' }],
  ])('follows nullsOnCreate: %s', async (nullsOnCreate, attributes) => {
    const { store, seen } = scripted([answer(201, { data: { id: 2 } })], { nullsOnCreate });
    const article = await store.add('articles', { title: 'New', body: null }).save();
    expect(seen[0]?.body).toEqual({ data: { type: 'articles', attributes } });
    expect([article.id, article.$.isDirty]).toEqual(['2', false]);
  });

  it('carries any field name', async () => {
    const { article, seen } = scripted([answer(204)]);
    for (const name of ['__proto__', 'type', 'save']) article.$.set(name, name);
    await article.save();
    expect(JSON.stringify(seen[0]?.body)).toContain(
      '{"__proto__":"__proto__","type":"type","save":"save"}',
    );
    expect([article.$.get('__proto__'), article.$.isDirty]).toEqual(['__proto__', false]);
  });

  it.each([Number.NaN, 1n, new Map()])('refuses %s, which JSON cannot hold', async (value) => {
    const { article, seen } = scripted([]);
    article.body = { value };
    await expect(article.save()).rejects.toThrow('body cannot be written as JSON');
    expect([seen, article.$.isDirty]).toEqual([[], true]);
  });
});

describe('the answer to a save', () => {
  it.each([answer(204), answer(200, { meta: {} }), answer(200, { data: null }), answer(200, 'OK')])(
    'confirms what was sent if it has no data (%#)',
    async (empty) => {
      const { article } = scripted([empty]);
      article.title = 'New';
      await article.save();
      article.$.rollback();
      expect(article.title).toBe('New');
    },
  );

  it('merges like any other, links and meta too', async () => {
    const own = { type: 'articles', id: '1' };
    const attributes = { title: 'Trimmed', body: 'Rewritten' };
    const news = { meta: { revision: 2 }, links: { self: '/posts/trimmed' } };
    const included = [{ type: 'people', id: '9' }];
    const { store, article } = scripted([
      answer(200, { data: { ...own, attributes, ...news }, included }),
    ]);
    store.sync({ data: { ...own, meta: { revision: 1 }, links: { self: '/posts/old' } } });
    article.title = ' Trimmed ';
    await article.save();
    expect({ ...article }).toMatchObject(attributes);
    expect({ meta: article.getMeta(), links: article.getLinks() }).toEqual(news);
    expect(store.find('people', '9')).toBeDefined();
  });

  it.each([
    ['/articles/7', '7'],
    ['https://api.test/articles/a%2Fb/?x=/1#y', 'a/b'],
    ['/articles/100%', '100%'],
  ])('gives a create its id through the Location %s', async (location, id) => {
    const { store } = scripted([answer(201, undefined, { location })]);
    expect((await store.add('articles', { title: 'New' }).save()).id).toBe(id);
  });

  it.each([
    answer(204),
    answer(201, undefined, { location: '/articles/' }),
    () => new Response('{"data":', { status: 201 }),
  ])('fails a create that it gives no id, which is not posted again (%#)', async (vague) => {
    const { store, seen } = scripted([vague]);
    const article = store.add('articles', { title: 'New' });
    expect((await failureOf(article.save())).code).toMatch(/unconfirmed|document/);
    await expect(article.save()).rejects.toThrow('was created, but its id is not known');
    expect([seen.length, article.title]).toEqual([1, 'New']);
  });
});

describe('the URL of a save', () => {
  it.each([
    ['/posts/one', '/posts/one'],
    [{ href: 'http://api.test/posts/one' }, '/posts/one'],
    ['https://elsewhere.test/posts/one', '/articles/1'],
    [null, '/articles/1'],
  ])('follows the self link %j to %s', async (self, path) => {
    const { store, article, lines } = scripted([answer(204)]);
    store.sync({ data: { type: 'articles', id: '1', links: { self } } });
    article.title = 'New';
    await article.save({ include: 'author' });
    expect(lines()).toEqual([`PATCH ${path}?include=author`]);
  });

  it('nests under the parents that are given', async () => {
    const { store, article, lines } = scripted([answer(201, { data: { id: 5 } }), answer(204)]);
    const comment = await store.add('comments', { body: 'Hi' }).save({ under: article });
    await comment.remove({ under: [{ type: 'blogs', id: 'a b' }, article] });
    expect(lines()).toEqual([
      'POST /articles/1/comments',
      'DELETE /blogs/a%20b/articles/1/comments/5',
    ]);
  });
});
