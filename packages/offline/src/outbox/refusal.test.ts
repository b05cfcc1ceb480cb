import { createDraft, followJob } from 'jsonapi-live';
import { describe, expect, it } from 'vitest';
import { createBrowser, eventually, statuses } from '../../../../test/support/offline';

const errors = [{ detail: 'is taken', source: { pointer: '/data/attributes/title' } }];

/** Two tabs, of which the first has had a write refused. */
async function refused(kind) {
  const browser = createBrowser();
  const { server } = browser;
  const [a, b] = [await browser.openLoaded(), await browser.open()];
  const fields = { title: 'Taken', body: 'Much work' };
  browser.setOnline(false);
  await (kind === 'create' ? a.store.add('articles', fields) : Object.assign(a.one, fields)).save();
  const refuse = () =>
    server
      .hold(({ body }) => body?.data.attributes.title === 'Taken')
      .then((request) => {
        request.fail(422, { errors });
        refuse();
      });
  refuse();
  browser.setOnline(true, { silently: true });
  await a.offline.flush();
  await eventually(() => expect(statuses(b.offline)).toEqual([`${kind} refused`]));
  const expectCorrected = async (...tabs) => {
    for (const { offline } of tabs) await eventually(() => expect(offline.pending).toEqual([]));
    const id = kind === 'create' ? '3' : '1';
    expect(server.find('articles', id)).toMatchObject({ title: 'Free', body: 'Much work' });
    for (const { offline } of tabs) await offline.close();
    for (const { store } of [...tabs, await browser.open()]) {
      expect([store.find('articles', id).title, store.find('articles', id).$.isDirty]).toEqual([
        'Free',
        false,
      ]);
    }
  };
  return { browser, a, b, expectCorrected };
}

describe.each(['update', 'create'])('a refused %s', (kind) => {
  it.each(['a', 'b'])('shows in a form of tab %s, which saves all of it', async (name) => {
    const tabs = await refused(kind);
    const { store, offline } = tabs[name];
    const draft = createDraft(store);
    const copy = draft.edit(offline.pending[0].record);
    expect([copy.title, copy.body, copy.$.errors]).toMatchObject([
      'Taken',
      'Much work',
      [{ field: 'title' }],
    ]);
    copy.title = 'Free';
    await draft.save();
    await tabs.expectCorrected(tabs.a, tabs.b);
  });

  it('comes to an open tab when its own closes', async () => {
    const { a, b, expectCorrected } = await refused(kind);
    const { record } = b.offline.pending[0];
    a.kill();
    await eventually(() => expect([record.title, record.$.errors.length]).toEqual(['Taken', 1]));
    await Object.assign(record, { title: 'Free' }).save();
    await expectCorrected(b);
  });
});

it('a refused edit in a tab that hears nothing more does not come back over its correction', async () => {
  const { a, b, expectCorrected } = await refused('update');
  a.page.isDeaf = true;
  await Object.assign(b.store.find('articles', '1'), { title: 'Free' }).save();
  a.kill();
  await expectCorrected(b);
});

it('a refused write to a deleted record is still there after a restart', async () => {
  const { browser, a, b } = await refused('update');
  a.store.syncRemoval({ type: 'articles', id: '1' });
  for (const { offline } of [b, a]) await offline.close();
  const { offline } = await browser.open();
  await offline.flush();
  expect(offline.pending).toMatchObject([{ status: 'refused', record: { body: 'Much work' } }]);
});

describe('a conflict of a queued edit', () => {
  it.each([
    ['mine', 'Mine'],
    ['theirs', 'Theirs'],
  ])('shows, and can be settled as %s before it is sent', async (side, title) => {
    const browser = createBrowser();
    const { offline, one } = await browser.openLoaded({}, { locking: true });
    browser.server.hold('PATCH').then((patch) => patch.fail(429));
    await Object.assign(one, { title: 'Mine', body: 'Kept' }).save();
    browser.server.update('articles', '1', { title: 'Theirs' });
    await one.$.reload();
    expect(one.$.conflicts).toEqual({ title: { base: 'One', mine: 'Mine', theirs: 'Theirs' } });
    one.$.resolve('title', side);
    await offline.flush();
    expect(browser.server.find('articles', '1')).toMatchObject({ title, body: 'Kept' });
  });
});

describe.each(['direct', 'queued'])('the job of a %s write, after a restart', (way) => {
  it.each([
    ['update', 'complete'],
    ['update', 'fail'],
    ['create', 'complete'],
    ['create', 'fail'],
  ])('can be followed (%s, %s)', async (kind, end) => {
    const browser = createBrowser();
    const first = await browser.openLoaded();
    const held = browser.server.hold(({ method }) => /POST|PATCH/.test(method));
    held.then((request) => request.accept().release());
    browser.setOnline(way === 'direct');
    await Object.assign(kind === 'create' ? first.store.add('articles') : first.one, {
      title: 'Mine',
    }).save();
    browser.setOnline(true, { silently: true });
    await first.offline.flush();
    await first.offline.close();
    const { store } = await browser.open();
    const record = store.findAll('articles').find(({ title }) => title === 'Mine');
    expect(record.$.isPending).toBe(true);
    (await held).job[end]();
    const error = await followJob(record).then(() => false, Boolean);
    await eventually(() =>
      expect([error, record.title, record.$.isDirty, record.$.isPending]).toEqual([
        end === 'fail',
        'Mine',
        end === 'fail',
        false,
      ]),
    );
  });
});

it('a form lets go of a refused write that another tab has corrected', async () => {
  const { a, b, expectCorrected } = await refused('update');
  const draft = createDraft(b.store);
  const copy = draft.edit(b.offline.pending[0].record);
  a.one.title = 'Free';
  await a.one.save();
  await eventually(() => expect([copy.title, draft.isDirty]).toEqual(['Free', false]));
  await expectCorrected(a, b);
});

it("a closed tab's refused write stays beneath a save that was made while persist loaded", async () => {
  const { browser, a, b } = await refused('update');
  for (const { offline } of [b, a]) await offline.close();
  let saving: unknown;
  const before = async (store) => {
    const { data } = await store.fetch('articles', '1');
    queueMicrotask(() =>
      queueMicrotask(() => {
        saving = Object.assign(data, { title: 'Free' }).save();
      }),
    );
  };
  const { store } = await browser.open({}, { before });
  await saving;
  await store.saveAll();
  expect([store.find('articles', '1').title, browser.server.find('articles', '1').title]).toEqual([
    'Free',
    'Free',
  ]);
});
