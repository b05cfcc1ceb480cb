// @vitest-environment happy-dom
import { attr, Collection } from 'jsonapi-live';
import { createField, toData } from 'jsonapi-live/mapping';
import { useDraft, useField, useLocal, useQuery } from 'jsonapi-live/vue';
import { describe, expect, it } from 'vitest';
import { computed, nextTick, ref } from 'vue';
import { calm, loadedNewsroom, newsroom } from '../../../test/support/newsroom';
import { inScope, mount, type } from '../../../test/support/vue';

const titles = (records) => records.value?.map((record) => record.title).join();

describe('useQuery', () => {
  it('follows a getter, with one request for several changes', async () => {
    const { store, server } = newsroom();
    const [sort, size] = [ref('title'), ref(1)];
    const { data, status, loadMore } = inScope(() =>
      useQuery(() => store.query('articles').sort(sort.value).page({ size: size.value })),
    );
    expect(status.value).toBe('loading');
    await calm();
    expect(titles(data)).toBe('Letters');
    sort.value = '-views';
    size.value = 2;
    await calm();
    expect([titles(data), server.requests.length]).toEqual(['Novel,Letters', 2]);
    await loadMore();
    expect(titles(data)).toBe('Novel,Letters,Notes');
  });

  it('takes a ref, which may be empty, and does not refetch an equal query', async () => {
    const { store, server } = newsroom();
    const query = ref(null);
    const { data, status } = inScope(() => useQuery(query));
    expect(status.value).toBe('idle');
    for (const least of [10, 20]) {
      query.value = store.query('articles').gate((article) => article.views > least);
      await calm();
    }
    expect([titles(data), server.requests.length]).toEqual(['Novel', 1]);
  });

  it('aborts the query before, and the last one with its scope', async () => {
    const { store, server } = newsroom();
    const id = ref('1');
    server.pause();
    const { stop } = inScope(() => useQuery(() => store.query('articles').byId(id.value)));
    await calm();
    id.value = '2';
    await calm();
    expect(server.pending.map((exchange) => exchange.path)).toEqual(['/articles/2']);
    stop();
    await calm();
    expect(server.pending).toEqual([]);
  });

  it('follows its options', async () => {
    const { store, server } = newsroom();
    const options = ref({ refetchOnReconnect: true });
    inScope(() => useQuery(store.query('tags'), options));
    const reconnect = async () => {
      await calm();
      server.requests.length = 0;
      globalThis.dispatchEvent(new Event('online'));
      await calm();
      return server.requests.length;
    };
    expect(await reconnect()).toBe(1);
    options.value.refetchOnReconnect = false;
    expect(await reconnect()).toBe(0);
  });
});

describe('useLocal', () => {
  it('follows the store and a getter, until its scope ends', async () => {
    const { store, article } = await loadedNewsroom();
    const least = ref(10);
    const { records, sum, stop } = inScope(() =>
      useLocal(() => store.query('articles').where({ $not: { views: { lte: least.value } } })),
    );
    article.views = 15;
    expect([titles(records), sum('views')]).toEqual(['Notes,Letters,Novel', 65]);
    least.value = 20;
    await nextTick();
    article.views = 25;
    expect(titles(records)).toBe('Notes,Novel');
    stop();
    article.$.rollback();
    store.gc();
    expect(store.findAll('articles')).toHaveLength(0);
  });
});

