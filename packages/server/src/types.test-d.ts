import { createApi, parseRequest, serialize } from 'jsonapi-live/server';
import { createFactory, createMemoryServer } from 'jsonapi-live/testing';
import { expectTypeOf, it } from 'vitest';
import { data, resources } from '../../../test/support/press';

const api = createApi({ resources });

it('narrows a request by its kind and type', async () => {
  const parsed = await parseRequest(api, new Request('https://example.org'));
  if (!parsed.ok || parsed.kind === 'atomic' || parsed.type !== 'articles') return;
  if (parsed.kind === 'create') {
    expectTypeOf(parsed.values.title).toEqualTypeOf<string>();
    expectTypeOf(parsed.values.publishedAt).toEqualTypeOf<Date | null>();
    expectTypeOf(parsed.values.summary).toEqualTypeOf<string | undefined>();
  }
  if (parsed.kind === 'update')
    expectTypeOf(parsed.values.title).toEqualTypeOf<string | undefined>();
  if (parsed.kind === 'related') {
    expectTypeOf(parsed.relationship).toEqualTypeOf<'author' | 'comments' | 'tags' | 'seeAlso'>();
  }
  serialize(api, 'articles', [], parsed.query);
});

it('checks what is serialized', () => {
  serialize(
    api,
    'articles',
    { id: 1, publishedAt: '2020', summary: null, author: 1 },
    { include: ['comments.author'] },
  );
  // @ts-expect-error: no such type
  serialize(api, 'article', []);
  // @ts-expect-error: not a title
  serialize(api, 'articles', { id: 1, title: 1 });
  // @ts-expect-error: no such path
  serialize(api, 'articles', [], { include: ['comments.autor'] });
});

it('types a memory server and a factory by the schema', () => {
  const server = createMemoryServer({ resources, data });
  const factory = createFactory(resources);
  const article = factory.build('articles', { author: factory.build('people') });
  expectTypeOf(article.title).toEqualTypeOf<string>();
  expectTypeOf(server.add('articles', article).publishedAt).toEqualTypeOf<Date | null>();
  // @ts-expect-error: no such field
  server.update('articles', 1, { titel: 'x' });
  // @ts-expect-error: no such type
  createMemoryServer({ resources, data: { article: [] } });
});
