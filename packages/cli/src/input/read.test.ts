import { once } from 'node:events';
import { createServer } from 'node:http';
import { dirname } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it, onTestFinished } from 'vitest';
import { cli, saveFiles } from '../../../../test/support/cli';

const text = JSON.stringify(
  { data: { type: 'cafés', id: '1', attributes: { größe: 1 } } },
  null,
  2,
);
const failure = (message, exitCode = 3) => ({
  exitCode,
  stdout: '',
  stderr: expect.stringContaining(message),
});

describe('files', () => {
  it.each([
    ['a byte-order mark', (clean) => `\ufeff${clean}`],
    ['CRLF', (clean) => clean.replaceAll('\n', '\r\n')],
    ['CR', (clean) => clean.replaceAll('\n', '\r')],
    ['UTF-16LE', (clean) => Buffer.from(`\ufeff${clean}`, 'utf16le')],
    ['UTF-16BE', (clean) => Buffer.from(`\ufeff${clean}`, 'utf16le').swap16()],
    ['unmarked UTF-16', (clean) => Buffer.from(clean, 'utf16le')],
  ])('read the same with %s', async (_, save) => {
    for (const clean of [text, 'data:\n  type: cafés\n  id: "1"\n']) {
      const expected = await cli(['schema'], clean);
      expect(expected.stdout).toContain("resource('cafés'");
      expect(await cli(['schema', ...saveFiles({ file: save(clean) })])).toEqual(expected);
    }
  });

  it.each([
    [Buffer.from(text, 'latin1'), 'line 3, column 17 is not UTF-8'],
    [gzipSync(text), 'gzip'],
    [Buffer.from('fffe00007b0000007d000000', 'hex'), 'UTF-32'],
    [' \n', 'empty'],
    ['```json\n{}\n```', 'Markdown'],
    ['<!doctype html>', 'HTML'],
    ['HTTP/1.1 200 OK\r\n\r\n{}', 'HTTP headers'],
    ['{\n"a": [1,\n]}', 'line 3, column 1: remove the trailing comma'],
    ['{"a": 1,}', 'trailing comma'],
    ['// note\n{}', 'line 1, column 1: JSON has no comments'],
    ['{“a”: 1}', 'straight double quotes'],
    ['{"a": NaN}', 'line 1, column 7: JSON has only numbers'],
    ['{"a":\u00a01}', 'U+00A0'],
    ['{"a": "C:\\dir"}', 'backslash'],
    ['{"a": "b\nc"}', 'line break'],
    ['{}\n{}', 'line 2, column 1: more follows'],
    [text.slice(0, -9), 'cut off'],
  ])('name the cause when they cannot be read (%#)', async (content, message) => {
    expect(await cli(['validate'], content)).toEqual(failure(message));
    expect(await cli(['schema'], content)).toEqual(failure(message));
  });

  it('name the line of a fault in YAML', async () => {
    expect(await cli(['schema'], 'a: 1\na: 2\n')).toEqual(failure('line 2'));
    const pasted = await cli(['schema'], 'a:\u00a01\nb: 2\n');
    expect(pasted).toEqual(failure('special space at line 1, column 3'));
  });

  describe('in YAML', () => {
    const sample = (lines) =>
      `data:\n  type: a\n  id: "1"\n  attributes:\n    ${lines.join('\n    ')}\n`;
    const range = (length, make) => Array.from({ length }, (_, index) => make(index));

    it.each(['$&---', '---\n$&---\n# end\n', '$&...\n', '---\n---\n$&...\n---\n'])(
      'may have empty documents around them (%#)',
      async (frame) => {
        const plain = sample(['b: 1']);
        const framed = plain.replace(/.*/s, frame);
        expect(await cli(['schema'], framed)).toEqual(await cli(['schema'], plain));
      },
    );

    it('hold one document', async () => {
      const outcome = await cli(['schema'], 'a: 1\n---\nb: 2\n');
      expect(outcome).toEqual(failure('second YAML document starts at line 3'));
    });

    it('may use an anchor any number of times, and merge it', async () => {
      const uses = range(5000, (index) => `f${index}: *a`);
      const lines = ['a: &a { x: 1, y: 1 }', 'b: { y: text, <<: [*a, { x: true }] }', ...uses];
      const { stdout } = await cli(['schema'], sample(lines));
      expect(stdout).toContain('f4999: attr.object({');
      expect(stdout).toContain('b: attr.object({\n    y: attr.string(),\n    x: attr.number(),');
    });

    it('may hold a schema that refers to its own anchor', async () => {
      const yaml = 'title: trees\nproperties:\n  root: &node\n    properties: { left: *node }\n';
      expect((await cli(['schema'], yaml)).stdout).toContain('left: attr.json()');
    });

    it.each([
      ['lists', (alias) => `[${range(9, () => alias)}]`],
      ['maps', (alias) => `{ ${range(40, (index) => `k${index}: ${alias}`).join(', ')} }`],
      ['merges', (alias) => `{ <<: [${range(9, () => alias)}] }`],
    ])('are refused when aliases in %s multiply', async (_, repeat) => {
      const levels = range(30, (index) => `a${index + 1}: &a${index + 1} ${repeat(`*a${index}`)}`);
      const outcome = await cli(['schema'], sample(['a0: &a0 { b: 1 }', ...levels]));
      expect(outcome).toEqual(failure('aliases written out, this YAML passes 16 MiB at line'));
    });

    it('name an alias that has no anchor', async () => {
      expect(await cli(['schema'], 'a: 1\nb: *c\n')).toEqual(failure('alias at line 2, column 4'));
    });
  });

  it('must exist, and not be folders', async () => {
    const [file] = saveFiles({ file: text });
    expect(await cli(['inspect', `${file}2`])).toEqual(failure('no such file'));
    expect(await cli(['inspect', dirname(file)])).toEqual(failure('folder'));
  });
});

