// @vitest-environment happy-dom
import { isSame } from 'jsonapi-live';
import { StoreProvider, useRecord, useStore } from 'jsonapi-live/react';
import { autorun } from 'mobx';
import { memo, StrictMode, startTransition, useLayoutEffect } from 'react';
import { renderToString } from 'react-dom/server';
import { describe, expect, it, vi } from 'vitest';
import { calm, loadedNewsroom } from '../../../test/support/newsroom';
import { mount, settle } from '../../../test/support/react';

/** Shows what `read` gives in a memoized child, which only a new proxy can update. */
async function show(source, read) {
  const seen = { renders: 0, proxy: undefined };
  const Child = memo(({ item }) => String(read(item)));
  function Parent() {
    seen.proxy = useRecord(source);
    seen.renders++;
    return <Child item={seen.proxy} />;
  }
  return { ...(await mount(<Parent />)), seen };
}

describe('useRecord', () => {
  it.each([
    ['an attribute', (a) => a.title, (a) => a.$.set('title', 'New'), 'New'],
    ['a related record', (a) => a.author.name, (a) => a.author.$.set('name', 'New'), 'New'],
    ['a to-one', (a) => a.author?.name, (a) => a.$.set('author', '2'), 'Mary'],
    ['a list', (a) => a.tags.length, (a) => a.tags.pop(), '0'],
    ['a member', (a) => a.tags.map((t) => t.name), (a) => a.tags[0].$.set('name', 'x'), 'x'],
    ['a spread list', (a) => [...a.tags][0].name, (a) => a.tags[0].$.set('name', 'x'), 'x'],
    ['a nested value', (a) => a.settings.theme, (a) => (a.settings.theme = 'dark'), 'dark'],
    ['a nested list', (a) => a.keywords.join(), (a) => a.keywords.push('x'), 'x'],
    ['a flag', (a) => a.$.isDirty, (a) => a.$.set('views', 1), 'true'],
    ['a field', (a) => a.$.field('views').isDirty, (a) => a.$.set('views', 1), 'true'],
    ['$.get', (a) => a.$.get('author').name, (a) => a.author.$.set('name', 'New'), 'New'],
    ['a spread record', (a) => ({ ...a }).views, (a) => a.$.set('views', 1), '1'],
    ['JSON', (a) => JSON.parse(JSON.stringify(a)).views, (a) => a.$.set('views', 1), '1'],
    ['a getter', (a) => a.author.published[0].title, (a) => a.$.set('views', 0), 'Letters'],
    ['a method', (a) => a.author.greet('Hi'), (a) => a.author.$.set('name', 'X'), 'Hi, X'],
    ['a cycle', (a) => a.author.articles[0].views, (a) => a.$.set('views', 1), '1'],
  ])('follows %s, and nothing else', async (_, read, change, expected) => {
    const { store, article } = await loadedNewsroom();
    const { text, seen } = await show(article, read);
    await settle(() => store.find('articles', '3').$.set('title', 'Other'));
    expect(seen.renders).toBe(1);
    await settle(() => change(article));
    expect([text(), seen.renders]).toEqual([expected, 2]);
  });

  it('ignores fields that were not read, and a refresh that changes nothing', async () => {
    const { article } = await loadedNewsroom();
    const { seen } = await show(article, (item) => item.title + item.author.name);
    await settle(() => article.$.set('views', 99));
    await settle(() => article.$.reload({ include: ['author'] }));
    expect(seen.renders).toBe(1);
  });

  it('stops following a record that is no longer reached', async () => {
    const { article } = await loadedNewsroom();
    const before = article.author;
    const { seen } = await show(article, (item) => item.author.name);
    await settle(() => article.$.set('author', '2'));
    await settle(() => before.$.set('name', 'Gone'));
    expect(seen.renders).toBe(2);
  });

  it('keeps the proxy of a related record that did not change', async () => {
    const { article } = await loadedNewsroom();
    const { seen } = await show(article, (item) => item.title + item.author.name);
    const { author } = seen.proxy;
    await settle(() => article.$.set('title', 'New'));
    expect(seen.proxy.author === author).toBe(true);
  });

  it('gives proxies that edit, save and compare as records', async () => {
    const { article, store, server } = await loadedNewsroom();
    const { seen, text } = await show(article, (item) => item.tags.map((tag) => tag.name));
    const { proxy } = seen;
    await settle(() => {
      proxy.title = 'Saved';
      proxy.tags.push(store.find('tags', '2'));
      store.find('articles', '2').tags = proxy.tags;
      store.find('articles', '3').author = proxy.author;
      store.saveAll([proxy]);
    });
    expect(text()).toBe('maths,fiction');
    expect(server.find('articles', '1')).toMatchObject({ title: 'Saved', tags: { length: 2 } });
    expect(store.find('articles', '2').tagsId).toEqual(['1', '2']);
    expect(store.find('articles', '3').author).toBe(article.author);
    expect(isSame(proxy, article)).toBe(true);
    expect(proxy.tags.includes(article.tags[0])).toBe(true);
    expect(Object.keys(proxy)).toEqual(Object.keys(article));
    expect(Object.keys(proxy.tags)).toEqual(['0', '1']);
  });

  it('lets a MobX reaction read through a proxy', async () => {
    const { article } = await loadedNewsroom();
    const { seen } = await show(article, (item) => item.id);
    const titles = [];
    const stop = autorun(() => titles.push(seen.proxy.title));
    await settle(() => article.$.set('title', 'New'));
    stop();
    expect(titles).toEqual(['Notes', 'New']);
  });

  it('follows the store itself', async () => {
    const { store } = await loadedNewsroom();
    const { text } = await show(store, (live) => live.find('tags', '9')?.name);
    await settle(() => store.sync({ data: { type: 'tags', id: '9', attributes: { name: 'a' } } }));
    expect(text()).toBe('a');
    await settle(() => store.find('tags', '9').$.set('name', 'b'));
    expect(text()).toBe('b');
  });

  it('takes no record, then one, then another, under StrictMode', async () => {
    const { articles } = await loadedNewsroom();
    const Title = ({ article }) => useRecord(article)?.title ?? 'none';
    const app = (article) => (
      <StrictMode>
        <Title article={article} />
      </StrictMode>
    );
    const { text, render } = await mount(app(null));
    expect(text()).toBe('none');
    for (const article of articles) {
      await render(app(article));
      await settle(() => article.$.set('title', `New ${article.id}`));
      expect(text()).toBe(`New ${article.id}`);
    }
  });

  it('never commits two values of one field when it changes during a transition', async () => {
    const { article } = await loadedNewsroom();
    const commits = [];
    const Title = () => <i>{useRecord(article).title}</i>;
    // Stands for a response that arrives while React has yielded.
    const Interruption = () => {
      article.title = 'New';
      return null;
    };
    const { element, root } = await mount(null);
    function App() {
      useLayoutEffect(() => void commits.push(element.textContent));
      return [<Title key="a" />, <Interruption key="b" />, <Title key="c" />];
    }
    await settle(() => startTransition(() => root.render(<App />)));
    expect(commits).toEqual(['NewNew']);
  });

  it('keeps what it shows from gc until it unmounts', async () => {
    const { store, article } = await loadedNewsroom();
    const { render, text } = await show(article, (item) => item.title);
    await settle(() => store.gc());
    expect(text()).toBe('Notes');
    await render(null);
    store.gc();
    expect(store.findAll('articles')).toEqual([]);
  });

  it('lets go of what a render read that was never committed', async () => {
    const { store, article } = await loadedNewsroom();
    const Title = () => useRecord(article).title;
    expect(renderToString(<Title />)).toBe('Notes');
    await vi.waitFor(async () => {
      globalThis.gc();
      await calm();
      store.gc();
      expect(store.findAll('articles')).toHaveLength(0);
    });
  });

  it('refuses an id', () => {
    const Title = () => useRecord('1');
    expect(() => renderToString(<Title />)).toThrow('takes a record, not a string');
  });
});

describe('useStore', () => {
  const Count = () => useStore().findAll('articles').length;

  it('gives the store of the provider', async () => {
    const { store } = await loadedNewsroom();
    const app = (
      <StoreProvider store={store}>
        <Count />
      </StoreProvider>
    );
    expect((await mount(app)).text()).toBe('3');
  });

  it('says what is missing', () => {
    expect(() => renderToString(<Count />)).toThrow('needs a <StoreProvider>');
    expect(() => renderToString(<StoreProvider />)).toThrow('needs a store');
  });
});
