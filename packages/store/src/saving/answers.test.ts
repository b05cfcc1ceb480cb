import { attr, Collection, resource } from 'jsonapi-live';
import { describe, expect, it } from 'vitest';
import { answer, scripted } from '../../../../test/support/saving';
import { failureOf, json, scriptedApi } from '../../../../test/support/scripted-api';

const text =
  (status, body, type = 'text/html') =>
  () =>
    new Response(body, { status, headers: { 'content-type': type } });
const page = (status) => text(status, '<!doctype html><title>Sign in</title>');
const to = (status, location) => answer(status, undefined, { location });
const article = (attributes, rest = {}) => ({
  data: { type: 'articles', id: '1', attributes, ...rest },
});

describe.each([301, 302, 303, 307, 308])('after a %i to a sign-in page', (status) => {
  it.each([
    ['HTML', page(200)],
    ['JSON', answer(200, { message: 'Please sign in' })],
    ['a document with only meta', answer(200, { meta: { signIn: true } })],
    ['nothing', answer(204)],
    ['a 404', answer(404, { errors: [{ title: 'No such route' }] })],
  ])('that answers %s, no write counts as done', async (_, signIn) => {
    const answers = Array(4).fill([to(status, '/sign-in'), signIn]);
    const { store, article } = scripted(answers.flat());
    const created = store.add('tags', { name: 'new' });
    article.title = 'New';
    await failureOf(article.save());
    await failureOf(created.save());
    await failureOf(article.remove());
    const [outcome] = await store.saveAll([article], { atomic: true });
    expect([outcome.ok, article.$.isDirty, article.$.isRemoved, created.$.isNew]).toEqual([
      false,
      true,
      false,
      true,
    ]);
  });
});

describe('a write', () => {
  it('that is sent on to the same resource elsewhere gets the verdict of that answer', async () => {
    const errors = [{ detail: 'is taken', source: { pointer: '/data/attributes/title' } }];
    const moved = json(308, {}, { location: '/v2/articles/1' });
    const api = await scriptedApi(moved, json(422, { errors }), moved, json(204), moved, json(404));
    const record = new Collection({ baseUrl: api.baseUrl }).sync(article({ title: 'Old' }));
    record.title = 'New';
    await failureOf(record.save());
    expect(record.$.errors).toMatchObject([{ field: 'title' }]);
    expect((await record.save()).$.isDirty).toBe(false);
    await record.remove();
    expect(record.$.isRemoved).toBe(true);
  });

  it.each([
    ['without the id', answer(200, { data: { type: 'articles', attributes: { title: 'NEW' } } })],
    ['with only attributes', answer(200, { data: { attributes: { title: 'NEW' } } })],
    ['beside empty errors', answer(200, { ...article({ title: 'NEW' }), errors: [] })],
  ])('takes in an answer %s', async (_, reply) => {
    const { article } = scripted([reply]);
    article.title = 'New';
    await article.save();
    expect([article.title, article.$.isDirty]).toEqual(['NEW', false]);
  });

  it.each([[[]], [{}], [null]])('succeeds with nothing but the errors %j', async (errors) => {
    const { store, article } = scripted(Array(3).fill(answer(200, { errors })));
    article.title = 'New';
    await article.save();
    await article.$.action('publish');
    await store.request('/health');
    expect(article.$.isDirty).toBe(false);
  });

  it.each([
    answer(409, { message: 'Too late' }),
    answer(409, { error: 'Too late' }),
    answer(409, { error: { code: 7, message: 'Too late' } }),
    answer(400, { error: 'invalid_request', error_description: 'Too late' }),
    answer(400, { detail: 'Too late' }),
    answer(400, { title: ['Too late'] }),
    answer(400, ['Too late']),
    answer(400, { errors: [{ message: 'Too late' }] }),
    answer(400, { errors: [], message: 'Too late' }),
    text(403, 'Too late', 'text/plain'),
  ])("keeps the server's words, whatever their form (%#)", async (reply) => {
    const { article } = scripted([reply]);
    article.title = 'New';
    expect((await failureOf(article.save())).message).toMatch(/: Too late$/);
    expect(article.$.errors).toMatchObject([{ message: 'Too late' }]);
  });

  it.each([
    ['main_author_id', 'mainAuthor'],
    ['mainAuthorId', 'mainAuthor'],
    ['tag_ids', 'tags'],
    ['order_id', 'orderId'],
  ])('gives an error that points at %s to %s', async (key, field) => {
    const errors = [{ detail: 'is wrong', source: { pointer: `/data/attributes/${key}` } }];
    const { store } = scripted([answer(422, { errors })], { keyCase: 'snake' });
    const relationships = { main_author: { data: null }, tags: { data: [] } };
    const record = store.sync(article({ order_id: 1 }, { relationships }));
    record.title = 'New';
    await failureOf(record.save());
    expect(record.$.errors).toMatchObject([{ field }]);
  });

  it('may send data for a field that comes back as a relationship, each time', async () => {
    const made = (id) =>
      answer(201, {
        data: { type: 'rotas', id, relationships: { shifts: { data: [{ type: 'shifts', id }] } } },
      });
    const warnings = [];
    const { store, seen } = scripted([made('1'), answer(422), made('2')], {
      onWarning: (message) => warnings.push(message),
    });
    await store.add('rotas', { shifts: [{ hours: 8 }] }).save();
    const second = store.add('rotas', { shifts: [{ hours: 6 }] });
    await failureOf(second.save());
    await second.save();
    expect(seen[2].body.data.attributes).toEqual({ shifts: [{ hours: 6 }] });
    expect([second.shiftsId, second.$.isDirty, warnings]).toEqual([['2'], false, []]);
  });
});

