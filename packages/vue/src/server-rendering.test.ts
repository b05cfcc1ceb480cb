// @vitest-environment happy-dom
import { readStateScript, toStateScript } from 'jsonapi-live';
import { storePlugin, useLocal, useQuery, useStore } from 'jsonapi-live/vue';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { createSSRApp, h, nextTick } from 'vue';
import { renderToString } from 'vue/server-renderer';
import { calm, newsroom } from '../../../test/support/newsroom';

const List = {
  setup() {
    const store = useStore();
    const query = store.query('articles').include('author');
    const { data, status, isFetching } = useQuery(query, { pollInterval: 60_000 });
    const { count } = useLocal(store.query('people'));
    return () => {
      const rows = data.value?.map((article) => `${article.title} by ${article.author.name}`);
      return h('p', `${status.value} ${isFetching.value} ${count.value}: ${rows}`);
    };
  },
};

const app = (store) => createSSRApp(List).use(storePlugin(store));

/** Takes over the page that a server made, and gives Vue's warnings. */
function hydrate(html, server, browser) {
  document.body.innerHTML = `<main>${html}</main>${toStateScript(server.dehydrate())}`;
  browser.hydrate(readStateScript());
  const warnings = [];
  const client = app(browser);
  client.config.warnHandler = (message) => warnings.push(message);
  client.mount('main');
  onTestFinished(() => client.unmount());
  return warnings;
}

describe('Vue on a server', () => {
  it('waits for a query, and hydrates with no second fetch and no mismatch', async () => {
    const { store, server, connect } = newsroom();
    const html = await renderToString(app(store));
    expect(html).toBe('<p>success false 2: Notes by Ada,Letters by Ada,Novel by Mary</p>');
    const browser = connect();
    const warnings = hydrate(html, store, browser);
    await calm();
    browser.find('people', '2').name = 'Emmy';
    await nextTick();
    expect(document.querySelector('p').textContent).toContain('Novel by Emmy');
    expect([server.requests.length, warnings]).toEqual([1, []]);
  });

  it('does not repeat a fetch that was made before the render', async () => {
    const { store, server } = newsroom();
    await store.fetchMany('articles', { include: ['author'] });
    expect(await renderToString(app(store))).toContain('success false 2');
    expect(server.requests).toHaveLength(1);
  });

  it('leaves a query that failed to the browser', async () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    onTestFinished(() => warn.mockRestore());
    const { store, server, connect } = newsroom();
    server.hold().then((exchange) => exchange.fail(500));
    const html = await renderToString(app(store));
    expect(html).toContain('loading true');
    expect(warn.mock.calls).toEqual([[expect.stringContaining('500')]]);
    expect(hydrate(html, store, connect())).toEqual([]);
    await calm();
    expect(document.querySelector('p').textContent).toContain('Notes by Ada');
  });

  it('shares nothing between two requests at once', async () => {
    const [first, second] = [newsroom(), newsroom()];
    second.server.update('people', '1', { name: 'Emmy' });
    first.server.pause();
    const slow = renderToString(app(first.store));
    expect(await renderToString(app(second.store))).toContain('Notes by Emmy');
    first.server.resume();
    expect(await slow).toContain('Notes by Ada');
  });

  it('leaves no timer behind', async () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval'] });
    onTestFinished(() => void vi.useRealTimers());
    await renderToString(app(newsroom().store));
    await calm();
    expect(vi.getTimerCount()).toBe(0);
  });
});
