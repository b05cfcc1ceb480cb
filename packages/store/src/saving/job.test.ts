import { Collection, followJob } from 'jsonapi-live';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { answer, blog, scripted } from '../../../../test/support/saving';
import { failureOf, json, scriptedApi } from '../../../../test/support/scripted-api';

const job = (status: string, rest = {}) => ({
  data: { type: 'jobs', id: '5', attributes: { status }, ...rest },
});
const resource = (id: string, title: string) => ({
  data: { type: 'articles', id, attributes: { title } },
});
const accepted = answer(202, job('queued'), { 'content-location': '/jobs/5' });
const running = answer(200, job('running'));
const done = answer(200, job('done'));
const quick = { interval: 0 };

describe('a 202', () => {
  it('leaves a create pending, without the id of its job, and never posts it again', async () => {
    const { store, seen } = scripted([accepted]);
    const saved = vi.fn();
    store.on('saved', saved);
    const article = await store.add('articles', { title: 'New' }).save();
    await article.save();
    expect(article.$).toMatchObject({ isNew: true, isPending: true, isSaving: false });
    expect([article.id, article.$.lastResponse?.data]).toEqual([
      undefined,
      store.find('jobs', '5'),
    ]);
    article.title = 'Newer';
    await expect(article.save()).rejects.toThrow('followJob');
    expect([seen.length, saved.mock.calls]).toEqual([1, []]);
  });

  it('shows an update over older reads, until the server has it', async () => {
    const { store, article } = scripted([accepted]);
    article.title = 'New';
    await article.save();
    store.sync(resource('1', 'Old'));
    expect([article.title, article.$.isPending]).toEqual(['New', true]);
    store.sync(resource('1', 'New'));
    expect(article.$.isPending).toBe(false);
    expect(await followJob(article)).toBe(article);
  });

  it('shows a value that the server has tidied, and the changes after it', async () => {
    const { store, article } = scripted([accepted]);
    article.title = ' New ';
    await article.save();
    const seen = ['Old', 'New', 'Newer'].map((title) => store.sync(resource('1', title)).title);
    expect([seen, article.$.isPending]).toEqual([[' New ', 'New', 'Newer'], false]);
  });

  it("gives the edit back if the job fails after someone else's change has shown", async () => {
    const { store, article } = scripted([accepted, answer(200, job('failed'))]);
    article.title = 'Mine';
    await article.save();
    store.sync(resource('1', 'Theirs'));
    await failureOf(followJob(article));
    expect(article.$.conflicts).toEqual({ title: { base: 'Old', mine: 'Mine', theirs: 'Theirs' } });
  });

  it('does not swallow a change back to the old value', async () => {
    const { article, seen } = scripted([accepted, answer(204)]);
    article.title = 'New';
    await article.save();
    article.title = 'Old';
    await article.save();
    expect(seen[1]?.body).toMatchObject({ data: { attributes: { title: 'Old' } } });
  });
});