describe('a removal', () => {
  it('merges the other resources in its answer', async () => {
    const blog = { type: 'blogs', id: '1', attributes: { count: 0 } };
    const { store, article } = scripted([answer(200, { meta: {}, included: [blog] })]);
    await article.remove();
    expect([store.find('blogs', '1').count, article.$.isRemoved]).toEqual([0, true]);
  });

  it('takes a page of HTML under a 200 for no answer', async () => {
    const { article } = scripted([page(200), text(200, 'OK')]);
    await failureOf(article.remove());
    expect(article.$.isRemoved).toBe(false);
    await article.remove();
    expect(article.$.isRemoved).toBe(true);
  });

  it('believes an HTML 404 only from a URL that was given or has answered', async () => {
    const { store } = scripted([page(404), page(404), answer(200, article({})), page(404)]);
    const [guessed, given] = store.sync({
      data: [
        { type: 'articles', id: '1' },
        { type: 'tags', id: '1', links: { self: '/labels/1' } },
      ],
    });
    expect((await failureOf(guessed.remove())).status).toBe(404);
    await given.remove();
    await (await guessed.$.reload()).remove();
    expect([guessed.$.isRemoved, given.$.isRemoved]).toEqual([true, true]);
  });
});

describe('a value that the server never returned', () => {
  it.each([
    ['left out of its answer', answer(200, article({ title: 'Old' }))],
    ['answered with 204', answer(204)],
  ])('stays out of dehydrated state and is sent again, if %s', async (_, reply) => {
    const { store, article: record, seen } = scripted([reply, reply]);
    for (const _ of [1, 2]) {
      record.pin = 'made-up';
      await record.save();
    }
    expect([seen.length, record.pin, record.$.isDirty]).toEqual([2, 'made-up', false]);
    expect(JSON.stringify(store.dehydrate())).not.toContain('pin');

    store.sync(article({ pin: 'made-up' }));
    record.pin = 'made-up';
    expect([record.$.isDirty, store.dehydrate().rows[0].attributes.pin]).toEqual([
      false,
      'made-up',
    ]);
  });

  it('is not one that a 204 leaves out of a field that the server gives', async () => {
    const { store, article: record } = scripted([answer(204), answer(204)]);
    record.title = 'New';
    await record.save();
    await store.add('articles', { id: '2', title: 'Second' }).save();
    expect(store.dehydrate().rows.map((row) => row.attributes.title)).toEqual(['New', 'Second']);
  });

  it('is gone after the save if it is write-only', async () => {
    const resources = [resource('articles', { pin: attr.string().writeOnly() })];
    const { article: record, seen } = scripted([answer(204)], { resources });
    record.pin = 'made-up';
    await record.save();
    expect([seen[0].body.data.attributes, record.pin]).toEqual([{ pin: 'made-up' }, undefined]);
  });
});
