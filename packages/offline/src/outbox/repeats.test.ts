import { createDraft } from 'jsonapi-live';
import { describe, expect, it } from 'vitest';
import { createBrowser, statuses } from '../../../../test/support/offline';
import { failureOf } from '../../../../test/support/scripted-api';

const failAfterCommit = (server) => server.hold('POST').then((post) => post.handle().fail(500));
const names = (server) => server.findAll('tags').map(({ name }) => name);

describe('a create that got a 500 after it took effect', () => {
  it('keeps its key when the user saves it again', async () => {
    const { server, open } = createBrowser();
    const { store } = await open({ outbox: { idempotencyKey: true } });
    const tag = store.add('tags', { name: 'new' });
    failAfterCommit(server);
    await failureOf(tag.save());
    await tag.save();
    expect([names(server), tag.id]).toEqual([['maths', 'new'], '2']);
  });

  it('is unconfirmed, though an earlier try of it was refused', async () => {
    const { server, open, setOnline } = createBrowser();
    const { store, offline } = await open();
    setOnline(false);
    const tag = await store.add('tags', { name: 'new' }).save();
    server.hold('POST').then((request) => request.fail(422));
    setOnline(true, { silently: true });
    await offline.flush();
    failAfterCommit(server);
    await failureOf(tag.save());
    await offline.flush();
    expect([statuses(offline), names(server)]).toEqual([['create unconfirmed'], ['maths', 'new']]);
  });
});

it('sends the values of a create that is confirmed under its client id', async () => {
  const { server, open, setOnline } = createBrowser('memory', { clientIds: true });
  const { store, offline } = await open();
  setOnline(false);
  await store.add('tags', { id: '9', name: 'mine' }).save();
  failAfterCommit(server).then(() => server.update('tags', '9', { name: 'other' }));
  setOnline(true, { silently: true });
  await offline.flush();
  expect(statuses(offline)).toEqual(['create unconfirmed']);
  await offline.pending[0].confirm('9');
  expect([statuses(offline), names(server)]).toEqual([[], ['maths', 'mine']]);
});

it("shows a draft's save that a killed page cut short, over the store's older edit", async () => {
  const browser = createBrowser();
  const { store, one, offline, kill } = await browser.openLoaded();
  one.title = 'Older';
  await offline.flush();
  const draft = createDraft(store);
  draft.edit(one).title = 'Newer';
  const held = browser.server.hold('PATCH');
  draft.save();
  await held;
  kill();
  const next = await browser.open();
  await next.offline.flush();
  const article = next.store.find('articles', '1');
  expect([article.title, article.$.isDirty]).toEqual(['Newer', false]);
});
