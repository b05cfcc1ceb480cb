import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { GroupingSequencer } from './test/runner/sequencer.ts';

const source = (path: string) => fileURLToPath(new URL(`packages/${path}`, import.meta.url));

export const resolve = {
  alias: [
    { find: /^jsonapi-live$/, replacement: source('entries/src/index.ts') },
    { find: /^jsonapi-live\/(.+)$/, replacement: source('entries/src/$1.ts') },
    ...(process.env.MOBX === '6' ? [{ find: /^mobx$/, replacement: 'mobx-6' }] : []),
  ],
};

const named = (pattern: string) => `{packages,test,examples}/**/${pattern}.{ts,tsx}`;
const LONG = named('*.long.test');
const ISOLATED = named('*.isolated.test');
const ISOLATED_LONG = named('*.isolated.long.test');

/** Each file is in one of these lists, by its name. `--mode long` takes the second pair. */
const QUICK_FILES = {
  shared: { include: [named('*.test')], exclude: [LONG, ISOLATED] },
  isolated: { include: [ISOLATED], exclude: [] },
};
const LONG_FILES = {
  shared: { include: [LONG], exclude: [ISOLATED_LONG] },
  isolated: { include: [ISOLATED_LONG], exclude: [] },
};

export default defineConfig(({ mode }) => ({
  test: {
    maxWorkers: '100%',
    sequence: { sequencer: GroupingSequencer },
    projects: Object.entries(mode === 'long' ? LONG_FILES : QUICK_FILES).map(([name, files]) => ({
      resolve,
      test: {
        name,
        include: files.include,
        exclude: ['**/node_modules/**', 'test/browser/**', ...files.exclude],
        // A new process for each file would load the library, and warm it up, each time.
        isolate: name === 'isolated',
        setupFiles: name === 'isolated' ? [] : ['test/runner/leaks.ts'],
        execArgv: ['--expose-gc'],
        // The build of the first release has to get the same MobX as the source.
        server: { deps: { inline: [/\.cache\/jsonapi-live/] } },
        testTimeout: mode === 'long' ? 120_000 : 30_000,
      },
    })),
  },
}));
