import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const source = (path: string) => fileURLToPath(new URL(`packages/${path}`, import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: /^jsonapi-live$/, replacement: source('entries/src/index.ts') },
      { find: /^jsonapi-live\/(.+)$/, replacement: source('entries/src/$1.ts') },
      ...(process.env.MOBX === '6' ? [{ find: /^mobx$/, replacement: 'mobx-6' }] : []),
    ],
  },
  test: {
    include: ['{packages,test,examples}/**/*.test.{ts,tsx}'],
    exclude: ['**/node_modules/**', 'test/browser/**'],
    execArgv: ['--expose-gc'],
    // The build of the first release has to get the same MobX as the source.
    server: { deps: { inline: [/\.cache\/jsonapi-live/] } },
    testTimeout: 30_000,
  },
});
