import {
  createDraft,
  followJob,
  hasOne,
  JsonApiError,
  ResponseError,
  resource,
} from 'jsonapi-live';
import { autorun } from 'mobx';
import { describe, expect, it } from 'vitest';
import { createBrowser, eventually, STORAGES, statuses } from '../../../../test/support/offline';

describe.each(STORAGES)('the outbox, on %s', (kind) => {
  async function offlineTab(options?, storeOptions?) {
    const browser = createBrowser(kind);
    const tab = await browser.openLoaded(options, storeOptions);
    browser.setOnline(false);
    const reconnect = async (offline = tab.offline) => {
      browser.setOnline(true, { silently: true });
      await offline.flush();
    };
    return { browser, server: browser.server, reconnect, ...tab };
  }

  it('sends at once while the server answers, and lists nothing', async () => {
    const browser = createBrowser(kind);
    const { store, offline, one } = await browser.openLoaded();
    const counts = [];
    autorun(() => counts.push(offline.pending.length));
    one.title = 'Edited';
    await one.save();
    const made = await store.add('articles', { title: 'Three' }).save();
    expect([made.id, made.$.isQueued, one.$.isQueued]).toEqual(['3', false, false]);
    expect(counts).toEqual([0]);
    expect([...(await browser.rows()).keys()].filter((key) => /^(write|edits)/.test(key))).toEqual(
      [],
    );
  });

  it('rejects a save that the server refuses at once, as it would without an outbox', async () => {
    const browser = createBrowser(kind);
    const { offline, one } = await browser.openLoaded();
    browser.server.hold('PATCH').then((patch) => patch.fail(422));
    one.title = 'Edited';
    await expect(one.save()).rejects.toBeInstanceOf(ResponseError);
    expect([one.title, one.$.isDirty, offline.pending]).toEqual(['Edited', true, []]);
  });

  it('keeps the requests of saveAll side by side', async () => {
    const browser = createBrowser(kind);
    const { store, one, two } = await browser.openLoaded();
    one.title = two.title = 'Edited';
    browser.server.pause();
    const saving = store.saveAll();
    await eventually(() => expect(browser.server.pending).toHaveLength(2));
    browser.server.resume();
    expect((await saving).map(({ ok }) => ok)).toEqual([true, true]);
  });

  it('queues a write untried while offline, and resolves once it is on disk', async () => {
    const { browser, store, offline, one } = await offlineTab();
    const requests = [];
    store.on('request', (event) => requests.push(event));
    one.title = 'Edited';
    await one.save();
    expect([...(await browser.rows()).keys()].filter((key) => /^write/.test(key))).toHaveLength(1);
    expect(one.$).toMatchObject({ isQueued: true, isDirty: false, isSaving: false });
    expect(requests).toEqual([]);
    await offline.flush();
    expect(requests).toMatchObject([{ method: 'HEAD' }]);
    expect(offline.pending).toMatchObject([{ record: one, kind: 'update', status: 'waiting' }]);

    browser.setOnline(true);
    await eventually(() => expect(offline.pending).toEqual([]));
    expect([browser.server.find('articles', '1').title, one.$.isQueued]).toEqual(['Edited', false]);
  });

  it.each([
    ['drop', 'connection'],
    ['fail', 503],
    ['fail', 429],
  ])('queues a write after %s %s', async (how, status) => {
    const browser = createBrowser(kind);
    const { offline, one } = await browser.openLoaded();
    browser.server.hold('PATCH').then((patch) => patch[how](status));
    one.title = 'Edited';
    await one.save();
    expect(one.$.isQueued).toBe(true);
    expect(offline.pending[0].error).toBeInstanceOf(JsonApiError);
    await offline.flush();
    expect(browser.server.find('articles', '1').title).toBe('Edited');
  });

  it('sends on a flush where the browser is wrong about being offline', async () => {
    const browser = createBrowser(kind);
    const { server } = browser;
    const { store, offline } = await browser.open({}, { fetch: server.fetch });
    browser.setOnline(false);
    for (const name of ['a', 'b']) await store.add('tags', { name }).save();
    expect(server.requests).toEqual([]);
    server
      .hold(({ body }) => body?.data.attributes.name === 'b')
      .then((post) => post.handle().drop());
    await offline.flush();
    await offline.flush();
    expect([server.findAll('tags').length, statuses(offline)]).toEqual([3, ['create unconfirmed']]);
  });

  it('tries again by itself', async () => {
    const browser = createBrowser(kind);
    const { one } = await browser.openLoaded();
    browser.server.hold('PATCH').then((patch) => patch.drop());
    one.title = 'Edited';
    await one.save();
    await eventually(() => expect(one.$.isQueued).toBe(false));
    expect(browser.writes()).toHaveLength(2);
  });

  it('sends each write as it was saved, in order, and no edit made since', async () => {
    const { server, one, two, reconnect } = await offlineTab();
    const seen = [];
    autorun(() => seen.push([one.title, one.$.conflicts]));
    for (const [article, title] of [
      [one, 'a'],
      [two, 'b'],
      [one, 'One'],
    ]) {
      article.title = title;
      await article.save();
    }
    one.title = 'Unsaved';
    await reconnect();
    const patches = server.requests.filter(({ method }) => method === 'PATCH');
    expect(patches.map(({ body }) => [body.data.id, body.data.attributes])).toEqual([
      ['1', { title: 'a' }],
      ['2', { title: 'b' }],
      ['1', { title: 'One' }],
    ]);
    expect(seen).toEqual(['One', 'a', 'One', 'Unsaved'].map((title) => [title, {}]));
    expect(one.$.changes).toEqual({ title: { from: 'One', to: 'Unsaved' } });
  });

  it('carries the ids of new records into the writes that follow, after a restart', async () => {
    const { browser, server, store, one, kill, reconnect } = await offlineTab();
    const author = store.add('people', { firstName: 'Mary', lastName: 'Somerville' });
    const article = store.add('articles', { title: 'Three', author });
    await store.add('comments', { body: 'First', article }).save();
    one.author = author;
    await one.save();
    article.title = 'Three, edited';
    await article.save();
    kill();

    const next = await browser.open();
    const restored = next.store.findAll('articles').at(-1);
    expect([restored.title, restored.$.lid, restored.$.isQueued]).toEqual([
      'Three, edited',
      article.$.lid,
      true,
    ]);
    expect(restored.comments.map(({ body }) => body)).toEqual(['First']);
    await reconnect(next.offline);
    expect(browser.writes()).toEqual([
      'POST /people',
      'POST /articles',
      'POST /comments',
      'PATCH /articles/1',
      'PATCH /articles/3',
    ]);
    expect(server.find('comments', '1').article.id).toBe(restored.id);
    expect(server.find('people', '2').articles.map(({ id }) => id)).toEqual(['3', '1']);
    expect(next.offline.pending).toEqual([]);
  });

  it('creates new records that point at each other', async () => {
    const { server, store, offline, reconnect } = await offlineTab();
    const comments = ['a', 'b'].map((body) => store.add('comments', { body }));
    const tag = store.add('tags', { name: 'new' });
    const article = await store.add('articles', { title: 'Three', comments, tags: [tag] }).save();
    await reconnect();
    expect(offline.pending).toEqual([]);
    expect(server.find('articles', article.id)).toMatchObject({
      comments: comments.map(({ id }) => ({ id })),
      tags: [{ id: tag.id }],
    });
    expect([article, tag, ...comments].some(({ $ }) => $.isDirty || $.isNew)).toBe(false);
  });

  it('links a new record to itself, also when its first create is refused', async () => {
    const resources = [resource('notes', { next: hasOne('notes') })];
    const { server, open, setOnline } = createBrowser(kind, { resources, data: {} });
    const { store, offline } = await open();
    setOnline(false);
    const note = store.add('notes');
    note.next = note;
    await note.save();
    server.hold('POST').then((post) => post.fail(422));
    setOnline(true);
    await offline.flush();
    expect(server.find('notes', '1').next.id).toBe('1');
  });

  it('hides a record whose removal is queued, and shows it again if that is discarded', async () => {
    const { browser, store, offline, one, two, reconnect } = await offlineTab();
    one.title = 'Edited';
    await one.save();
    await one.remove();
    await two.remove();
    expect(store.findAll('articles')).toEqual([]);
    await offline.pending[2].discard();
    expect(store.findAll('articles')).toEqual([two]);
    await reconnect();
    expect(browser.writes()).toEqual(['PATCH /articles/1', 'DELETE /articles/1']);
    expect([one.$.isRemoved, two.$.isQueued]).toEqual([true, false]);
  });

  it('sends nothing for a record that was created and removed offline', async () => {
    const { browser, store, offline, reconnect } = await offlineTab();
    const article = await store.add('articles', { title: 'Three' }).save();
    await article.remove();
    await eventually(() => expect(offline.pending).toEqual([]));
    await reconnect();
    expect([browser.writes(), article.$.isRemoved]).toEqual([[], true]);
  });

  it('sends an addition to a list and its removal in turn', async () => {
    const { browser, server, store, one, reconnect } = await offlineTab();
    const tags = one.$.relationship('tags');
    tags.add({ type: 'tags', id: '1' });
    await one.saveRelationship('tags');
    tags.remove({ type: 'tags', id: '1' });
    tags.add(store.add('tags', { name: 'new' }));
    await one.saveRelationship('tags');
    await reconnect();
    expect(browser.writes().slice(0, 2)).toEqual([
      'POST /articles/1/relationships/tags',
      'POST /tags',
    ]);
    expect(server.find('articles', '1').tags).toEqual([{ type: 'tags', id: '2' }]);
  });

  it("shows a draft's queued save in the store, over older unsaved edits", async () => {
    const { server, store, one, reconnect } = await offlineTab();
    one.title = 'Older';
    const draft = createDraft(store);
    draft.edit(one).title = 'Drafted';
    draft.add('comments', { body: 'First', article: one });
    await draft.save();
    expect([one.title, one.comments.length, one.$.isDirty, draft.isDirty]).toEqual([
      'Drafted',
      1,
      false,
      false,
    ]);
    draft.discard();
    await reconnect();
    expect(server.find('articles', '1')).toMatchObject({
      title: 'Drafted',
      comments: [{ id: '1' }],
    });
  });

  it('keeps a queued write through gc and a forced eviction', async () => {
    const { server, store, one, reconnect } = await offlineTab();
    one.title = 'Edited';
    await one.save();
    store.evict(one, { force: true });
    store.gc();
    await reconnect();
    expect(server.find('articles', '1').title).toBe('Edited');
  });

  it('holds the line while the login has lapsed', async () => {
    const { browser, server, offline, one, two, reconnect } = await offlineTab();
    one.title = two.title = 'Edited';
    await one.save();
    await two.save();
    server.hold('PATCH').then((patch) => patch.fail(401));
    await reconnect();
    expect(statuses(offline)).toEqual(['update waiting', 'update waiting']);
    await offline.flush();
    expect(browser.writes()).toEqual([
      'PATCH /articles/1',
      'PATCH /articles/1',
      'PATCH /articles/2',
    ]);
  });

  it('queues an atomic save behind the write of its record, and does not send that again', async () => {
    const { browser, server, store, reconnect } = await offlineTab();
    const article = await store.add('articles', { title: 'Three' }).save();
    article.title = 'Edited';
    expect(await store.saveAll([article], { atomic: true })).toMatchObject([{ ok: true }]);
    await reconnect();
    expect(browser.writes()).toEqual(['POST /articles', 'POST /operations']);
    expect(server.find('articles', '3').title).toBe('Edited');
  });

  it('tells subscribers, and keeps the object of a write that has not changed', async () => {
    const { offline, one, two } = await offlineTab();
    const lists = [];
    const stop = offline.subscribe(() => lists.push(offline.pending));
    one.title = two.title = 'Edited';
    await one.save();
    await two.save();
    stop();
    expect(lists.map((list) => list.length)).toEqual([1, 2]);
    expect(lists[1][0]).toBe(lists[0][0]);
  });

  describe('a refused write', () => {
    const errors = [{ detail: 'is taken', source: { pointer: '/data/attributes/title' } }];

    async function refusedCreate() {
      const tab = await offlineTab();
      const { server, store, two } = tab;
      const article = await store.add('articles', { title: 'Taken' }).save();
      const comment = await store.add('comments', { body: 'First', article }).save();
      two.title = 'Edited';
      await two.save();
      server.hold('POST /articles').then((post) => post.fail(422, { errors }));
      await tab.reconnect();
      return { ...tab, article, comment };
    }

    async function refusedUpdate() {
      const tab = await offlineTab();
      tab.one.title = 'Taken';
      await tab.one.save();
      tab.server.hold('PATCH').then((patch) => patch.fail(422, { errors }));
      await tab.reconnect();
      return tab;
    }

    it('keeps its edits and errors, and blocks only what depends on it', async () => {
      const { browser, offline, article } = await refusedCreate();
      expect(browser.writes()).toEqual(['POST /articles', 'PATCH /articles/2']);
      expect(statuses(offline)).toEqual(['create refused', 'create blocked']);
      expect(offline.pending[0].error).toMatchObject({ status: 422, errors });
      expect(article.$).toMatchObject({
        isDirty: true,
        isQueued: false,
        errors: [{ field: 'title' }],
      });
    });

    it.each(['save', 'retry'])('goes on after a correction and %s', async (how) => {
      const { server, offline, article } = await refusedCreate();
      article.title = 'Free';
      await (how === 'save' ? article.save() : offline.pending[0].retry());
      await eventually(() => expect(offline.pending).toEqual([]));
      expect(server.find('articles', '3')).toMatchObject({
        title: 'Free',
        comments: [{ id: '1' }],
      });
    });

    it('keeps its place when it is corrected offline', async () => {
      const { browser, offline, article, reconnect } = await refusedCreate();
      browser.setOnline(false);
      article.title = 'Free';
      await article.save();
      await eventually(() =>
        expect(statuses(offline)).toEqual(['create waiting', 'create waiting']),
      );
      await reconnect();
      expect(browser.writes().slice(2)).toEqual(['POST /articles', 'POST /comments']);
    });

    it('is still there after a restart, with its correction', async () => {
      const { browser, offline, article, kill } = await refusedCreate();
      article.body = 'Typed since';
      await offline.flush();
      kill();
      const next = await browser.open();
      const { record } = next.offline.pending[0];
      expect(statuses(next.offline)).toEqual(['create refused', 'create blocked']);
      expect([record.title, record.body, record.$.errors.length]).toEqual([
        'Taken',
        'Typed since',
        1,
      ]);
      await next.offline.pending[0].retry();
      expect(next.offline.pending).toEqual([]);
      expect(browser.server.findAll('articles')).toHaveLength(3);
    });

    it.each(['discard', 'remove'])('hands back what depended on it after %s', async (how) => {
      const { browser, offline, article, comment } = await refusedCreate();
      await (how === 'discard' ? offline.pending[0].discard() : article.remove());
      await offline.flush();
      expect([article.$.isRemoved, comment.body, comment.$.isDirty]).toEqual([true, 'First', true]);
      expect(offline.pending).toMatchObject([{ record: comment, status: 'refused' }]);
      expect(browser.writes()).toHaveLength(2);
    });

    it.each(['discard', 'rollback'])('leaves the outbox after %s', async (how) => {
      const { offline, one } = await refusedUpdate();
      await (how === 'discard' ? offline.pending[0].discard() : one.$.rollback());
      await eventually(() => expect(offline.pending).toEqual([]));
      expect([one.title, one.$.errors]).toEqual(['One', []]);
    });

    it('stays when its retry is refused too', async () => {
      const { server, offline, one } = await refusedUpdate();
      server.hold('PATCH').then((patch) => patch.fail(403));
      await offline.pending[0].retry();
      expect(offline.pending).toMatchObject([{ status: 'refused', error: { status: 403 } }]);
      expect(one.title).toBe('Taken');
    });

    it('goes along with a later write of its record, which may put it right', async () => {
      const { server, offline, one, reconnect } = await offlineTab();
      one.$.update({ title: 'Taken', body: 'Kept' });
      await one.save();
      one.title = 'Free';
      await one.save();
      server.hold('PATCH').then((patch) => patch.fail(422, { errors }));
      await reconnect();
      expect(server.find('articles', '1')).toMatchObject({ title: 'Free', body: 'Kept' });
      expect([offline.pending, one.$.errors]).toEqual([[], []]);
    });

    it('from before a restart does not come back over a save that waited for it', async () => {
      const { browser, server, one, kill } = await offlineTab();
      one.title = 'Taken';
      await one.save();
      kill();
      const held = server.hold('PATCH');
      browser.setOnline(true);
      const { store, offline } = await browser.open();
      const patch = await held;
      const article = store.find('articles', '1');
      article.title = 'Free';
      const saving = article.save();
      patch.fail(422, { errors });
      await saving.then(offline.flush);
      expect([article.title, article.$.isDirty, offline.pending]).toEqual(['Free', false, []]);
    });

    it('does not overrule a later write from the other end of its link', async () => {
      const { server, store, offline, two, reconnect } = await offlineTab();
      const ada = store.find('people', '1');
      two.$.update({ title: 'Taken', author: ada });
      await two.save();
      ada.$.relationship('articles').remove(two);
      await ada.save();
      server.hold('PATCH /articles/2').then((patch) => patch.fail(422, { errors }));
      await reconnect();
      expect([two.title, two.author, statuses(offline)]).toEqual([
        'Taken',
        null,
        ['update refused'],
      ]);
    });

    it('does not carry a later edit past the writes that waited for it', async () => {
      const { server, offline, article, comment } = await refusedCreate();
      article.$.relationship('comments').remove(comment);
      await article.save();
      await offline.flush();
      expect([server.find('comments', '1').article, offline.pending]).toEqual([null, []]);
    });

    it('brings back a record that could not be removed', async () => {
      const { server, store, offline, one, reconnect } = await offlineTab();
      await one.remove();
      server.hold('DELETE').then((request) => request.fail(403));
      await reconnect();
      expect([store.find('articles', '1'), statuses(offline)]).toEqual([one, ['remove refused']]);
      await offline.pending[0].retry();
      expect([one.$.isRemoved, offline.pending]).toEqual([true, []]);
    });

    it('is not sent for a record that was deleted meanwhile', async () => {
      const { browser, store, offline, one, reconnect } = await offlineTab();
      one.title = 'Edited';
      await one.save();
      store.syncRemoval({ type: 'articles', id: '1' });
      await reconnect();
      expect([browser.writes(), statuses(offline), one.title]).toEqual([
        [],
        ['update refused'],
        'Edited',
      ]);
    });

    it('meets the ETag that it was saved under, after a restart', async () => {
      const browser = createBrowser(kind);
      const first = await browser.open({}, { locking: true });
      const { data } = await first.store.fetch('articles', '1');
      browser.setOnline(false);
      data.title = 'Mine';
      await data.save();
      first.kill();
      browser.server.update('articles', '1', { title: 'Theirs' });
      browser.setOnline(true);
      const { store, offline } = await browser.open({}, { locking: true });
      await offline.flush();
      expect(offline.pending).toMatchObject([{ status: 'refused', error: { status: 412 } }]);
      expect(store.find('articles', '1').$.conflicts).toEqual({
        title: { base: 'One', mine: 'Mine', theirs: 'Theirs' },
      });
    });
  });

  describe.each(['its answer is lost', 'the page is killed'])('a create, when %s', (mishap) => {
    async function interruptedCreate(options?, storeOptions?, hasArrived = true) {
      const browser = createBrowser(kind);
      const first = await browser.openLoaded(options, storeOptions);
      const held = browser.server.hold('POST');
      const saving = first.store.add('articles', { title: 'Three' }).save();
      const post = await held;
      if (hasArrived) post.handle();
      if (mishap === 'the page is killed') first.kill();
      post.drop();
      const tab =
        mishap === 'the page is killed'
          ? await browser.open(options, storeOptions)
          : await saving.then(() => first);
      await tab.offline.flush();
      const titles = () => browser.server.findAll('articles').map(({ title }) => title);
      return { ...tab, browser, titles, article: tab.store.findAll('articles')[2] };
    }

    it('is not repeated, and the app is asked', async () => {
      const { browser, store, offline, warnings, article, titles } = await interruptedCreate();
      await store.add('comments', { body: 'First', article }).save();
      await offline.flush();
      expect(statuses(offline)).toEqual(['create unconfirmed', 'create blocked']);
      expect([offline.pending[0].error.code, warnings.length]).toEqual(['unconfirmed', 1]);

      await offline.pending[0].confirm(3);
      expect([article.id, article.title, article.$.isDirty, offline.pending]).toEqual([
        '3',
        'Three',
        false,
        [],
      ]);
      expect(browser.server.find('comments', '1').article.id).toBe('3');
      expect(titles()).toEqual(['One', 'Two', 'Three']);
    });

    it('is repeated when the app says so', async () => {
      const { offline, article, titles } = await interruptedCreate({}, {}, false);
      await offline.pending[0].retry();
      expect([titles(), article.id]).toEqual([['One', 'Two', 'Three'], '3']);
    });

    it.each([
      ['a client id', {}, { generateId: () => 'made-here' }],
      ['an Idempotency-Key', { outbox: { idempotencyKey: true } }, {}],
    ])('is repeated under %s', async (_, options, storeOptions) => {
      const { browser, offline, article, titles } = await interruptedCreate(options, storeOptions);
      expect(browser.writes()).toEqual(['POST /articles', 'POST /articles']);
      expect([titles(), offline.pending]).toEqual([['One', 'Two', 'Three'], []]);
      expect(article.$).toMatchObject({ isNew: false, isDirty: false, errors: [] });
    });
  });

  it.each([
    ['a client id', {}, { generateId: () => 'made-here' }],
    ['a key', { outbox: { idempotencyKey: true } }, {}],
  ])(
    'asks the app when a repeat under %s is refused, and nothing tells why',
    async (_, options, storeOptions) => {
      const browser = createBrowser(kind);
      const { store, offline } = await browser.open(options, storeOptions);
      browser.server.hold('POST').then((post) => post.handle().drop());
      await store.add('tags', { name: 'new' }).save();
      for (const method of ['POST', 'GET'])
        browser.server.hold(method).then((each) => each.fail(403));
      await offline.flush();
      expect(statuses(offline)).toEqual(['create unconfirmed']);
    },
  );

  it('restores the edits that rest on a write which a kill cut short', async () => {
    const browser = createBrowser(kind);
    const { store, offline, one, kill } = await browser.openLoaded();
    const held = browser.server.hold('POST');
    const tag = store.add('tags', { name: 'new' });
    tag.save();
    await held;
    one.tags.push(tag);
    await offline.flush();
    kill();
    const next = await browser.open();
    expect(next.store.find('articles', '1').tags).toMatchObject([{ name: 'new' }]);
  });

  it('does not spend create after create on a dead connection', async () => {
    const browser = createBrowser(kind);
    const methods = [];
    let isDead = true;
    const fetch = (request) => {
      methods.push(request.method);
      return isDead ? Promise.reject(new TypeError()) : browser.server.fetch(request);
    };
    const { store, offline } = await browser.open({}, { fetch });
    for (const name of ['a', 'b', 'c']) await store.add('tags', { name }).save();
    await eventually(() => expect(offline.pending[1].error).toBeDefined());
    expect(methods).toEqual(['POST', 'HEAD']);
    isDead = false;
    browser.setOnline(true);
    await eventually(() => expect(statuses(offline)).toEqual(['create unconfirmed']));
  });

  describe('a queued write that is answered with 202', () => {
    it('leaves the outbox, and stays pending after a restart', async () => {
      const middleware = [
        async (request, next) =>
          request.method === 'PATCH' ? new Response(null, { status: 202 }) : next(request),
      ];
      const { browser, offline, one, kill, reconnect } = await offlineTab({}, { middleware });
      one.title = 'Edited';
      await one.save();
      await reconnect();
      expect([offline.pending, one.title, one.$.isPending]).toEqual([[], 'Edited', true]);
      kill();
      const { store } = await browser.open();
      expect(store.find('articles', '1').$).toMatchObject({ isPending: true, isDirty: false });
    });

    it('holds back what needs the id of its record until the job gives it', async () => {
      const browser = createBrowser(kind);
      const { server } = browser;
      const fetch = async (request) => {
        const response = await server.fetch(request);
        if (request.method !== 'POST' || !request.url.endsWith('/articles')) return response;
        return new Response(null, { status: 202, headers: { location: '/articles/3' } });
      };
      const { store, offline } = await browser.open({}, { fetch });
      browser.setOnline(false);
      const article = store.add('articles', { title: 'Three' });
      await store.add('comments', { body: 'First', article }).save();
      browser.setOnline(true, { silently: true });
      await offline.flush();
      expect([statuses(offline), article.$.isPending]).toEqual([
        ['create unconfirmed', 'create blocked'],
        true,
      ]);
      await followJob(article);
      await eventually(() => expect(offline.pending).toEqual([]));
      expect(browser.writes()).toEqual(['POST /articles', 'POST /comments']);
    });
  });
});
