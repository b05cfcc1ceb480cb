import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { startFortune } from '../support/fortune';
import { startMemoryServer } from './local-targets';
import { checksFor, createRunner } from './run';

/** Runs one scenario on a memory server, whose requests pass through `tamper` first. */
async function outcomeOf(title: string, { tamper = (_url, _init) => {}, ...declared } = {}) {
  const server = startMemoryServer();
  const fetch = async (href, init) => {
    const url = new URL(href);
    return (await tamper(url, init)) ?? server.fetch(url.href, init);
  };
  const target = { name: 'The server', options: { baseUrl: server.baseUrl, fetch }, ...declared };
  const runner = createRunner(target);
  const outcome = await runner.run(checksFor(target).find((check) => check.title === title));
  return { ...outcome, leftBehind: await runner.close(), server };
}

const ignore = (param: string) => (url) => void url.searchParams.delete(param);
const answer = (method: string, status: number) => (_, init) =>
  init.method === method ? new Response(null, { status }) : undefined;
const answerTo = (param: string, status: number) => (url) =>
  url.searchParams.has(param) ? new Response(null, { status }) : undefined;

describe('the contract suite', () => {
  it.each([
    ['ignores a filter', 'gt', ignore('filter[views][gt]')],
    ['crashes on a filter', 'gt', answerTo('filter[views][gt]', 500)],
    ['refuses what a filter is compared with', 'gt', answerTo('include', 400)],
    ['ignores a sort', 'sorts by a number', ignore('sort')],
    ['ignores a page number', 'reads a page by number', ignore('page[number]')],
    ['ignores an include', 'includes a to-one and a to-many', ignore('include')],
    ['drops an update', 'updates text and a date', answer('PATCH', 204)],
    ['drops an unlinking', 'save takes from tags', answer('DELETE', 204)],
    ['drops a removal', 'removes a record that is not loaded', answer('DELETE', 204)],
    ['refuses a write', 'updates text and a date', answer('PATCH', 403)],
  ])('fails a server that %s', async (_, title, tamper) => {
    expect((await outcomeOf(title)).status).toBe('passed');
    expect((await outcomeOf(title, { tamper })).status).toBe('failed');
  });

  it('shows the request and the response of a failure', async () => {
    const { note } = await outcomeOf('updates to null', { tamper: answer('PATCH', 204) });
    expect(note).toMatch(/> PATCH \S+\/articles\/1 \{.*"body":null.*\n< 204/);
  });

  it('reports a filter that is refused, and fails it if the target lists it', async () => {
    const tamper = answerTo('filter[views][gt]', 400);
    expect(await outcomeOf('gt', { tamper })).toMatchObject({ status: 'refused' });
    expect(await outcomeOf('gt', { tamper, filters: ['gt'] })).toMatchObject({ status: 'failed' });
  });

  it('reports a declared limit with its reason', async () => {
    const limit = { 'it is read-only': ['updates to null'] };
    const refused = { tamper: answer('PATCH', 403), refuses: limit };
    const dropped = { tamper: answer('PATCH', 204), differs: limit };
    expect([
      await outcomeOf('updates to null', refused),
      await outcomeOf('updates to null', dropped),
    ]).toMatchObject([
      { status: 'refused', note: 'it is read-only' },
      { status: 'differs', note: 'it is read-only' },
    ]);
  });

  it('fails a limit that does not hold, or that would hide a wrong result', async () => {
    const refuses = { 'it is read-only': [/^updates/] };
    const tamper = answer('PATCH', 204);
    expect((await outcomeOf('updates to null', { refuses })).status).toBe('failed');
    expect((await outcomeOf('updates to null', { refuses, tamper })).status).toBe('failed');
  });

  it('refuses a limit that names no scenario', () => {
    const target = { name: 'The server', differs: { why: ['flies'] } };
    expect(() => checksFor(target)).toThrow('The server names "flies", which is no scenario.');
  });

  it('gives every scenario a title of its own', () => {
    const names = checksFor({}).map(({ name }) => name);
    expect(names.filter((name, index) => names.indexOf(name) !== index)).toEqual([]);
  });

  it('does not run a scenario whose field the server lacks', async () => {
    expect(await outcomeOf('includes an inverse', { fields: { comments: null } })).toMatchObject({
      status: 'not run',
      note: 'articles have no "comments"',
    });
  });

  it.each(['text', 'creates records that point at each other, then edits them'])(
    'deletes what "%s" made',
    async (title) => {
      const { server, status } = await outcomeOf(title);
      const left = ['articles', 'people', 'comments', 'tags'].flatMap((type) =>
        server.findAll(type),
      );
      expect([status, left]).toEqual(['passed', []]);
    },
  );

  it('counts the records that it could not delete', async () => {
    const { leftBehind } = await outcomeOf('updates to null', { tamper: answer('DELETE', 403) });
    expect(leftBehind).toBe(1);
  });

  it("runs from the command line on a user's module", async () => {
    const { baseUrl, close } = await startFortune();
    const folder = mkdtempSync(join(tmpdir(), 'contract-'));
    onTestFinished(() => close().then(() => rmSync(folder, { recursive: true })));
    const file = join(folder, 'target.mjs');
    writeFileSync(
      file,
      `import { generic } from 'jsonapi-live/dialects';
      const options = { baseUrl: '${baseUrl}', dialect: generic(), keyCase: 'kebab' };
      export default { name: 'Mine', options };`,
    );
    const args = ['--import', 'tsx', 'test/contract/main.ts', file, 'updates to null|on its field'];
    const [code, report] = await new Promise((resolve) =>
      execFile(process.execPath, args, (error, stdout) => resolve([error?.code, stdout])),
    );
    expect(code).toBe(1);
    expect(report).toContain('Mine: 2 passed, 0 refused, 0 differs, 0 not run, 2 failed');
  });
});
