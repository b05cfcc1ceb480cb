// A site with a persisted store in its page, and what the tests do there.
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { createMemoryServer } from 'jsonapi-live/testing';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { articles, comments, people, tags } from '../../docs/blog';
import { serve } from '../support/socket-server';
import { launchChromium } from './chromium';

const PAGE =
  '<!doctype html><link rel="icon" href="data:,"><script type="module" src="/page.js"></script>';
export const PATIENT = { timeout: 30_000 };

let browser;
let script;

beforeAll(async () => {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL('offline.page.ts', import.meta.url))],
    tsconfigRaw: {
      compilerOptions: {
        baseUrl: fileURLToPath(new URL('../../packages/entries/src', import.meta.url)),
        paths: { 'jsonapi-live': ['./index.ts'], 'jsonapi-live/*': ['./*.ts'] },
      },
    },
    bundle: true,
    format: 'esm',
    write: false,
  });
  script = outputFiles[0].text;
  browser = await launchChromium();
});

afterAll(() => browser?.close());

export async function startSite(extraHeaders = {}) {
  const server = createMemoryServer({
    baseUrl: '/api',
    resources: [people, articles, comments, tags],
    data: { articles: [{ title: 'One' }, { title: 'Two' }, { title: 'Three' }] },
  });
  const feeds = new Set();
  const site = await serve(async (request, response) => {
    const { method, url, headers } = request;
    if (url === '/feed') {
      response.writeHead(200, { 'content-type': 'text/event-stream' }).write('retry: 10\n\n');
      return void feeds.add(response.on('close', () => feeds.delete(response)));
    }
    if (!url.startsWith('/api')) {
      const isScript = url === '/page.js';
      response.writeHead(200, { 'content-type': isScript ? 'text/javascript' : 'text/html' });
      return void response.end(isScript ? script : PAGE);
    }
    const bytes = await buffer(request);
    const init = { method, headers, body: bytes.length ? bytes : undefined };
    const answer = await server.fetch(site.baseUrl + url, init);
    response
      .writeHead(answer.status, { ...Object.fromEntries(answer.headers), ...extraHeaders })
      .end(await answer.text());
  });
  onTestFinished(site.close);
  const writes = () =>
    server.requests
      .filter(({ method }) => method !== 'GET' && method !== 'HEAD')
      .map(({ method, path }) => `${method} ${path.replace('/api', '')}`);
  return { server, feeds, baseUrl: site.baseUrl, writes };
}

export async function visit({ baseUrl }, context, worksOffline = true) {
  onTestFinished(() => context.close());
  // As a service worker would, so that the page opens without a network. It turns the HTTP cache off.
  if (worksOffline) {
    await context.route(/\/(\?[\w=]+)?$/, (route) =>
      route.fulfill({ contentType: 'text/html', body: PAGE }),
    );
    await context.route('**/page.js', (route) =>
      route.fulfill({ contentType: 'text/javascript', body: script }),
    );
  }

  const ready = (page) =>
    page.waitForFunction(() => globalThis.offline, undefined, { polling: 20 });
  const open = async (search = '') => {
    const page = await context.newPage();
    await page.goto(`${baseUrl}/${search}`);
    await ready(page);
    return page;
  };
  /** Ends the page's process: no handler runs, and nothing more is written. */
  const kill = async (page) => {
    const session = await context.newCDPSession(page);
    const crashed = page.waitForEvent('crash');
    session.send('Page.crash').catch(() => {});
    await crashed;
    await page.close();
  };
  return { context, open, ready, kill };
}

export const newContext = () => browser.newContext();

/** A folder for a profile, until the test ends. */
export async function newProfile() {
  const folder = await mkdtemp(join(tmpdir(), 'jsonapi-live-'));
  onTestFinished(() => rm(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

export async function start() {
  const site = await startSite();
  return { ...site, ...(await visit(site, await newContext())) };
}

export const load = (page) => page.evaluate(() => store.fetchMany('articles').then(offline.flush));
export const titles = (page) =>
  page.evaluate(() => store.findAll('articles').map(({ title }) => title));
export const pending = (page) => page.evaluate(() => offline.pending.map(({ status }) => status));

export const rename = (page, id, title) =>
  page.evaluate(
    async ([id, title]) => {
      store.find('articles', id).title = title;
      return (await store.find('articles', id).save()).$.isQueued;
    },
    [id, title],
  );

export const type = (page, id, body) =>
  page.evaluate(
    ([id, body]) => {
      store.find('articles', id).body = body;
      return offline.flush();
    },
    [id, body],
  );

export const bodies = (page) =>
  page.evaluate(() => store.findAll('articles').map(({ body }) => body));
