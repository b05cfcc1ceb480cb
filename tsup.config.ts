import { defineConfig } from 'tsup';

const ENTRIES = [
  'index',
  'schema',
  'dialects',
  'react',
  'vue',
  'server',
  'testing',
  'mapping',
  'offline',
];

export default defineConfig([
  {
    entry: ENTRIES.map((name) => `packages/entries/src/${name}.ts`),
    format: ['esm', 'cjs'],
    target: 'es2022',
    platform: 'neutral',
    // One copy of each module, whichever entry points a program uses.
    splitting: true,
    // `npm run typecheck` checks the source. Checking it here too would double the build's time.
    dts: { compilerOptions: { ignoreDeprecations: '6.0', stripInternal: true, noCheck: true } },
  },
  {
    entry: ['packages/entries/src/cli.ts'],
    // The YAML parser that it bundles is CommonJS.
    format: ['cjs'],
    target: 'node20',
  },
]);
