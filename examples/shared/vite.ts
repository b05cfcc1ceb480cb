import { fileURLToPath } from 'node:url';
import type { PluginOption, UserConfig } from 'vite';

const fromRoot = (path: string) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** An app's Vite config. The aliases let it run from source: an installed package needs none. */
export function appConfig(name: string, plugin: PluginOption): UserConfig {
  return {
    plugins: [plugin],
    logLevel: 'warn',
    cacheDir: fromRoot(`node_modules/.vite/example-${name}`),
    resolve: {
      alias: [
        { find: /^jsonapi-live$/, replacement: fromRoot('packages/entries/src/index.ts') },
        { find: /^jsonapi-live\/(.+)$/, replacement: fromRoot('packages/entries/src/$1.ts') },
      ],
    },
  };
}
