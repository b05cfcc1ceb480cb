import type { Collection, Draft, RecordOf } from 'jsonapi-live';
import {
  StoreProvider,
  useDraft,
  useField,
  useLocal,
  useQuery,
  useRecord,
  useStore,
  useSuspenseQuery,
} from 'jsonapi-live/react';
import { expectTypeOf } from 'vitest';
import { store } from '../../../docs/blog';

type Article = RecordOf<typeof store, 'articles'>;
type BlogDraft = Draft<(typeof store)['~schema']>;
const query = store.query('articles');

export function useStoreTypes() {
  StoreProvider({ store });
  expectTypeOf(useStore<typeof store>()).toEqualTypeOf<typeof store>();
  expectTypeOf(useStore()).toEqualTypeOf<Collection>();
}

export function useQueryTypes(id: string | undefined) {
  expectTypeOf(useQuery(query).data).toEqualTypeOf<Article[] | undefined>();
  expectTypeOf(useQuery(id ? query.byId(id) : null).data).toEqualTypeOf<
    Article | null | undefined
  >();
  const { data } = useSuspenseQuery(query.include('author').byId('1'));
  expectTypeOf(data.author).not.toBeUndefined();
  expectTypeOf(data.author?.fullName).toEqualTypeOf<string | undefined>();
  const { records, sum } = useLocal(query);
  expectTypeOf(records).toEqualTypeOf<readonly Article[]>();
  // @ts-expect-error A title is no number.
  sum('title');
  // @ts-expect-error There is nothing to wait for.
  useSuspenseQuery(null);
}

export function useFormTypes(article: Article, maybe: Article | undefined) {
  expectTypeOf(useRecord(maybe)).toEqualTypeOf<Article | undefined>();
  expectTypeOf(useField(article, 'title').value).toEqualTypeOf<string>();
  expectTypeOf(useField(maybe, 'publishedAt').value).toEqualTypeOf<Date | null | undefined>();
  expectTypeOf(useField(store.untyped.add('notes'), 'anything').value).toBeAny();
  expectTypeOf(useField(article.$.field('title')).value).toEqualTypeOf<string>();
  // @ts-expect-error A record needs a name.
  useField(article);
  // @ts-expect-error Misspelt.
  useField(article, 'titel');
  // @ts-expect-error Read-only.
  useField(article, 'views');
  // @ts-expect-error Not a status.
  useField(article, 'status').setValue('lost');

  expectTypeOf(useDraft(article).copy).toEqualTypeOf<Article>();
  expectTypeOf(useDraft(article).draft).toEqualTypeOf<BlogDraft>();
  expectTypeOf(useDraft(maybe).draft).toEqualTypeOf<BlogDraft | undefined>();
  expectTypeOf(useDraft(store, 'articles', { title: '' }).copy).toEqualTypeOf<Article>();
  // @ts-expect-error Misspelt.
  useDraft(store, 'articels');
}
