// @vitest-environment happy-dom
import { createDraft, createHistory } from 'jsonapi-live';
import { storePlugin, useLocal, useStore } from 'jsonapi-live/vue';
import { describe, expect, it, vi } from 'vitest';
import { computed, nextTick, reactive, ref, watch } from 'vue';
import { calm, loadedNewsroom } from '../../../test/support/newsroom';
import { inScope, mount, type } from '../../../test/support/vue';

async function connected() {
  const room = await loadedNewsroom();
  return { ...room, plugin: storePlugin(room.store) };
}

describe('records in Vue', () => {
  it.each([
    ['a.title', (a) => a.$.set('title', 'New'), 'New'],
    ['a.author.name', (a) => a.author.$.set('name', 'New'), 'New'],
    ['a.tags.length', (a) => a.tags.pop(), '0'],
    ['a.settings.theme', (a) => (a.settings.theme = 'dark'), 'dark'],
    ['a.keywords.join()', (a) => a.keywords.push('x'), 'x'],
    ['a.$.isDirty', (a) => a.$.set('views', 1), 'true'],
    ['a.author.published.length', (a) => a.$.set('views', 0), '1'],
  ])('render %s again when it changes, and only then', async (expression, change, expected) => {
    const { article, articles, plugin } = await connected();
    let updates = 0;
    const component = { setup: () => ({ a: article }), updated: () => updates++ };
    const { text } = mount({ ...component, template: `{{ ${expression} }}` }, plugin);
    articles[2].title = 'Other';
    await article.$.reload();
    await nextTick();
    expect(updates).toBe(0);
    change(article);
    await nextTick();
    expect([text(), updates]).toEqual([expected, 1]);
  });

  it('work with v-model, nested values and lists included', async () => {
    const { article, plugin } = await connected();
    const template = `<input v-model="a.title"><input v-model="a.settings.theme">
      <input type="checkbox" value="x" v-model="a.keywords">`;
    const { element } = mount({ setup: () => ({ a: article }), template }, plugin);
    const [title, theme, keyword] = element.querySelectorAll('input');
    type(title, 'Typed');
    type(theme, 'dark');
    keyword.checked = true;
    keyword.dispatchEvent(new Event('change'));
    expect({ ...article }).toMatchObject({
      title: 'Typed',
      settings: { theme: 'dark' },
      keywords: ['x'],
    });
    article.$.rollback();
    await nextTick();
    expect([title.value, theme.value, keyword.checked]).toEqual(['Notes', 'light', false]);
  });

  it('update a computed that nothing watches', async () => {
    const { article, store } = await connected();
    const label = computed(() => `${article.author.name} ${store.findAll('tags').length}`);
    expect(label.value).toBe('Ada 2');
    article.author.name = 'Emmy';
    store.add('tags');
    expect(label.value).toBe('Emmy 3');
  });

  it('show a synchronous watcher each transaction once, and whole', async () => {
    const { article } = await connected();
    const [title, views] = [computed(() => article.title), computed(() => article.views)];
    const seen = [];
    inScope(() =>
      watch(
        () => `${title.value} ${views.value}`,
        (text) => seen.push(text),
        { flush: 'sync' },
      ),
    );
    article.$.update({ title: 'New', views: 1 });
    expect(seen).toEqual(['New 1']);
  });

  it('follow a draft to its end in a store that has a history', async () => {
    const { article, store } = await connected();
    const warn = vi.spyOn(console, 'warn');
    const history = createHistory(store);
    const draft = createDraft(store);
    const copy = draft.edit(article);
    const label = computed(() => `${copy.title} ${history.canUndo}`);
    copy.title = 'Scrapped';
    expect(label.value).toBe('Scrapped false');
    draft.discard();
    expect(label.value).toBe('Notes false');
    copy.title = 'Kept';
    draft.commit();
    expect(label.value).toBe('Kept true');
    expect(warn).not.toHaveBeenCalled();
  });

  it('are kept from gc for as long as something shows them', async () => {
    const { article, store } = await connected();
    const read = () => article.title;
    const { stop } = inScope(() => watch(read, () => {}));
    store.gc();
    expect(read()).toBe('Notes');
    stop();
    store.gc();
    expect(store.findAll('articles')).toHaveLength(0);
  });

  it('are reactive after any composable, with no plugin', async () => {
    const { article, store } = await loadedNewsroom();
    inScope(() => useLocal(store.query('tags')));
    const title = computed(() => article.title);
    expect(title.value).toBe('Notes');
    article.title = 'New';
    expect(title.value).toBe('New');
  });
});

describe('ref and reactive', () => {
  it.each([
    ['a store', ({ store }) => store],
    ['a record', ({ article }) => article],
    ['a list', ({ article }) => article.tags],
    ['a nested value', ({ article }) => article.settings],
    ['$', ({ article }) => article.$],
    ['a field', ({ article }) => article.$.field('title')],
    ['a relationship', ({ article }) => article.$.relationship('tags')],
    ['a query', ({ store }) => store.query('tags')],
    ['a watch', ({ store }) => store.query('tags').watch()],
    ['a view', ({ store }) => store.query('tags').local()],
    ['a response', ({ store }) => store.fetchMany('tags')],
    ['a draft', ({ store }) => createDraft(store)],
    ['a history', ({ store }) => createHistory(store)],
  ])('keep the identity of %s', async (_, make) => {
    const value = await make(await connected());
    expect([ref(value).value === value, reactive({ value }).value === value]).toEqual([true, true]);
  });

  it('follow a watch and a history that they hold', async () => {
    const { store, article } = await connected();
    const state = reactive({ tags: store.query('tags').watch(), history: createHistory(store) });
    const label = computed(() => `${state.tags.status} ${state.history.canUndo}`);
    expect(label.value).toBe('loading false');
    await calm();
    article.title = 'New';
    expect(label.value).toBe('success true');
  });
});

describe('useStore', () => {
  it('gives the store of the plugin, or says what is missing', async () => {
    const { store, plugin } = await connected();
    const component = { setup: () => ({ same: useStore() === store }), template: '{{ same }}' };
    expect(mount(component, plugin).text()).toBe('true');
    expect(useStore).toThrow('app.use(storePlugin(store))');
    expect(storePlugin).toThrow('needs a store');
  });
});
