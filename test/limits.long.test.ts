import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { expect, it } from 'vitest';

it('names the limit by every route, in a heap that the parsed body would not fit', () => {
  const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));
  const { outputFiles } = buildSync({
    entryPoints: [path('support/small-heap.ts')],
    tsconfig: path('../tsconfig.json'),
    bundle: true,
    platform: 'node',
    write: false,
  });
  const { status, stdout } = spawnSync(process.execPath, ['--max-old-space-size=256', '-'], {
    input: outputFiles[0].text,
    encoding: 'utf8',
  });
  const answers = stdout.match(/.+/g).map((line) => JSON.parse(line));
  expect(answers.filter(({ limit, said }) => !said.includes(`limits.${limit}`))).toEqual([]);
  expect([status, answers.at(-1).name]).toEqual([0, 'YAML data']);
}, 180_000);
