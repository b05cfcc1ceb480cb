import type {
  Collection,
  DocumentResponse,
  Field,
  Filter,
  Query,
  ReadOptions,
  RecordOf,
  Relationship,
  UntypedRecord,
} from 'jsonapi-live';
import { expectTypeOf, it } from 'vitest';
import { type Sample, schemaless, store } from './sample.test-d';

type Article = RecordOf<typeof store, 'articles'>;
type Person = RecordOf<typeof store, 'people'>;
declare const person: Person;
declare const text: string;
declare const flag: boolean;

type MayBeUnknown<Value> = undefined extends Value ? true : false;
declare function mayBeUnknown<Value>(value: Value): MayBeUnknown<Value>;

it('removes undefined from included relationships, at any depth', async () => {
  const { data } = await store.fetch('articles', 1, {
    include: ['author.employer.owner', 'comments.author', 'media.artist'],
  });
  mayBeUnknown(data.author) satisfies false;
  mayBeUnknown(data.cover) satisfies true;
  if (data.author?.employer) mayBeUnknown(data.author.employer.owner) satisfies false;
  data.comments.map((comment) => mayBeUnknown(comment.author) satisfies false);
  for (const comment of data.comments) mayBeUnknown(comment.author) satisfies false;
  for (const item of data.media) {
    if (item.type === 'images') mayBeUnknown(item.artist) satisfies false;
  }
  data.comments.push(store.add('comments'));
  data satisfies Article;
  data satisfies RecordOf<typeof store, 'articles', 'author' | 'comments.author'>;
  mayBeUnknown((await data.save()).author) satisfies false;
  // @ts-expect-error the cover was not included
  data satisfies RecordOf<typeof store, 'articles', 'cover'>;
});

it('reads includes from text, from a default, and only where they are certain', async () => {
  const listed = await store.fetch('articles', 1, { include: 'author,reviewer' });
  mayBeUnknown(listed.data.reviewer) satisfies false;
  listed.data.author = person;
  // @ts-expect-error still read-only
  listed.data.reviewer = person;
  mayBeUnknown((await store.fetch('comments', 1)).data.author) satisfies false;
  mayBeUnknown((await store.fetch('comments', 1, { force: true })).data.author) satisfies false;
  mayBeUnknown((await store.fetch('comments', 1, { include: [] })).data.author) satisfies true;
  mayBeUnknown((await store.fetch('articles', 1, { include: text })).data.author) satisfies true;
  const either = await store.fetch('articles', 1, { include: flag ? ['author'] : ['cover'] });
  mayBeUnknown(either.data.author) satisfies true;
});

it('refuses misspelt paths and options', () => {
  store.fetchMany('articles', { include: ['site.any.path', 'links.any'] });
  store.fetchMany('articles', {
    sort: ['-publishedAt', 'author.lastName', 'settings.width', 'id'],
  });
  store.fetchMany('articles', { sort: '-views,title' });
  // @ts-expect-error
  store.fetchMany('articles', { include: 'autor' });
  // @ts-expect-error
  store.fetchMany('articles', { include: ['author', 'comments.author.employr'] });
  // @ts-expect-error
  store.fetchMany('articles', { include: 'author,coments' });
  // @ts-expect-error an attribute
  store.fetchMany('articles', { include: 'author.firstName' });
  // @ts-expect-error
  store.fetchMany('articles', { sort: '-author.name' });
  // @ts-expect-error
  store.fetchMany('articles', { sort: 'title.length' });
  // @ts-expect-error
  store.fetchMany('articles', { include: 'author', inclde: 'cover' });
  // @ts-expect-error
  store.fetchMany('articles', { fields: ['titel'] });
  // @ts-expect-error
  store.fetchMany('articles', { fields: { people: ['title'] } });
  // @ts-expect-error
  store.fetchMany('articles', { fields: { articles: ['title'], peple: ['firstName'] } });
});

it('narrows attributes to the fieldsets', async () => {
  const { data } = await store.fetch('articles', 1, {
    include: ['author', 'cover'],
    fields: { articles: ['title', 'author'], people: 'lastName' },
  });
  expectTypeOf(data.title).toEqualTypeOf<string>();
  expectTypeOf(data.author?.lastName).toEqualTypeOf<string | undefined>();
  mayBeUnknown(data.author) satisfies false;
  mayBeUnknown(data.cover) satisfies true;
  person.$.set('articles', [data]);
  // @ts-expect-error
  data.summary;
  // @ts-expect-error
  data.author?.firstName;
  // @ts-expect-error
  (await store.fetch('articles', 1, { fields: ['title'] })).data.views;
  (await store.fetch('articles', 1, { fields: { people: ['lastName'] } })).data satisfies Article;
});

