import * as library from 'jsonapi-live';
import * as offlineLibrary from 'jsonapi-live/offline';
import { createMemoryServer } from 'jsonapi-live/testing';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { loadFirstRelease } from './support/first-release';
import { eventually, statuses } from './support/offline';
import { createPage } from './support/page';

// After a deployment, a tab of the old release stays open beside one of the new, on one storage.

const releases = { old: await loadFirstRelease(), new: { ...library, ...offlineLibrary } };

const TAKEN = [{ detail: 'is taken', source: { pointer: '/data/attributes/title' } }];

const schemaIn = ({ attr, hasOne, resource }) => [
  resource('notes', {
    title: attr.string(),
    body: attr.string().default(''),
    parent: hasOne('notes'),
  }),
];

/** Two tabs that have loaded the notes, and are offline. */
async function start({ idempotencyKey = false } = {}) {
  const data = { notes: [{ title: 'One' }, { title: 'Two' }] };
  const server = createMemoryServer({ resources: schemaIn(library), data });
  const storage = offlineLibrary.createMemoryStorage();
  const navigator = { onLine: true };
  const warnings = [];
  vi.stubGlobal('navigator', navigator);
  onTestFinished(() => void vi.unstubAllGlobals());

  const open = async (name) => {
    const release = releases[name];
    const page = createPage(storage, storage, () => {});
    onTestFinished(page.kill);
    const send = (request) => {
      if (!navigator.onLine) return Promise.reject(new TypeError('offline'));
      request.headers.set('x-tab', name);
      return server.fetch(request);
    };
    const store = new release.Collection({
      baseUrl: server.baseUrl,
      resources: schemaIn(release),
      retry: false,
      fetch: (request) => page.alive(() => send(request)),
      onWarning: (message, cause) => cause?.code === 'unconfirmed' || warnings.push(message),
    });
    const options = { name: 'app', storage: page.storage, outbox: { idempotencyKey } };
    const offline = await release.persist(store, options);
    const note = (id) => store.find('notes', id);
    const save = (id, values) => Object.assign(note(id), values).save();
    return { store, offline, page, note, save };
  };

  const tabs = { old: await open('old'), new: await open('new') };
  await tabs.old.store.fetchMany('notes');
  await eventually(() => expect(tabs.new.note('2')).toBeDefined());
  navigator.onLine = false;

  const both = (check) => eventually(() => Object.values(tabs).forEach(check));
  const listed = (expected) => both(({ offline }) => expect(statuses(offline)).toEqual(expected));
  return {
    server,
    tabs,
    open,
    both,
    listed,
    /** With no `online` event, so that nothing is sent until a tab is told to. */
    connect: () => Object.assign(navigator, { onLine: true }),
    /** The other tab hears nothing meanwhile, or it would join in. */
    async sendFrom(name, send = (offline) => offline.flush()) {
      const { page } = tabs[name === 'old' ? 'new' : 'old'];
      await Promise.all(Object.values(tabs).map(({ offline }) => offline.flush()));
      page.isDeaf = true;
      navigator.onLine = true;
      await send(tabs[name].offline);
      page.catchUp();
    },
    writes: () =>
      server.requests
        .filter(({ method }) => method !== 'GET' && method !== 'HEAD')
        .map(({ headers, method, path }) => `${headers.get('x-tab')} ${method} ${path}`),
    /** Nothing is left over, in the open tabs or for a new one, and nothing has warned. */
    async expectAtRest(titles) {
      await listed([]);
      await Promise.all(Object.values(tabs).map(({ offline }) => offline.flush()));
      expect(server.findAll('notes').map(({ title }) => title)).toEqual(titles);
      for (const { store, offline } of [...Object.values(tabs), await open('new')]) {
        const shown = () => store.findAll('notes').map(({ title, $ }) => [title, $.isDirty]);
        await eventually(() => expect(shown()).toEqual(titles.map((title) => [title, false])));
        expect([offline.pending, offline.error]).toEqual([[], undefined]);
      }
      expect(warnings).toEqual([]);
    },
  };
}

