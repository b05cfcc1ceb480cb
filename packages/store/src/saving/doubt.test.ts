import { createDraft } from 'jsonapi-live';
import { describe, expect, it } from 'vitest';
import { blog, ids, modes } from '../../../../test/support/saving';
import { failureOf } from '../../../../test/support/scripted-api';

const MISHAPS = [
  ['a lost answer', (request) => request.handle().drop()],
  ['a 500', (request) => request.handle().fail(500)],
  ['a 503', (request) => request.handle().fail(503)],
  [
    'a redirect that leads nowhere',
    (request) => request.handle().respond(new Response(null, { status: 302 })),
  ],
];

describe.each(MISHAPS)('after %s', (_, mishap) => {
  it('a create is not repeated unasked, by any route', async () => {
    const { store, server, load, writes } = blog();
    const article = await load('articles', '1', 'tags');
    const tag = store.add('tags', { name: 'new' });
    server.hold('POST').then(mishap);
    await failureOf(tag.save());
    article.tags.push(tag);
    const errors = [
      await failureOf(article.save()),
      (await store.saveAll())[0].error,
      (await store.saveAll(undefined, { atomic: true }))[0].error,
    ];
    expect(errors.map(({ code }) => code)).toEqual(Array(3).fill('unconfirmed'));
    expect(writes()).toEqual(['POST /tags']);
  });

  it.each([
    ['title', (article) => article.title, 'Mistake'],
    ['authorId', (article) => article.author.id, '2'],
    ['tagsId', (article) => ids(article.tags), ['1', '2', '3']],
    ['tagsId', (article) => ids(article.tags), ['1']],
    ['tagsId', (article) => ids(article.tags), ['2', '1']],
  ])('going back to the old %s is sent (%#)', async (name, read, mistake) => {
    const { server, load } = blog();
    const article = await load('articles', '1', 'tags');
    const old = read(server.find('articles', '1'));
    article[name] = mistake;
    server.hold().then(mishap);
    await failureOf(article.save());
    expect(read(server.find('articles', '1'))).toEqual(mistake);
    article[name] = old;
    await article.save();
    expect([read(server.find('articles', '1')), article.$.isDirty]).toEqual([old, false]);
  });
});

it('a 503 with Retry-After leaves no doubt', async () => {
  const { store, server } = blog();
  server.hold('POST').then((post) => post.fail(503, { headers: { 'retry-after': '1' } }));
  await failureOf(store.add('tags', { name: 'new' }).save());
  expect(await store.saveAll()).toMatchObject([{ ok: true }]);
});

it('a read ends the doubt about a field, in a draft too', async () => {
  const { store, server, load } = blog();
  const tag = await load('tags', '1');
  const draft = createDraft(store);
  const { name } = tag;
  draft.edit(tag).name = 'Mistake';
  server.hold('PATCH').then((patch) => patch.drop());
  await failureOf(draft.save());
  draft.edit(tag).name = name;
  expect(draft.isDirty).toBe(true);
  await tag.$.reload();
  expect(draft.isDirty).toBe(false);
});

describe.each(modes)('a create under a client id whose answer was lost, %s', (_, mode) => {
  async function lost(hasArrived) {
    const context = blog(mode);
    const tag = context.store.add('tags', { id: 'logic', name: 'Mine' });
    context.server.hold('POST').then((post) => (hasArrived ? post.handle() : post).drop());
    await failureOf(tag.save());
    return { ...context, tag };
  }

  it.each(['Mine', 'Edited since'])('is found by reading, and ends as "%s"', async (name) => {
    const { server, tag } = await lost(true);
    tag.name = name;
    await tag.save();
    expect([server.find('tags', 'logic').name, tag.$.isNew, tag.$.isDirty]).toEqual([
      name,
      false,
      false,
    ]);
  });

  it("does not take someone else's resource for its own", async () => {
    const { store, server, tag } = await lost(false);
    server.add('tags', { id: 'logic', name: 'Theirs' });
    expect((await failureOf(tag.save())).status).toBe(409);
    await store.saveAll();
    expect([server.find('tags', 'logic').name, tag.name, tag.$.isNew]).toEqual([
      'Theirs',
      'Mine',
      true,
    ]);
  });
});

describe('an Idempotency-Key', () => {
  const headers = { 'Idempotency-Key': 'once' };
  const keysOf = (server) =>
    server.requests.flatMap((request) => request.headers.get('idempotency-key') ?? []);

  it("goes on the record's own request, and each other request gets one of its own", async () => {
    const { store, server, load } = blog();
    const article = await load('articles', '1', 'tags');
    article.title = 'New';
    article.tags = [
      article.tags[0],
      store.add('tags', { name: 'a' }),
      store.add('tags', { name: 'b' }),
    ];
    await article.save({ headers });
    const keys = keysOf(server);
    expect([keys.length, new Set(keys).size, keys[2]]).toEqual([5, 5, 'once']);
  });

  it('lets a save that reaches a create in doubt be repeated', async () => {
    const { store, server } = blog();
    const author = store.add('people', { firstName: 'Mary', lastName: 'Somerville' });
    const article = store.add('articles', { title: 'New', author });
    server.hold('POST').then((post) => post.handle().drop());
    await failureOf(article.save({ headers }));
    await article.save({ headers });
    expect(server.findAll('people').filter(({ firstName }) => firstName === 'Mary')).toHaveLength(
      1,
    );
  });
});
