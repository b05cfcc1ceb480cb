import { attr, createDraft, type RecordOf } from 'jsonapi-live';
import { createField } from 'jsonapi-live/mapping';
import { storePlugin, useDraft, useField, useLocal, useQuery, useStore } from 'jsonapi-live/vue';
import { expectTypeOf } from 'vitest';
import { createApp, reactive, ref } from 'vue';
import { store } from '../../../docs/blog';

type Article = RecordOf<typeof store, 'articles'>;
const query = store.query('articles');
const draft = createDraft(store);

createApp({}).use(storePlugin(store));

export function useRefTypes(article: Article) {
  expectTypeOf(ref(article).value).toEqualTypeOf<Article>();
  expectTypeOf(ref([article]).value).toEqualTypeOf<Article[]>();
  expectTypeOf(ref(query).value).toEqualTypeOf<typeof query>();
  expectTypeOf(ref(draft).value).toEqualTypeOf<typeof draft>();
  expectTypeOf(reactive({ store }).store).toEqualTypeOf<typeof store>();
  expectTypeOf(useStore<typeof store>()).toEqualTypeOf<typeof store>();
}

export function useQueryTypes(id: string | undefined) {
  expectTypeOf(useQuery(ref(query)).data.value).toEqualTypeOf<Article[] | undefined>();
  const { data, refetch } = useQuery(() => (id ? query.byId(id) : null));
  expectTypeOf(data.value).toEqualTypeOf<Article | null | undefined>();
  expectTypeOf(refetch()).toEqualTypeOf<Promise<void>>();
  expectTypeOf(useQuery(store.untyped.query('notes').byId('1')).data.value?.text).toBeAny();
  const { records, max } = useLocal(() => query);
  expectTypeOf(records.value).toEqualTypeOf<readonly Article[]>();
  expectTypeOf(max('publishedAt')).toEqualTypeOf<Date | undefined>();
}

export function useFormTypes(article: Article) {
  const { copy, draft: own } = useDraft(() => article);
  expectTypeOf(own.value).toEqualTypeOf<typeof draft>();
  expectTypeOf(useField(copy, 'title').value.value).toEqualTypeOf<string>();
  expectTypeOf(useDraft(store, 'articles').copy.value).toEqualTypeOf<Article>();
  expectTypeOf(useField(createField(attr.number())).value.value).toEqualTypeOf<number>();
  // @ts-expect-error A record needs a name.
  useField(copy);
  // @ts-expect-error Misspelt.
  useField(copy, 'titel');
}