describe.skipIf(!releases.old)('beside an open tab of 0.1.0, where the history has it', () => {
  describe.each([
    ['old', 'new'],
    ['new', 'old'],
  ])('a write of the %s tab, in the %s one', (maker, other) => {
    async function startRefused(sender) {
      const browser = await start();
      await browser.tabs[maker].save('1', { title: 'Taken', body: 'Work' });
      await browser.listed(['update waiting']);
      browser.server.hold('PATCH').then((patch) => patch.fail(422, { errors: TAKEN }));
      await browser.sendFrom(sender);
      await browser.listed(['update refused']);
      await eventually(() => expect(browser.tabs[maker].note('1').$.isDirty).toBe(true));
      await browser.tabs[maker].offline.flush();
      return browser;
    }

    it('shows, and is sent once', async () => {
      const { server, tabs, listed, sendFrom, writes, expectAtRest } = await start();
      const parent = await tabs[maker].store.add('notes', { title: 'Three' }).save();
      await tabs[maker].save('1', { title: 'Edited', parent });
      await tabs[maker].note('2').remove();
      await listed(['create waiting', 'update waiting', 'remove waiting']);
      const note = tabs[other].note('1');
      expect([note.title, note.parent.title, note.$.isQueued]).toEqual(['Edited', 'Three', true]);
      expect(tabs[other].note('2')).toBeUndefined();

      await sendFrom(other);
      await expectAtRest(['Edited', 'Three']);
      expect(writes()).toEqual(
        ['POST /notes', 'PATCH /notes/1', 'DELETE /notes/2'].map((line) => `${other} ${line}`),
      );
      expect([parent.id, server.find('notes', '1').parent.id]).toEqual(['3', '3']);
    });

    it('keeps its place before a later write to its new record', async () => {
      const { tabs, listed, sendFrom, writes, expectAtRest } = await start();
      await tabs[maker].store.add('notes', { title: 'Three' }).save();
      await listed(['create waiting']);
      await Object.assign(tabs[other].offline.pending[0].record, { title: 'Later' }).save();
      await listed(['create waiting', 'update waiting']);
      await sendFrom(maker);
      await expectAtRest(['One', 'Two', 'Later']);
      expect(writes()).toEqual([`${maker} POST /notes`, `${maker} PATCH /notes/3`]);
    });

    it('can be retried while it waits', async () => {
      const { tabs, listed, sendFrom, writes, expectAtRest } = await start();
      await tabs[maker].save('1', { title: 'Edited' });
      await listed(['update waiting']);
      await sendFrom(other, ({ pending }) => pending[0].retry());
      await expectAtRest(['Edited', 'Two']);
      expect(writes()).toEqual([`${other} PATCH /notes/1`]);
    });

    it('can be discarded while it waits', async () => {
      const { tabs, listed, connect, writes, expectAtRest } = await start();
      await tabs[maker].save('1', { title: 'Edited' });
      await tabs[maker].store.add('notes', { title: 'Three' }).save();
      await listed(['update waiting', 'create waiting']);
      for (const write of tabs[other].offline.pending) await write.discard();
      connect();
      await expectAtRest(['One', 'Two']);
      expect(writes()).toEqual([]);
    });

    it('can be refused, and goes back to its own tab with the errors', async () => {
      const { server, tabs, expectAtRest } = await startRefused(other);
      expect(tabs[maker].note('1').$.errors).toMatchObject([{ field: 'title' }]);
      expect(tabs[other].offline.pending[0].error.status).toBe(422);
      await tabs[maker].save('1', { title: 'Free' });
      await expectAtRest(['Free', 'Two']);
      expect(server.find('notes', '1').body).toBe('Work');
    });

    it.each([maker, other])('can be retried once the %s tab was refused', async (sender) => {
      const { server, tabs, writes, expectAtRest } = await startRefused(sender);
      await tabs[other].offline.pending[0].retry();
      await expectAtRest(['Taken', 'Two']);
      expect([server.find('notes', '1').body, writes().length]).toEqual(['Work', 2]);
    });

    it.each([maker, other])('can be discarded once the %s tab was refused', async (sender) => {
      const { server, tabs, writes, expectAtRest } = await startRefused(sender);
      await tabs[other].offline.pending[0].discard();
      await expectAtRest(['One', 'Two']);
      expect([server.find('notes', '1').body, writes().length]).toEqual(['', 1]);
    });

    it('can be retried once it was refused and its own tab has closed', async () => {
      const { server, tabs, expectAtRest } = await startRefused(maker);
      await tabs[maker].offline.close();
      delete tabs[maker];
      await tabs[other].offline.pending[0].retry();
      await expectAtRest(['Taken', 'Two']);
      expect(server.find('notes', '1').body).toBe('Work');
    });

    it.each([
      ['is unconfirmed', false],
      ['is repeated under its key', true],
    ])('%s if its tab dies while creating', async (_, idempotencyKey) => {
      const { server, tabs, listed, connect, expectAtRest } = await start({ idempotencyKey });
      await tabs[maker].store.add('notes', { title: 'Three' }).save();
      const held = server.hold('POST');
      connect();
      tabs[maker].offline.flush();
      (await held).handle();
      await listed(['create sending']);
      tabs[maker].page.kill();
      delete tabs[maker];
      if (!idempotencyKey) {
        await listed(['create unconfirmed']);
        await tabs[other].offline.pending[0].confirm('3');
      }
      await expectAtRest(['One', 'Two', 'Three']);
    });
  });

  describe('an atomic save of the new tab', () => {
    async function startAtomic() {
      const browser = await start();
      const { store, note } = browser.tabs.new;
      note('1').title = 'Uno';
      note('2').title = 'Dos';
      store.add('notes', { title: 'Tres', parent: note('1') });
      const outcomes = await store.saveAll(undefined, { atomic: true });
      expect(outcomes.map(({ ok }) => ok)).toEqual([true, true, true]);
      await browser.tabs.old.offline.flush();
      browser.connect();
      return browser;
    }

    async function pushOut({ offline, store }) {
      await offline.flush();
      await store.saveAll();
      await offline.flush();
    }

    it('is not sent in parts when the old one flushes or saves', async () => {
      const { tabs, writes, expectAtRest } = await startAtomic();
      await pushOut(tabs.old);
      await tabs.new.offline.flush();
      await expectAtRest(['Uno', 'Dos', 'Tres']);
      expect(writes()).toEqual(['new POST /operations']);
    });

    it('waits for the next new tab when its own has closed', async () => {
      const { tabs, open, writes, expectAtRest } = await startAtomic();
      tabs.new.page.kill();
      await pushOut(tabs.old);
      await pushOut(await open('old'));
      expect(writes()).toEqual([]);
      tabs.new = await open('new');
      await tabs.new.offline.flush();
      await expectAtRest(['Uno', 'Dos', 'Tres']);
      expect(writes()).toEqual(['new POST /operations']);
    });

    it('is not finished in parts when its tab dies while sending it', async () => {
      const { server, tabs, open, writes } = await startAtomic();
      const held = server.hold('POST');
      tabs.new.offline.flush();
      await held;
      tabs.new.page.kill();
      for (const tab of [tabs.old, await open('old')]) {
        await pushOut(tab);
        for (const write of tab.offline.pending) await write.retry();
      }
      expect(writes()).toEqual(['new POST /operations']);
      expect((await open('new')).offline.pending).toHaveLength(3);
    });

    it('shows as unconfirmed in the old one, whose retry() takes it apart and loses nothing', async () => {
      const { tabs, writes, expectAtRest } = await startAtomic();
      const listed = () => tabs.old.offline.pending;
      await eventually(() =>
        expect(listed().map(({ status }) => status)).toEqual(Array(3).fill('unconfirmed')),
      );
      for (const write of listed()) await write.retry();
      await tabs.new.offline.flush();
      await expectAtRest(['Uno', 'Dos', 'Tres']);
      expect(writes().length).toBeLessThanOrEqual(3);
    });

    it('does not undo a later write of the old one', async () => {
      const { tabs, expectAtRest } = await startAtomic();
      await tabs.old.save('1', { title: 'Later' });
      for (const name of ['old', 'new', 'old']) await tabs[name].offline.flush();
      await expectAtRest(['Later', 'Dos', 'Tres']);
    });
  });
});
