import { attr, hasOne, ResponseError, resource, ValidationError } from 'jsonapi-live';
import { describe, expect, it } from 'vitest';
import { answer, blog, scripted } from '../../../../test/support/saving';
import { failureOf } from '../../../../test/support/scripted-api';

const at = (pointer: string, detail = 'is wrong') => ({ detail, source: { pointer } });

describe('validation before a save', () => {
  it('sends nothing, and shows the faults of every record that the save reaches', async () => {
    const { store, writes } = blog();
    const author = store.add('people', { firstName: 'Ada' });
    const article = store.add('articles', { title: 'x'.repeat(81), author });
    expect(await failureOf(article.save())).toBeInstanceOf(ValidationError);
    expect(author.$.errors).toMatchObject([{ field: 'lastName' }]);
    expect(article.$.errors).toMatchObject([{ field: 'title', message: 'is too long' }]);
    expect([writes(), article.$.isSaving]).toEqual([[], false]);
  });

  it('leaves no errors once their edits are taken back and the record is saved', async () => {
    const { article, lines } = scripted([answer(422, { errors: [{ detail: 'is locked' }] })]);
    article.title = 'New';
    await failureOf(article.save());
    article.title = 'Old';
    expect(article.$.errors).toMatchObject([{ message: 'is locked' }]);
    await article.save();
    expect([article.$.errors, lines()]).toEqual([[], ['PATCH /articles/1']]);
  });

  it('is not blocked by an old value that it does not send', async () => {
    const { server, load, writes } = blog();
    server.update('articles', '1', { title: 'x'.repeat(81) });
    const article = await load('articles', '1');
    article.body = 'Edited';
    await article.save();
    expect(writes()).toEqual(['PATCH /articles/1']);
  });

  it("applies the record's own rules to an update", async () => {
    const articles = resource('articles', { title: attr.string(), body: attr.string() }).require(
      ({ title, body }) => title !== body,
      'repeats itself',
    );
    const { article, seen } = scripted([], { resources: [articles] });
    article.title = 'Text';
    await expect(article.save()).rejects.toThrow('repeats itself');
    expect(seen).toEqual([]);
  });
});

describe("a server's errors", () => {
  it.each([400, 403, 409, 422])('reach their fields under a %i, in key case', async (status) => {
    const errors = [
      at('/data/attributes/sub_title'),
      at('data/attributes/extra/some_key/0'),
      at('/data/relationships/main_author/data'),
      at('/data'),
      { title: 'No pointer' },
    ];
    const { article } = scripted([answer(status, { errors })], { keyCase: 'snake' });
    article.subTitle = 'New';
    await failureOf(article.save());
    expect(article.$.errors.map(({ field }) => field)).toEqual([
      'subTitle',
      'extra',
      'mainAuthor',
      undefined,
      undefined,
    ]);
    expect(article.$.errors[1]?.path).toEqual(['extra', 'some_key', 0]);
  });

  it('follow the schema, and stay on the record if it has no such field', async () => {
    const articles = resource('articles', {
      title: attr.string(),
      summary: attr.string().key('description'),
      address: attr.object({ zipCode: attr.string() }),
      mainAuthor: hasOne('people'),
    });
    const keys = ['description', 'address/zip-code', 'main-author', 'base'];
    const errors = keys.map((key) => at(`/data/attributes/${key}`));
    const { article } = scripted([answer(422, { errors })], {
      resources: [articles],
      keyCase: 'kebab',
    });
    article.title = 'New';
    await failureOf(article.save());
    expect(article.$.errors.map(({ path }) => path)).toEqual([
      ['summary'],
      ['address', 'zipCode'],
      ['mainAuthor'],
      [],
    ]);
  });

  it('clear with an edit to their field, and all with the next try', async () => {
    const refusal = answer(422, { errors: [at('/data/attributes/title'), at('/data')] });
    const { article } = scripted([refusal, refusal, answer(204)]);
    article.title = 'New';
    await failureOf(article.save());
    await failureOf(article.save());
    expect(article.$.errors).toHaveLength(2);
    article.title = 'Newer';
    expect(article.$.errors).toMatchObject([{ field: undefined }]);
    await article.save();
    expect(article.$.errors).toEqual([]);
  });

  it.each([
    ['an HTML page', () => new Response('<h1>Oops</h1>', { status: 503 }), 503, []],
    ['a string', answer(400, { errors: 'No' }), 400, [undefined]],
    ['an object by field', answer(422, { errors: { title: ['is taken'] } }), 422, ['title']],
    ['a 200', answer(200, { errors: [at('/data/attributes/title')] }), 200, ['title']],
  ])('are typed as %s, and not retried', async (_, refusal, status, fields) => {
    const { store, seen } = scripted([refusal], { retry: { delay: 1 } });
    const article = store.add('articles', { title: 'New' });
    const error = await failureOf(article.save({ params: { token: 'secret' } }));
    expect(error).toBeInstanceOf(ResponseError);
    expect(error.message).toMatch(new RegExp(`^POST https://api.test/articles\\S* .*${status}`));
    expect(error.message).not.toContain('secret');
    expect(article.$.errors.map(({ field }) => field)).toEqual(fields);
    expect([seen.length, article.$.isNew]).toEqual([1, true]);
  });
});
