import { when } from 'mobx';
import { describe, expect, it } from 'vitest';
import { answer, blog, ids, modes, scripted } from '../../../../test/support/saving';
import { failureOf } from '../../../../test/support/scripted-api';

const tag = (id: string) => ({ type: 'tags', id });
const ENDPOINT = '/articles/1/relationships/tags';

describe.each(modes)('saving relationships, %s', (_, mode) => {
  it.each(['save', 'saveRelationship'])('%s spares members that others added', async (verb) => {
    const { load, server, writes, bodies } = blog(mode);
    const article = await load('articles', '1', 'tags');
    server.add('tags', { id: '9', name: 'theirs', articles: ['1'] });
    article.tags = [tag('2'), tag('3')];
    await (verb === 'save' ? article.save() : article.saveRelationship('tags'));
    expect(writes()).toEqual([`POST ${ENDPOINT}`, `DELETE ${ENDPOINT}`]);
    expect(bodies()).toEqual([{ data: [tag('3')] }, { data: [tag('1')] }]);
    expect(ids(server.find('articles', '1')?.tags)).toEqual(['2', '9', '3']);
    expect([article.tagsId, article.$.isDirty]).toEqual([['2', '3'], false]);
  });

  it('saves one to-one, and leaves the other edits', async () => {
    const { load, writes, bodies } = blog(mode);
    const article = await load('articles', '1');
    article.$.update({ title: 'Edited', author: null });
    expect(await article.saveRelationship('author')).toBe(article);
    await article.saveRelationship('author');
    expect([writes(), bodies()]).toEqual([
      ['PATCH /articles/1/relationships/author'],
      [{ data: null }],
    ]);
    expect(Object.keys(article.$.changes)).toEqual(['title']);
  });

  it('sends the whole list for a reorder, and on request', async () => {
    const { load, writes, bodies } = blog(mode);
    const article = await load('articles', '1', 'tags');
    await article.saveRelationship('tags', { replace: true });
    article.tags.reverse();
    await article.saveRelationship('tags');
    article.tags = [];
    await article.save({ replace: true });
    expect(writes()).toEqual([`PATCH ${ENDPOINT}`, `PATCH ${ENDPOINT}`, 'PATCH /articles/1']);
    expect(bodies()).toMatchObject([
      { data: [tag('1'), tag('2')] },
      { data: [tag('2'), tag('1')] },
      { data: { relationships: { tags: { data: [] } } } },
    ]);
  });

  it('adds to a list that it has never seen', async () => {
    const { load, server } = blog(
      { ...mode, dialect: { toMany: 'replace' } },
      { linkage: 'included' },
    );
    const article = await load('articles', '1');
    article.$.relationship('tags').add([tag('3')]);
    await article.save();
    expect(ids(server.find('articles', '1')?.tags)).toEqual(['1', '2', '3']);
    expect(article.$.relationship('tags').linkage).toBe('partial');
  });

  it('keeps only the unsent part after a failure halfway', async () => {
    const { load, server, writes } = blog(mode);
    const article = await load('articles', '1');
    article.$.update({ title: 'Edited', tags: [tag('2'), tag('3')] });
    server.hold('DELETE').then((each) => each.fail(403));
    await failureOf(article.save());
    expect(article.$.changes).toEqual({
      tags: { from: ['1', '2', '3'].map(tag), to: ['2', '3'].map(tag) },
    });
    expect(article.$.errors).toMatchObject([{ field: 'tags' }]);
    await article.save();
    expect(writes().slice(3)).toEqual([`DELETE ${ENDPOINT}`]);
  });

  it('is not undone by a read that overlapped it', async () => {
    const { load, server } = blog(mode);
    const article = await load('articles', '1');
    const reading = load('articles', '1', 'tags.articles');
    const get = (await server.hold('GET')).handle();
    article.tags = [tag('2'), tag('3')];
    await article.save();
    get.release();
    await reading;
    expect(article.tagsId).toEqual(['2', '3']);
  });

  it('sends no further request after a reset', async () => {
    const { store, load, writes } = blog(mode);
    const article = await load('articles', '1', 'tags');
    article.$.update({ title: 'Edited', tags: [] });
    const saving = failureOf(article.save());
    when(
      () => !!article.$.lastResponse,
      () => store.reset(),
    );
    expect((await saving).code).toBe('aborted');
    expect(writes()).toEqual(['PATCH /articles/1']);
  });
});

describe('how a to-many is sent', () => {
  function withTags(links: object | undefined, options = {}) {
    const context = scripted(Array(4).fill(answer(204)), options);
    const tags = { data: [{ ...tag('1'), meta: { rank: 1 } }, tag('2')], links };
    context.store.sync({ data: { type: 'articles', id: '1', relationships: { tags } } });
    return context;
  }

  it.each([
    ['it has no self link', undefined, {}],
    ['the dialect asks', { self: ENDPOINT }, { dialect: { toMany: 'replace' } }],
  ])('whole, with its meta, if %s', async (_, links, options) => {
    const { article, seen } = withTags(links, options);
    article.$.relationship('tags').remove(tag('2'));
    await article.save();
    const relationships = { tags: { data: [{ ...tag('1'), meta: { rank: 1 } }] } };
    expect(seen).toMatchObject([{ line: 'PATCH /articles/1', body: { data: { relationships } } }]);
  });

  it('one identifier a request, if the dialect asks', async () => {
    const { article, seen } = withTags({ self: '/own' }, { dialect: { toMany: 'each' } });
    article.tags = ['2', '3', '4'].map(tag);
    await article.save();
    expect(seen.map(({ line, body }) => [line, body])).toEqual([
      ['POST /own', { data: tag('3') }],
      ['POST /own', { data: tag('4') }],
      ['DELETE /own', { data: { ...tag('1'), meta: { rank: 1 } } }],
    ]);
  });

  it('not at all, if it was reordered and is known only in part', async () => {
    const { article, seen } = withTags({ next: '/more' });
    article.tags = ['2', '1'].map(tag);
    await expect(article.save()).rejects.toThrow('only a part of it is known');
    expect([seen, article.tagsId]).toEqual([[], ['2', '1']]);
  });

  it('only from the side that was edited', async () => {
    const { load, writes } = blog();
    const article = await load('articles', '1');
    const author = await load('people', '2');
    article.author = author;
    await author.save();
    await author.saveRelationship('articles');
    expect(writes()).toEqual([]);
  });
});
