import type { AnyRecord, RecordOf, UntypedRecord } from 'jsonapi-live';
import { expectTypeOf, it } from 'vitest';
import { schemaless, store } from './sample.test-d';

type Article = RecordOf<typeof store, 'articles'>;
type Person = RecordOf<typeof store, 'people'>;
declare const article: Article;
declare const person: Person;

it('types attributes from their kinds and modifiers', () => {
  expectTypeOf(article.type).toEqualTypeOf<'articles'>();
  expectTypeOf(article.id).toEqualTypeOf<string | undefined>();
  expectTypeOf(article.summary).toEqualTypeOf<string | undefined>();
  expectTypeOf(article.status).toEqualTypeOf<'draft' | 'published'>();
  expectTypeOf(article.publishedAt).toEqualTypeOf<Date | null>();
  expectTypeOf(article.price).toEqualTypeOf<bigint>();
  expectTypeOf(article.settings).toEqualTypeOf<{ theme: string; width: number }>();
  expectTypeOf(article.getMeta()).toEqualTypeOf<{ rank: number } | undefined>();
  article.title = 'Edited';
  article.keywords.push('x');
  // @ts-expect-error no such field
  article.titel;
  // @ts-expect-error read-only
  article.views = 1;
  // @ts-expect-error not nullable
  article.title = null;
  // @ts-expect-error no such type
  store.find('artcles', '1');
});

it('types relationships, their ids and their meta', () => {
  expectTypeOf(article.author).toEqualTypeOf<Person | null | undefined>();
  expectTypeOf(person.articles).toEqualTypeOf<Article[]>();
  expectTypeOf(article.authorId).toEqualTypeOf<string | null | undefined>();
  expectTypeOf(article.commentsId).toEqualTypeOf<string[]>();
  expectTypeOf(article.authorMeta).toEqualTypeOf<Record<string, unknown> | undefined>();
  article.author = person;
  article.authorId = '1';
  // @ts-expect-error another type
  article.author = article;
  // @ts-expect-error read-only
  article.reviewer = person;
  // @ts-expect-error read-only
  article.reviewerId = '1';
});

it('tells polymorphic targets apart by type', () => {
  for (const item of article.media) {
    if (item.type === 'images') expectTypeOf(item.width).toEqualTypeOf<number>();
    else expectTypeOf(item.seconds).toEqualTypeOf<number>();
    // @ts-expect-error only images have it
    item.width;
    item.save();
    item.$.isDirty;
  }
});

it('reads the fields that all the types of a union have through $', () => {
  const written = Math.random() ? article : store.add('comments');
  expectTypeOf(written.$.get('author')).toEqualTypeOf<Person | null | undefined>();
  expectTypeOf(written.$.field('author').value).toEqualTypeOf<Person | null | undefined>();
  expectTypeOf(written.$.relationship('author').value).toEqualTypeOf<Person | null | undefined>();
  // @ts-expect-error only articles have it
  written.$.relationship('comments');
  // @ts-expect-error only comments have it
  written.$.get('body');
  // @ts-expect-error not a relationship
  article.$.relationship('title');
  expectTypeOf(article.author?.$.get('firstName')).toEqualTypeOf<string | undefined>();
  expectTypeOf(article.site?.$.get('anything')).toBeAny();
  expectTypeOf(schemaless.add('anything').$.field('name').value).toBeAny();
});

it('leaves targets outside the schema untyped', () => {
  expectTypeOf(article.site).toEqualTypeOf<UntypedRecord<'sites'> | null | undefined>();
  expectTypeOf(article.links).toEqualTypeOf<UntypedRecord[]>();
  article.links.push(person);
});

it('adds what extend defines', () => {
  expectTypeOf(person.fullName).toEqualTypeOf<string>();
  expectTypeOf(person.greet).toEqualTypeOf<(word: string) => string>();
  // @ts-expect-error a getter
  person.fullName = '';
});

it('reaches fields with taken names through $', () => {
  const company = store.add('companies', { type: 'public', save: true });
  expectTypeOf(company.type).toEqualTypeOf<'companies'>();
  expectTypeOf(company.$.get('type')).toEqualTypeOf<'public' | 'private'>();
  expectTypeOf(company.ownerId).toEqualTypeOf<number>();
  company.$.set('save', false);
  company.save();
});

it('takes records, identifiers and ids for relationships', () => {
  store.add('articles', { id: 7, author: person, comments: ['1', { type: 'comments', id: 2 }] });
  store.add('articles', { authorId: '1', settings: { width: 1 }, keywords: ['a'] as const });
  article.$.update({ author: { type: 'people', id: '1', meta: { role: 'lead' } }, cover: null });
  article.$.set('author', 1);
  article.assignRef('author', '1');
  article.assignRef('cover', '1', 'images');
  article.$.relationship('comments').add('1', { type: 'comments', id: '2' });
  // @ts-expect-error an id alone does not say which type
  article.$.set('cover', '1');
  // @ts-expect-error another type
  article.$.set('author', { type: 'comments', id: '1' });
  // @ts-expect-error not a list
  article.$.set('comments', '1');
  // @ts-expect-error no such field
  store.add('articles', { titel: '' });
  // @ts-expect-error read-only
  store.add('articles', { views: 1 });
  // @ts-expect-error a nested member with no default is needed
  store.add('articles', { settings: {} });
  // @ts-expect-error not a relationship
  article.saveRelationship('title');
});

it('types the state under $', async () => {
  expectTypeOf(article.$.changes.title?.to).toEqualTypeOf<string | undefined>();
  expectTypeOf(article.$.field('views').value).toEqualTypeOf<number>();
  expectTypeOf(article.$.snapshot.title).toEqualTypeOf<string>();
  expectTypeOf(article.$.clone()).toEqualTypeOf<Article>();
  expectTypeOf((await article.save()).title).toEqualTypeOf<string>();
  expectTypeOf(await person.$.relationship('articles').load()).toEqualTypeOf<Article[]>();
  article.$.update((draft) => {
    draft.settings.theme = 'dark';
    // @ts-expect-error read-only
    draft.views++;
  });
  // @ts-expect-error no such field
  article.$.rollback('titel');
  // @ts-expect-error no such path
  person.$.relationship('articles').load({ include: 'autor' });
});

it('lets a schemaless record have any field', () => {
  const record = schemaless.add('anything', { title: 'A' });
  expectTypeOf(record).toEqualTypeOf<UntypedRecord>();
  expectTypeOf(record.author?.name).toBeAny();
  expectTypeOf(record.$.isDirty).toEqualTypeOf<boolean>();
  record.$.update((draft) => draft.tags.push('x'));
  record.$.relationship('tags').add('1', record);
  expectTypeOf(store.untyped.find('sites', 1)).toEqualTypeOf<UntypedRecord | undefined>();
});

it('accepts a typed record where any record will do', () => {
  article satisfies AnyRecord;
  article satisfies UntypedRecord;
  schemaless.add('anything') satisfies AnyRecord;
});

it('tells what sync returns from the document', () => {
  expectTypeOf(store.sync({ data: { type: 'people', id: '1' } })).toEqualTypeOf<Person>();
  expectTypeOf(store.sync({ data: [{ type: 'people', id: '1' }] })).toEqualTypeOf<Person[]>();
  expectTypeOf(store.sync({ data: null })).toEqualTypeOf<null>();
  expectTypeOf(store.sync('{}')).toBeAny();
  expectTypeOf(schemaless.sync({ data: { type: 'a', id: '1' } })).toEqualTypeOf<UntypedRecord>();
});
