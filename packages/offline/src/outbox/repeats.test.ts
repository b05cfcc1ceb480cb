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

describe('a create that is confirmed under its client id', () => {
  it("leaves someone else's later change alone", async () => {
    const { server, open, setOnline } = createBrowser();
    const { store, offline } = await open();
    setOnline(false);
    await store.add('tags', { id: '9', name: 'mine' }).save();
    failAfterCommit(server).then(() => server.update('tags', '9', { name: 'theirs' }));
    setOnline(true, { silently: true });
    await offline.flush();
    await offline.pending[0].confirm('9');
    expect([statuses(offline), names(server)]).toEqual([[], ['maths', 'theirs']]);
  });

  it('sends the values that the try which arrived did not have', async () => {
    const { server, open, setOnline } = createBrowser();
    const first = await open();
    const tag = first.store.add('tags', { id: '9', name: 'first' });
    failAfterCommit(server);
    await failureOf(tag.save());
    setOnline(false);
    await Object.assign(tag, { name: 'second' }).save();
    await first.offline.close();
    setOnline(true, { silently: true });
    const { offline } = await open();
    await offline.flush();
    await offline.pending[0].confirm('9');
    expect([statuses(offline), names(server)]).toEqual([[], ['maths', 'second']]);
  });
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