describe('URLs', () => {
  async function serve(listener) {
    const server = createServer(listener).listen(0, '127.0.0.1');
    onTestFinished(() => void server.close());
    await once(server, 'listening');
    return `http://127.0.0.1:${server.address().port}`;
  }

  it('are fetched with the given headers, and read in their charset', async () => {
    let headers;
    const url = await serve((request, response) => {
      headers = request.headers;
      response.setHeader('content-type', 'application/json; charset=iso-8859-1');
      response.end(Buffer.from(text, 'latin1'));
    });
    const { stdout } = await cli(['inspect', url, '-H', 'X-Key: a:b']);
    expect(stdout).toContain('cafés');
    expect(headers).toMatchObject({ 'x-key': 'a:b', accept: 'application/vnd.api+json' });
  });

  it('waive full linkage when they ask for sparse fields', async () => {
    const body = JSON.stringify({ data: null, included: [{ type: 'a', id: '1' }] });
    const url = await serve((_, response) => response.end(body));
    expect((await cli(['validate', url])).exitCode).toBe(1);
    expect((await cli(['validate', `${url}?fields[a]=b`])).exitCode).toBe(0);
  });

  it('fail with the status and the words of the server, and show no secret', async () => {
    const url = await serve((_, response) =>
      response.writeHead(401).end('{"errors":[{"title":"No"}]}'),
    );
    const outcome = await cli(['validate', `${url}/?token=secret`]);
    expect(outcome).toEqual(failure('token=*** failed with 401: No'));
    const malformed = await cli(['validate', url, '-H', 'Bearer secret']);
    expect(malformed).toEqual(failure('"Name: value"', 2));
    const embedded = await cli(['validate', url.replace('//', '//user:secret@')]);
    expect(embedded).toEqual(failure('--header', 2));
    expect(outcome.stderr + malformed.stderr + embedded.stderr).not.toContain('secret');
  });

  it('carry no credential along a redirect', async () => {
    let visits = 0;
    const location = await serve((_, response) => response.end(`${++visits}`));
    const url = await serve((_, response) => response.writeHead(302, { location }).end());
    expect(await cli(['validate', url, '-H', 'X-Key: a'])).toEqual(failure('redirected'));
    expect(visits).toBe(0);
  });

  it('say why there was no answer', async () => {
    const url = await serve((request) => request.socket.destroy());
    expect(await cli(['validate', url])).toEqual(failure('got no answer. other side closed'));
  });
});
