import { mkdirSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { serveExamples } from '../../examples/shared/server/serve';
import { launchChromium } from './chromium';

const NEWEST = [
  'Programs in plain English',
  'A nanosecond of wire',
  'Compiling routines',
  'How patterns form',
  'The education of a computer',
];
const FIRST = 'Notes on the Analytical Engine';

let browser;
let examples;
let page;
let errors;
let expectedFailures;
let requests;

beforeAll(async () => {
  browser = await launchChromium();
});
afterAll(() => browser?.close());

const eventually = (read) => expect.poll(read, { timeout: 20_000 });
const button = (name) => page.getByRole('button', { name, exact: true });
const link = (name) => page.getByRole('link', { name, exact: true });
const field = (label) => page.getByLabel(label, { exact: true });
const heading = (name) => page.getByRole('heading', { level: 1, name, exact: true });
const sees = (text, within = page) => within.getByText(text).first().waitFor();
const titles = () => page.locator('nav li strong').allTextContents();
const connection = () => field('Connection').innerText();
const writes = () => requests.filter((request) => !request.startsWith('GET'));
const answerDialog = (answer) =>
  page.waitForEvent('dialog').then((dialog) => (answer ? dialog.accept() : dialog.dismiss()));

/** Lets Chromium log that a request to this path failed in this way. Any other error fails the test. */
function expectFailure(path, reason) {
  expectedFailures.push({ path: `/api${path}`, reason });
}

/** Has requests to a path wait for the returned function, and then go on or fail with a 500. */
async function intercept(path, method = 'GET') {
  let decide;
  const decision = new Promise((resolve) => {
    decide = resolve;
  });
  const matches = (url) => url.pathname === `/api${path}`;
  let isBroken = false;
  await page.route(matches, async (route) => {
    if (route.request().method() === method) await decision;
    const fails = isBroken && route.request().method() === method;
    await (fails ? route.fulfill({ status: 500, body: '' }) : route.fallback());
  });
  return {
    pass() {
      isBroken = false;
      decide();
    },
    fail() {
      expectFailure(path, 'status of 500');
      isBroken = true;
      decide();
    },
  };
}

async function api(path, method = 'GET', data = undefined) {
  const response = await fetch(examples.urls.api + path, {
    method,
    headers: data && { 'content-type': 'application/vnd.api+json' },
    body: data && JSON.stringify({ data }),
  });
  return response.status === 200 ? (await response.json()).data : response.status;
}

const savedTitle = async () => (await api('/articles/1')).attributes.title;
const savedTags = async () => (await api('/articles/1/relationships/tags')).map(({ id }) => id);
const changeOnServer = (attributes) =>
  api('/articles/1', 'PATCH', { type: 'articles', id: '1', attributes });

/** Waits until the app has nothing in flight and nothing left to load. */
function settled() {
  const busy = '[role=progressbar], [aria-busy=true], .activity > ol [data-tone=waiting]';
  return page.locator(`.app:not(:has(${busy}))`).waitFor();
}

describe.each(['react', 'vue'])('the %s app', (app) => {
  const open = (hash = '') => page.goto(`${examples.urls[app]}/${hash}`);

  async function edit() {
    await open('#/edit?id=1');
    await page.getByRole('option', { name: 'Ada Lovelace' }).waitFor({ state: 'attached' });
    await settled();
  }

  /** Goes offline on an article's page, once it and its form have all that they need. */
  async function goOffline() {
    await edit();
    await link('Close').click();
    await sees('Alan Turing', field('Comments'));
    await sees('Grace Hopper', field('Comments'));
    await settled();
    expect(await connection()).toBe('Online');
    await page.context().setOffline(true);
    await eventually(connection).toBe('Offline');
  }

  async function write(title) {
    await field('Title').fill(title);
    await field('Author').selectOption({ label: 'Grace Hopper' });
    await field('Text').fill('A moth was found in the relay.');
    await button('Save').click();
    await heading(title).waitFor();
  }

  /** With SCREENSHOTS set to a folder, keeps a picture of each state there. */
  async function picture(name) {
    const folder = process.env.SCREENSHOTS;
    if (!folder) return;
    mkdirSync(folder, { recursive: true });
    await page.screenshot({ path: `${folder}/${app}-${name}.png` });
  }

  beforeEach(async () => {
    examples = await serveExamples();
    page = await browser.newPage({ viewport: { width: 1360, height: 800 } });
    page.setDefaultTimeout(30_000);
    [errors, expectedFailures, requests] = [[], [], []];
    page.on('pageerror', (error) => errors.push({ text: error.stack }));
    page.on('console', (message) => {
      if (!['error', 'warning'].includes(message.type())) return;
      errors.push({
        text: message.text(),
        path: new URL(message.location().url, examples.urls[app]).pathname,
      });
    });
    page.on('request', (request) => {
      const [, path] = request.url().split(`${examples.urls[app]}/api`);
      if (path) requests.push(`${request.method()} ${decodeURIComponent(path)}`);
    });
  });

  afterEach(async ({ task }) => {
    if (task.result?.state === 'fail') await picture(`failed-${task.name}`);
    await page.context().close();
    await examples.close();
    const isExpected = ({ text, path }) =>
      expectedFailures.some((each) => each.path === path && text.includes(each.reason));
    expect(errors.filter((error) => !isExpected(error))).toEqual([]);
  });

  it('loads more, sorts and searches on the server', async () => {
    await open();
    await eventually(titles).toEqual(NEWEST);
    await picture('list');
    await button('Load more').click();
    await sees('10 of 12');
    await button('Load more').click();
    await sees('12 of 12');
    expect(new Set(await titles()).size).toBe(12);
    expect(await button('Load more').count()).toBe(0);

    await field('Sort by').selectOption('Oldest');
    await eventually(async () => (await titles())[0]).toBe('Cards, cycles and loops');
    await field('Search titles').fill('NUMBERS');
    await eventually(titles).toEqual(['Bernoulli numbers by machine', 'On computable numbers']);
    expect(requests.at(-1)).toMatch(/filter\[title]\[fuzzy-match]=NUMBERS.*sort=published-on/);
    await field('Search titles').fill('cards, cycles');
    await eventually(titles).toEqual(['Cards, cycles and loops']);
    await field('Search titles').fill('100% <b>&sort=x');
    await sees('No articles found');
    await picture('empty');
  });

  it('shows that the list is loading, then that it failed, and tries again', async () => {
    const list = await intercept('/articles');
    await open();
    await field('Loading the articles').waitFor();
    await picture('loading');
    list.fail();
    await sees('Could not load the articles.');
    await picture('error');
    list.pass();
    await button('Try again').click();
    await eventually(titles).toEqual(NEWEST);
    expect(await page.getByRole('alert').count()).toBe(0);
  });

  it('loads the author and the comments only when an article is opened', async () => {
    const comments = await intercept('/comments/3,4');
    await open();
    await eventually(titles).toEqual(NEWEST);
    expect(requests.join()).not.toMatch(/people|comments|author/);

    await page.getByRole('link', { name: NEWEST[0] }).click();
    await sees('Grace Hopper');
    await field('Loading the comments').waitFor();
    comments.fail();
    await sees('Could not load the comments.');
    await picture('comments-error');
    comments.pass();
    await button('Try again').click();
    await sees('A notation is a tool for thought.');
    await sees('Alan Turing', field('Comments'));
    expect(requests).toContain('GET /people/1,2');

    await page.getByRole('link', { name: NEWEST[1] }).click();
    await sees('No comments yet.');
  });

  it('says when an article does not exist, or cannot be loaded', async () => {
    expectFailure('/articles/99', 'status of 404');
    await open('#/read?id=99');
    await sees('No such article');
    const article = await intercept('/articles/1');
    await open('#/read?id=1');
    await field('Loading the article').waitFor();
    article.fail();
    await sees('Could not load the article.');
    article.pass();
    await button('Try again').click();
    await heading(FIRST).waitFor();
  });

  it('keeps edits in a draft until they are saved, and can discard them', async () => {
    await open('#/edit?id=11');
    await field('Title').fill('Scrapped');
    await sees('Unsaved changes');
    await eventually(titles).toEqual(NEWEST);
    await Promise.all([answerDialog(false), link('Close').click()]);
    await page.waitForURL(/edit/);
    expect(await field('Title').inputValue()).toBe('Scrapped');
    await button('Discard changes').click();
    await eventually(() => field('Title').inputValue()).toBe(NEWEST[0]);
    expect(await page.getByText('Unsaved changes').count()).toBe(0);

    await field('Title').fill('Plain words');
    await field('Author').selectOption({ label: 'Alan Turing' });
    await button('Save').click();
    await heading('Plain words').waitFor();
    await eventually(titles).toContain('Plain words');
    await sees('+ Alan Turing, − Grace Hopper', field('Activity'));
    expect(writes()).toEqual(['PATCH /articles/11']);
    expect((await api('/articles/11/author')).id).toBe('2');

    await link('Edit').click();
    await field('Title').fill('Scrapped');
    await Promise.all([answerDialog(true), link('Close').click()]);
    await heading('Plain words').waitFor();
  });

  it("shows local errors and the server's on their fields, and keeps the edits", async () => {
    await edit();
    await field('Title').fill('x'.repeat(61));
    await field('Text').fill('');
    await sees('Title is over 60 characters.');
    await field('Author').selectOption('');
    await field('Date').fill('');
    await button('Save').click();
    await sees('Text is required.');
    await sees('Author is required.');
    await eventually(() => page.locator('[aria-invalid=true]').count()).toBe(4);
    await picture('invalid');
    expect(writes()).toEqual([]);
    await button('Discard changes').click();
    await eventually(() => page.locator('[aria-invalid=true]').count()).toBe(0);

    expectFailure('/articles/1', 'status of 422');
    await field('Title').fill('The imitation game');
    await button('Save').click();
    await sees('Title is taken by another article.');
    expect(await field('Title').inputValue()).toBe('The imitation game');
    await field('Title').fill('Sketch of the engine');
    await button('Save').click();
    await heading('Sketch of the engine').waitFor();
    expect(await savedTitle()).toBe('Sketch of the engine');
  });

  it('shows a conflict, and resolves it either way', async () => {
    await edit();
    await field('Title').fill('Notes on the engine, with tables');
    await button('Simulate another editor').click();
    await sees(`${FIRST}, revision 2`, page.getByRole('alert'));
    await picture('conflict');
    await button('Use theirs').click();
    await eventually(() => field('Title').inputValue()).toBe(`${FIRST}, revision 2`);

    // This change is found only as the form is saved.
    await field('Title').fill('Mine');
    await changeOnServer({ title: 'Theirs', body: 'Their text' });
    await button('Save').click();
    await sees('Theirs', page.getByRole('alert'));
    await sees('Not saved. Choose which version to keep.');
    expect(await field('Text').inputValue()).toBe('Their text');
    expect(await savedTitle()).toBe('Theirs');
    await button('Keep mine').click();
    await button('Save').click();
    await heading('Mine').waitFor();
    expect((await api('/articles/1')).attributes).toMatchObject({
      title: 'Mine',
      body: 'Their text',
    });
  });

  it('saves tags through the relationship, shows that as it happens, and reverts a failure', async () => {
    await open('#/read?id=11');
    await button('Hardware').click();
    await sees('+ Hardware', field('Activity'));
    await sees('204', field('Activity'));
    await button('Language').click();
    await sees('− Language', field('Activity'));
    await sees('28 May 1959 · Programming · Hardware');
    await eventually(writes).toEqual([
      'POST /articles/11/relationships/tags',
      'DELETE /articles/11/relationships/tags',
    ]);
    await eventually(async () => (await api('/articles/11/tags')).map(({ id }) => id)).toEqual([
      '3',
      '1',
    ]);
    await settled();
    await picture('article');

    const saving = await intercept('/articles/11/relationships/tags', 'POST');
    await button('Mathematics').click();
    await page.getByRole('button', { name: 'Mathematics', pressed: true }).waitFor();
    await sees('Waiting…', field('Activity'));
    saving.fail();
    await sees('The tag was not changed.');
    await page.getByRole('button', { name: 'Mathematics', pressed: false }).waitFor();
  });

  it('undoes and redoes saved edits and tags, on the server too', async () => {
    await edit();
    expect(await button('Undo').isDisabled()).toBe(true);
    await field('Title').fill('Renamed');
    await button('Save').click();
    await button('Language').click();
    await eventually(savedTags).toEqual(['1', '2', '4']);

    await button('Undo').click();
    await eventually(savedTags).toEqual(['1', '2']);
    await button('Undo').click();
    await heading(FIRST).waitFor();
    await eventually(savedTitle).toBe(FIRST);
    expect(await button('Undo').isDisabled()).toBe(true);
    await button('Redo').click();
    await heading('Renamed').waitFor();
    await eventually(savedTitle).toBe('Renamed');
  });

  it('creates an article and deletes it', async () => {
    await open('#/new');
    await button('Save').click();
    await sees('Title is required.');
    await sees('Author is required.');
    await field('Title').fill('Scrapped');
    await button('Discard changes').click();
    await eventually(() => field('Title').inputValue()).toBe('');
    await write('The first bug');
    await eventually(async () => (await titles())[0]).toBe('The first bug');
    await sees('5 of 13');
    const [{ id }] = await api('/articles?filter[title]=The first bug');
    await settled();

    await Promise.all([answerDialog(false), button('Delete').click()]);
    await Promise.all([answerDialog(true), button('Delete').click()]);
    await sees('No article is open');
    await eventually(titles).toEqual(NEWEST);
    expect(writes()).toEqual(['POST /articles', `DELETE /articles/${id}`]);
    expect(await api(`/articles/${id}`)).toBe(404);
  });

  it('asks before an undo deletes the article that was just created', async () => {
    await open('#/new');
    await write('The first bug');
    await sees('5 of 13');
    await settled();
    await Promise.all([answerDialog(false), button('Undo').click()]);
    expect(writes()).toEqual(['POST /articles']);
    await Promise.all([answerDialog(true), button('Undo').click()]);
    await sees('No such article');
    await sees('5 of 12');
  });

  it('counts the writes made offline, and sends each once on reconnecting', async () => {
    await goOffline();
    await link('Edit').click();
    await field('Title').fill('Written on a train');
    await button('Save').click();
    await sees('Waiting to be sent');
    await eventually(connection).toBe('Offline · 1 pending');
    await button('Language').click();
    await link('New article').click();
    await write('The first bug');
    await eventually(connection).toBe('Offline · 3 pending');
    await picture('offline');
    expect(await savedTitle()).toBe(FIRST);

    await page.context().setOffline(false);
    await eventually(connection).toBe('Online');
    await eventually(titles).toContain('The first bug');
    expect(writes().sort()).toEqual([
      'PATCH /articles/1',
      'POST /articles',
      'POST /articles/1/relationships/tags',
    ]);
    expect(await savedTitle()).toBe('Written on a train');
    expect(await savedTags()).toEqual(['1', '2', '4']);
  });

  it('keeps a queued write that the server refuses, until it is discarded', async () => {
    expectFailure('/articles/1', 'status of 422');
    await goOffline();
    await link('Edit').click();
    await field('Title').fill('The imitation game');
    await button('Save').click();
    await eventually(connection).toBe('Offline · 1 pending');
    await page.context().setOffline(false);
    await sees('is taken by another article', field('Outbox'));
    await sees(/^Not saved$/);
    await picture('refused');
    await button('Discard').click();
    await heading(FIRST).waitFor();
    await eventually(connection).toBe('Online');
  });

  it('works by keyboard alone, with a name on every control', async () => {
    const focused = () => page.evaluate(() => document.activeElement?.textContent?.trim());
    async function tabTo(target) {
      const isFocused = () => target.evaluate((element) => element === document.activeElement);
      for (let presses = 0; presses < 20 && !(await isFocused()); presses++) {
        await page.keyboard.press('Tab');
      }
      expect(await isFocused()).toBe(true);
    }
    await open();
    await tabTo(field('Search titles'));
    await page.keyboard.type('analytical');
    await eventually(titles).toEqual([FIRST]);
    await tabTo(page.getByRole('link', { name: FIRST }));
    await page.keyboard.press('Enter');
    await eventually(focused).toBe(FIRST);
    await tabTo(button('Language'));
    await page.keyboard.press('Space');
    await eventually(savedTags).toContain('4');
    await tabTo(link('Edit'));
    await page.keyboard.press('Enter');
    await eventually(focused).toBe('Edit article');
    expect(await page.locator('body').ariaSnapshot()).not.toMatch(
      /- (button|link|textbox|searchbox|combobox)(:|$)/m,
    );
    await tabTo(field('Title'));
    await page.keyboard.type('Typed');
    await page.keyboard.press('Enter');
    await eventually(focused).toBe('Typed');
  });

  it('shows one pane at a time on a narrow screen, with nothing cut off', async () => {
    async function fits(name) {
      await settled();
      await picture(`narrow-${name}`);
      const overflowing = await page.evaluate(() =>
        [...document.querySelectorAll('html, main, nav, aside')]
          .filter((element) => element.scrollWidth > element.clientWidth)
          .map((element) => element.tagName),
      );
      expect(overflowing).toEqual([]);
    }
    await page.setViewportSize({ width: 340, height: 760 });
    await open();
    await fits('list');
    await page.getByRole('link', { name: NEWEST[0] }).click();
    await heading(NEWEST[0]).waitFor();
    expect(await field('Articles').isVisible()).toBe(false);
    await fits('article');
    await link('Edit').click();
    await heading('Edit article').waitFor();
    await fits('form');
    await link('All articles').click();
    await field('Articles').waitFor();
  });
});

it('serves on a free port when the preferred one is taken', async () => {
  const first = await serveExamples();
  const port = Number(new URL(first.urls.api).port);
  const second = await serveExamples({ ports: { api: port, react: port, vue: port } });
  try {
    const urls = [first.urls.api, ...Object.values(second.urls)].map((url) => new URL(url));
    expect(new Set(urls.map((url) => url.port)).size).toBe(4);
    for (const url of urls)
      expect([url.hostname, (await fetch(url)).status]).toEqual(['127.0.0.1', 200]);
  } finally {
    await Promise.all([first.close(), second.close()]);
  }
});