describe('followJob', () => {
  it.each([{}, { 'x-api-key': 'key' }])(
    'follows a 303 to the new resource, with the headers %j',
    async (headers) => {
      const { baseUrl, seen } = await scriptedApi(
        json(202, job('queued'), { 'content-location': '/jobs/5' }),
        json(200, job('running')),
        json(303, {}, { location: '/articles/7' }),
        json(200, resource('7', 'Processed')),
      );
      const store = new Collection({ baseUrl, headers });
      const events: unknown[] = [];
      store.on('saved', ({ record, isNew }) => events.push([record.id, isNew]));
      const article = store.add('articles', { title: 'New' });
      article.save();
      article.body = 'Typed meanwhile';
      await followJob(article, quick);
      expect(seen.map(({ url }) => url)).toEqual([
        '/articles',
        '/jobs/5',
        '/jobs/5',
        '/articles/7',
      ]);
      expect([article.title, events, store.findAll('articles').length]).toEqual([
        'Processed',
        [['7', true]],
        1,
      ]);
      expect(article.$).toMatchObject({ isNew: false, isPending: false, isDirty: true });
    },
  );

  it.each([
    ['Location', answer(202, undefined, { location: '/jobs/5' })],
    ["the job's self link", answer(202, job('queued', { links: { self: '/jobs/5' } }))],
  ])('finds the job through %s, and settles an update', async (_, first) => {
    const { store, article, lines } = scripted([first, running, done]);
    article.title = 'New';
    await followJob(await article.save(), quick);
    expect(lines().slice(1)).toEqual(['GET /jobs/5', 'GET /jobs/5']);
    expect([article.title, article.$.isPending, store.find('jobs', '5')?.status]).toEqual([
      'New',
      false,
      'done',
    ]);
  });

  it('waits as Retry-After says, or else for the interval', async () => {
    const timers = vi.spyOn(globalThis, 'setTimeout');
    onTestFinished(() => timers.mockRestore());
    const first = answer(202, undefined, { location: '/jobs/5', 'retry-after': '0.003' });
    const slow = answer(200, job('running'), { 'retry-after': '0.005' });
    const { article } = scripted([first, slow, running, done], { timeout: false });
    article.title = 'New';
    await followJob(await article.save(), { interval: 2 });
    expect(
      timers.mock.calls.map(([, delay]) => delay).filter((delay = 0) => delay && delay < 10),
    ).toEqual([3, 5, 2]);
  });

  it('takes the id of the resource that a finished job points at', async () => {
    const relationships = { result: { data: { type: 'articles', id: '7' } } };
    const { store } = scripted([
      accepted,
      done,
      answer(200, job('x', { relationships, meta: { progress: 1 } })),
    ]);
    const article = await store.add('articles', { title: 'New' }).save();
    await followJob(article, {
      ...quick,
      isDone: ({ data }) => !![data].flat()[0]?.meta?.progress,
    });
    expect([article.id, article.title, article.$.isPending]).toEqual(['7', 'New', false]);
  });

  it('fails clearly if a finished create has no id', async () => {
    const { store, seen } = scripted([accepted, done]);
    const article = await store.add('articles', { title: 'New' }).save();
    expect((await failureOf(followJob(article))).code).toBe('unconfirmed');
    expect((await failureOf(article.save())).code).toBe('unconfirmed');
    expect([article.id, article.$.isPending, seen.length]).toEqual([undefined, false, 2]);
  });

  it.each([[[done]], [[answer(204)]], [[answer(404), answer(404)]]])(
    'settles a removal (%#)',
    async (ending) => {
      const { store, article } = scripted([accepted, running, ...ending]);
      await article.remove();
      expect(article.$).toMatchObject({ isPending: true, isRemoved: false });
      await followJob(article, quick);
      expect([article.$.isRemoved, article.$.isPending, store.findAll('articles')]).toEqual([
        true,
        false,
        [],
      ]);
    },
  );

  it('does not take a lost job for a removed resource', async () => {
    const { article } = scripted([accepted, answer(404), answer(200, resource('1', 'Old'))]);
    await article.remove();
    expect((await failureOf(followJob(article))).status).toBe(404);
    expect(article.$.isRemoved).toBe(false);
  });

  const errors = [{ detail: 'is taken', source: { pointer: '/data/attributes/title' } }];
  it.each([
    answer(422, { errors }),
    answer(200, { errors }),
    answer(200, job('', { attributes: { state: 'FAILED', errors } })),
  ])('gives the edits back if the job fails, for another try (%#)', async (failure) => {
    const { store } = scripted([accepted, failure, answer(201, resource('7', 'New'))]);
    const article = await store.add('articles', { title: 'New' }).save();
    await expect(followJob(article)).rejects.toThrow('is taken');
    expect(article.$).toMatchObject({
      isPending: false,
      isDirty: true,
      errors: [{ field: 'title' }],
    });
    expect((await article.save()).id).toBe('7');
  });

  it('brings back a record whose optimistic removal failed, and tells every follower', async () => {
    const { store, article } = scripted([accepted, running, answer(200, job('broken'))]);
    await article.remove({ optimistic: true });
    const isFailed = (document: object) => JSON.stringify(document).includes('broken');
    await Promise.all([0, 1].map(() => failureOf(followJob(article, { ...quick, isFailed }))));
    expect([store.find('articles', '1'), article.$.isPending]).toEqual([article, false]);
  });

  it('takes no sign-in page for the end of the job', async () => {
    const signIn = [
      answer(302, undefined, { location: '/sign-in' }),
      answer(200, { signIn: true }),
    ];
    const { article } = scripted([accepted, ...signIn]);
    article.title = 'New';
    await failureOf(followJob(await article.save()));
    expect(article.$.isPending).toBe(true);
  });

  it('settles a to-one that went to its own endpoint', async () => {
    const { article } = scripted([accepted, done]);
    article.assignRef('author', '7', 'people');
    await followJob(await article.saveRelationship('author'));
    expect([article.authorId, article.$.isPending]).toEqual(['7', false]);
  });

  it('does not bring back a record that was removed meanwhile', async () => {
    const { store, article } = scripted([accepted, answer(204), done]);
    article.title = 'New';
    await article.save();
    await article.remove();
    await followJob(article);
    expect(store.findAll('articles')).toEqual([]);
  });

  it('does not undo a later save', async () => {
    const { article } = scripted([accepted, answer(204), done]);
    article.$.update({ title: 'First', body: 'First' });
    await article.save();
    article.title = 'Second';
    await followJob(await article.save());
    expect([article.title, article.body, article.$.isPending]).toEqual(['Second', 'First', false]);
  });

  it('watches a resource that is its own job until it shows the edit', async () => {
    const first = answer(202, undefined, { 'content-location': '/articles/1' });
    const { article, seen } = scripted([
      first,
      answer(200, resource('1', 'Old')),
      answer(200, resource('1', 'New')),
    ]);
    article.title = 'New';
    await followJob(await article.save(), quick);
    expect([article.title, article.$.isPending, seen.length]).toEqual(['New', false, 3]);
  });

  it('leaves the record pending after an abort or an outage, to be followed again', async () => {
    const { store, article } = scripted([accepted, answer(503), running, done]);
    article.title = 'New';
    await article.save();
    expect((await failureOf(followJob(article))).status).toBe(503);
    const controller = new AbortController();
    const following = failureOf(
      followJob(article, { signal: controller.signal, interval: 60_000 }),
    );
    await vi.waitUntil(() => store.find('jobs', '5')?.status === 'running');
    controller.abort();
    expect([(await following).code, article.$.isPending]).toEqual(['aborted', true]);
    expect((await followJob(article)).$.isPending).toBe(false);
  });

  it('ends with a reset', async () => {
    const { store, article } = scripted([accepted, ...Array(3).fill(running)]);
    article.title = 'New';
    await article.save();
    store.on('response', () => store.reset());
    expect((await failureOf(followJob(article, quick))).code).toBe('aborted');
    expect(store.findAll('jobs')).toEqual([]);
  });

  it.each([
    [{}, 'did not say where'],
    [{ location: 'https://elsewhere.test/jobs/5' }, 'trustedOrigins'],
  ])('refuses a job at %j', async (headers, message) => {
    const { article, seen } = scripted([answer(202, undefined, headers)]);
    await article.remove();
    await expect(followJob(article)).rejects.toThrow(message);
    expect(seen).toHaveLength(1);
  });
});

describe('a job that fails', () => {
  const accepted = async (server, record, title) => {
    const held = server.hold('PATCH');
    const saving = Object.assign(record, { title }).save();
    const patch = await held;
    patch.accept().release();
    await saving;
    return patch.job;
  };

  it('gives nothing back over a later job that a read has shown', async () => {
    const { server, load } = blog();
    const article = await load('articles', '1');
    (await accepted(server, article, 'First')).fail();
    (await accepted(server, article, 'Second')).complete();
    await article.$.reload();
    await followJob(article);
    expect([article.title, article.$.isDirty]).toEqual(['Second', false]);
  });

  it('is still pending after a read that shows an earlier write whose answer was lost', async () => {
    const { server, load } = blog();
    const article = await load('articles', '1');
    server.hold('PATCH').then((patch) => patch.handle().drop());
    await failureOf(Object.assign(article, { title: 'Lost' }).save());
    (await accepted(server, article, 'Mine')).fail();
    await article.$.reload();
    expect([article.title, article.$.isPending]).toEqual(['Mine', true]);
  });
});
