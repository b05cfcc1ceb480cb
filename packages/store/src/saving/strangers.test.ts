import { bearer } from 'jsonapi-live';
import { describe, expect, it } from 'vitest';
import { answer, blog, resources, scripted } from '../../../../test/support/saving';
import { failureOf } from '../../../../test/support/scripted-api';

const body =
  (content, type, status = 200, headers = {}) =>
  () =>
    new Response(content, { status, headers: { 'content-type': type, ...headers } });
const brokenOff = () =>
  body(new ReadableStream({ pull: (stream) => stream.error(new TypeError()) }), 'text/html')();
const to = (location) => answer(303, undefined, { location });

describe.each([
  ['a page in Latin-1', [body(Buffer.from('<p>Gäste-WLAN</p>', 'latin1'), 'text/html')]],
  ['a page that breaks off', [brokenOff]],
  ['a page under 203', [body('<p>Sign in</p>', 'text/html', 203)]],
  ['plain text', [body('Please sign in.', 'text/plain')]],
  ['another resource', [to('/session'), answer(200, { data: { type: 'sessions', id: '0' } })]],
  ['a list of others', [to('/realms'), answer(200, { data: [{ type: 'realms', id: '0' }] })]],
])('%s in place of an answer', (_, answers) => {
  it('confirms no write', async () => {
    const { store, article } = scripted([...answers, ...answers, ...answers]);
    const tag = store.add('tags', { name: 'new' });
    article.title = 'New';
    for (const write of [() => article.save(), () => tag.save(), () => article.remove()])
      await failureOf(write());
    expect([article.$.isDirty, article.$.isRemoved, tag.$.isNew]).toEqual([true, false, true]);
  });
});

it('takes the bare word of a status for an empty body', async () => {
  const accepted = body('Accepted', 'text/plain', 202, { 'content-location': '/jobs/1' });
  const { article } = scripted([body('OK', 'text/plain'), accepted]);
  article.title = 'New';
  expect((await article.save()).$.isDirty).toBe(false);
  article.title = 'Newer';
  expect((await article.save()).$.isPending).toBe(true);
});

it('does not take a sign-in page for the answer to an action', async () => {
  const { article } = scripted([to('/sign-in'), answer(200, { message: 'Sign in' })]);
  expect((await failureOf(article.$.action('publish'))).code).toBe('unconfirmed');
});

describe('a create is posted once', () => {
  it('where a 401 follows its redirect', async () => {
    const auth = bearer({ token: 'old', refresh: () => 'new' });
    const { store, lines } = scripted([to('/tags/7'), answer(401)], { auth });
    await failureOf(store.add('tags', { name: 'new' }).save());
    await store.saveAll();
    expect(lines()).toEqual(['POST /tags', 'GET /tags/7']);
  });

  it('where errors come with its resource', async () => {
    const document = { data: { type: 'tags', id: '7' }, errors: [{ title: 'No mail was sent' }] };
    const { store, lines } = scripted([answer(201, document)]);
    await failureOf(store.add('tags', { name: 'new' }).save());
    await store.saveAll();
    expect(lines()).toEqual(['POST /tags']);
  });

  it('where a repeat under its key was turned away', async () => {
    const { store, lines } = scripted([answer(502), answer(429)]);
    const tag = store.add('tags', { name: 'new' });
    for (const _ of [1, 2]) await failureOf(tag.save({ headers: { 'idempotency-key': 'k' } }));
    const [outcome] = await store.saveAll();
    expect([outcome.error.code, lines().length]).toEqual(['unconfirmed', 2]);
  });

  it.each([
    ['loses the answer to its own request', () => Promise.reject(new TypeError('Failed to fetch'))],
    ['makes a 400 of a 502', answer(400)],
  ])('where a middleware %s', async (name, end) => {
    const send = async (request, next) => {
      if (name.includes('502')) server.hold('POST').then((post) => post.handle().fail(502));
      await (name.includes('502') ? next(request) : server.fetch(request));
      return end();
    };
    const { store, server, writes } = blog({ resources, middleware: [send] });
    await failureOf(store.add('tags', { name: 'new' }).save());
    await store.saveAll();
    expect(writes()).toEqual(['POST /tags']);
  });
});