describe('useField', () => {
  it('takes a standalone field, which is then reactive as it is', () => {
    const form = { price: createField(attr.number(), { value: 1 }) };
    const format = (price) => price.toFixed(2);
    const { text, errors, isDirty, validate } = inScope(() => useField(form.price, { format }));
    const data = computed(() => toData(form));
    expect([text.value, data.value]).toEqual(['1.00', { price: 1 }]);
    text.value = '2.';
    expect([text.value, data.value, isDirty.value]).toEqual(['2.', { price: 2 }, true]);
    form.price.reset(undefined);
    expect([text.value, validate(), errors.value.length]).toEqual(['', false, 1]);
  });

  it('refuses a record with no name', async () => {
    const { article } = await loadedNewsroom();
    expect(() => inScope(() => useField(article)).value.value).toThrow('a record and a name');
  });

  it('follows a record and a name that change', async () => {
    const { articles } = await loadedNewsroom();
    const [record, name] = [ref(undefined), ref('title')];
    const { value, text, errors, isDirty, validate } = inScope(() => useField(record, name));
    expect(text.value).toBe('');
    record.value = articles[1];
    value.value = 'x'.repeat(21);
    expect([validate(), isDirty.value, errors.value.length]).toEqual([false, true, 1]);
    name.value = 'views';
    expect([text.value, isDirty.value, errors.value]).toEqual(['20', false, []]);
  });

  it.each(['text', 'number'])('leaves what is typed into a %s input as it is', async (kind) => {
    const { article } = await loadedNewsroom();
    const template = `<input type="${kind}" v-model="text">{{ value }}`;
    const { element } = mount({ setup: () => useField(article, 'rating'), template });
    const input = element.querySelector('input');
    const steps = { '1': 1, '1.0': 1, '1.50': 1.5, '': null, '2.': 2 };
    for (const [text, value] of Object.entries(steps)) {
      type(input, text);
      const typed = input.value;
      await nextTick();
      expect([input.value, article.rating]).toEqual([typed, value]);
    }
  });
});

describe('useDraft', () => {
  it('keeps edits private until they are saved', async () => {
    const { article } = await loadedNewsroom();
    const template = '<input v-model="copy.title" @blur="draft.save()">{{ draft.isDirty }}';
    const { element, text } = mount({ setup: () => useDraft(article), template });
    const input = element.querySelector('input');
    type(input, 'Drafted');
    await nextTick();
    expect([text(), article.title]).toEqual(['true', 'Notes']);
    input.dispatchEvent(new Event('blur'));
    await calm();
    expect([text(), article.title]).toEqual(['false', 'Drafted']);
  });

  it('discards when the record changes, and with its scope', async () => {
    const { articles } = await loadedNewsroom();
    const index = ref(0);
    const { draft, copy, stop } = inScope(() => useDraft(() => articles[index.value]));
    const first = draft.value;
    copy.value.title = 'Left';
    index.value = 1;
    await nextTick();
    expect([first.isDirty, copy.value.title]).toEqual([false, 'Letters']);
    copy.value.title = 'Left too';
    stop();
    expect(draft.value.isDirty).toBe(false);
  });

  it('makes a new record, and another when that is discarded', async () => {
    const { store } = await loadedNewsroom();
    const { draft, copy } = inScope(() => useDraft(store, 'articles', { title: 'Untitled' }));
    for (const title of ['Dropped', 'Dropped too']) {
      copy.value.title = title;
      draft.value.discard();
      await nextTick();
      expect([copy.value.title, store.findAll('articles').length]).toEqual(['Untitled', 3]);
    }
    await draft.value.save();
    expect(store.find('articles', copy.value.id).title).toBe('Untitled');
  });

  it.each(['saved', 'unsaved'])('makes another when a reset takes its %s record', async (state) => {
    const { store, article } = await loadedNewsroom();
    const { author } = article;
    const { draft, copy } = inScope(() =>
      useDraft(store, 'articles', { title: 'Untitled', author }),
    );
    copy.value.title = 'Private';
    if (state === 'saved') await draft.value.save();
    store.reset();
    expect([copy.value.title, copy.value.id]).toEqual(['Untitled', undefined]);
    expect(copy.value.authorId).toBeFalsy();
  });

  it('refuses what is no record', () => {
    expect(() => useDraft({ id: '1' })).toThrow('takes a record');
  });
});

it('refuses query options of the wrong kind', () => {
  const tags = new Collection().query('tags');
  expect(() => inScope(() => useQuery(tags, { pollInterval: '5s' }))).toThrow('"pollInterval"');
});