it('checks filters by the type of each value', () => {
  const query = store.query('articles');
  query.where({ status: ['draft'], views: { between: [1, 2] }, publishedAt: null, id: [1, '2'] });
  query.where({ publishedAt: { gt: new Date() }, title: flag ? 'A' : undefined });
  query.where({ author: person, comments: { in: ['1'] }, keywords: { contains: 'x' } });
  query.where({ 'settings.theme': 'dark', 'extra.any.path': 1, 'media.seconds': { gt: 1 } });
  query.where({
    $or: [{ views: { gt: 100 } }, { $not: { 'author.employer.name': { startsWith: 'L' } } }],
  });
  store.fetchMany('articles', { filter: { 'author.lastName': 'L', isPinned: true } });
  // @ts-expect-error
  query.where({ titel: 'A' });
  // @ts-expect-error
  query.where({ views: { gt: 1, lessThan: 5 } });
  // @ts-expect-error
  query.where({ views: { startsWith: '1' } });
  // @ts-expect-error
  query.where({ isPinned: { gt: true } });
  // @ts-expect-error
  query.where({ status: 'pubished' });
  // @ts-expect-error
  query.where({ views: { between: [1] } });
  // @ts-expect-error
  query.where({ $or: [{ views: 1 }, { $and: [{ 'author.lastNam': 'L' }] }] });
  // @ts-expect-error
  query.where({ 'author.lastName': 1 });
  // @ts-expect-error
  store.fetchMany('articles', { filter: { 'settings.them': 'dark' } });
});

it('takes a filter that was built elsewhere', () => {
  const named: Filter<Sample, 'articles', 'author.lastName'> = { 'author.lastName': 'L' };
  store.query('articles').where(named);
  store.query('articles').where({} as Record<string, unknown>);
  const misspelt = { title: 'A', veiws: 1 };
  // @ts-expect-error
  store.query('articles').where(misspelt);
});

it('takes options that were built elsewhere', () => {
  const options: ReadOptions<Sample, 'articles'> = { include: ['author.employer'], sort: '-views' };
  store.fetchMany('articles', options);
  store.fetchMany('articles', { sort: `-${text}` });
  // @ts-expect-error
  options.include = ['autor'];
});

it('carries includes and fieldsets along a query', async () => {
  const query = store
    .query('articles', { include: 'cover' })
    .include('author.employer', 'reviewer')
    .sort('-views', 'author.lastName')
    .page({ size: 20 });
  for await (const article of query) mayBeUnknown(article.cover) satisfies false;
  mayBeUnknown((await query.byId(1).fetch()).data.reviewer) satisfies false;
  query.watch().data satisfies Article[] | undefined;
  expectTypeOf(query.local().first).toEqualTypeOf<Article | undefined>();
  expectTypeOf(query.local().max('publishedAt')).toEqualTypeOf<Date | undefined>();
  const [sparse] = await store.query('articles').fields(['title']).fields(['views']).all();
  expectTypeOf(sparse?.views).toEqualTypeOf<number | undefined>();
  // @ts-expect-error
  sparse?.status;
  // @ts-expect-error
  query.include('author.employr');
  // @ts-expect-error
  query.sort('-veiws');
  // @ts-expect-error
  query.local().sum('title');
});

it('keeps narrowing through scopes', async () => {
  const published = (query: Query<Sample, 'articles'>) => query.where({ status: 'published' });
  const query = store.query('articles').include('author').apply(published);
  const { data } = await query
    .apply((scoped) => scoped.include('cover'))
    .byId(1)
    .fetch();
  mayBeUnknown(data.author) satisfies false;
  mayBeUnknown(data.cover) satisfies false;
  // @ts-expect-error a scope for another type
  store.query('people').apply(published);
});

it('accepts a typed store or query where any will do', () => {
  store satisfies Collection;
  store.query('articles').include('author') satisfies Query;
  person.$.relationship('articles') satisfies Relationship;
  person.$.field('lastName') satisfies Field;
});

it("takes the type of a response's meta", async () => {
  const given = await store.fetchMany<'articles', { total: number }>('articles', { sort: 'title' });
  expectTypeOf((await given.next)?.meta?.total).toEqualTypeOf<number | undefined>();
  const annotated: DocumentResponse<Article[], { total: number }> = await store.fetchMany(
    'articles',
    { include: 'author.employer' },
  );
  expectTypeOf(annotated.meta?.total).toEqualTypeOf<number | undefined>();
});

it('checks no path without a schema', async () => {
  const page = await schemaless.fetchMany('anything', {
    include: ['a.b'],
    sort: '-c',
    fields: { d: ['e'] },
    filter: { f: { gt: 1 } },
  });
  expectTypeOf(page.data).toEqualTypeOf<UntypedRecord[]>();
  schemaless.query('anything').where({ a: 1 }).include('b.c').sort('d').local().sum('e');
});
