import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { onTestFinished } from 'vitest';
import { run } from '../../packages/cli/src/run';

const toBytes = (content) =>
  Buffer.from(
    typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content),
  );

/** Runs a command line, with text, bytes or a value on standard input. */
export function cli(args, stdin?) {
  return run(args, () => (stdin === undefined ? undefined : Readable.from([toBytes(stdin)])));
}

/** Saves files for the length of one test, and returns their paths. */
export function saveFiles(files) {
  const folder = mkdtempSync(join(tmpdir(), 'jsonapi-live-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return Object.entries(files).map(([name, content]) => {
    writeFileSync(join(folder, name), toBytes(content));
    return join(folder, name);
  });
}
