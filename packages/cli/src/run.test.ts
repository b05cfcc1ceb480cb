import { spawnSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { cli, saveFiles } from '../../../test/support/cli';

const valid = { data: { type: 'articles', id: '1' } };
const invalid = { data: { type: 'articles', id: 1 } };

describe('the command line', () => {
  it.each([[['--help']], [['validate', '-h']], [['inspect', '--help']], [['schema', '--help']]])(
    'shows help for %j',
    async (args) => {
      const stdout = expect.stringContaining('Usage: jsonapi-live');
      expect(await cli(args)).toEqual({ exitCode: 0, stdout, stderr: '' });
    },
  );

  it.each([
    [[], 'A command is missing'],
    [['constructor'], 'is not a command'],
    [['validate'], 'There is no input'],
    [['validate', '-', '-'], 'only once'],
    [['validate', '--mermaid'], "Unknown option '--mermaid'"],
    [['validate', '--kind', 'patch'], 'Use "response", "create"'],
    [['validate', '--spec', '2'], 'Use "1.1", "1.0"'],
    [['inspect', '--mermaid', '--json'], 'not both'],
  ])('refuses %j', async (args, message) => {
    expect(await cli(args)).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining(message),
    });
  });

  it('prints its own failures as JSON when asked', async () => {
    const { stdout, exitCode } = await cli(['validate', '--json'], '');
    expect(exitCode).toBe(3);
    expect(JSON.parse(stdout).error.message).toBe('standard input: This is empty.');
  });

  it('runs as a program', () => {
    const args = ['--import', 'tsx', 'packages/entries/src/cli.ts', 'validate'];
    const { status, stdout } = spawnSync(process.execPath, args, {
      input: JSON.stringify(invalid),
    });
    expect(`${stdout}`).toBe('standard input: 1 fault\n  /data/id is not a string.\n');
    expect(status).toBe(1);
  });
});

describe('validate', () => {
  it('judges each file, and fails if any has a fault', async () => {
    const files = saveFiles({ 'a.json': valid, 'b.json': invalid });
    const { stdout, exitCode } = await cli(['validate', '--json', ...files]);
    expect(exitCode).toBe(1);
    expect(JSON.parse(stdout)).toMatchObject({
      valid: false,
      results: [
        { input: files[0], valid: true, errors: [] },
        { input: files[1], valid: false, errors: [{ source: { pointer: '/data/id' } }] },
      ],
    });
  });

  it.each([
    [['--kind', 'create'], { data: { type: 'articles' } }],
    [['--spec', '1.0'], { errors: [{}] }],
    [['--sparse'], { ...valid, included: [{ type: 'people', id: '1' }] }],
    [['--namespace', 'version'], { 'version:id': '1' }],
  ])('passes with %j what it fails without', async (flags, document) => {
    expect((await cli(['validate'], document)).exitCode).toBe(1);
    expect((await cli(['validate', ...flags], document)).exitCode).toBe(0);
  });

  it('recognizes atomic documents', async () => {
    expect((await cli(['validate'], { 'atomic:results': [{}] })).exitCode).toBe(0);
  });

  it('lets no name drive the terminal or forge a line', async () => {
    const name = '\u001b[2J\nx: valid\u009b\u202e';
    const document = { meta: { [name]: 1 } };
    const { stdout } = await cli(['validate'], document);
    expect(stdout).toContain('/meta/\\u001b[2J\\u000ax: valid\\u009b\\u202e is not');
    const json = (await cli(['validate', '--json'], document)).stdout;
    expect(json).toMatch(/^[ -~\n]+$/);
    expect(JSON.parse(json).results[0].errors[0].source.pointer).toBe(`/meta/${name}`);
  });
});
