import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { root } from './prepare.mjs';

const NODE_REQUIRE = `import { createRequire as createBundleRequire } from 'node:module';
const require = createBundleRequire(import.meta.url);`;

/** Bundles a suite as an app would, so every subject runs as a production build. Gives its URL. */
export async function bundleSuite(name, { platform, source }) {
  const outdir = join(root, 'bench/.build', `${name}-${platform}`);
  rmSync(outdir, { recursive: true, force: true });
  await build({
    entryPoints: { suite: join(root, 'bench/suites', `${name}.mjs`) },
    outdir,
    platform,
    bundle: true,
    // A subject behind import() then loads in no process but its own.
    splitting: true,
    format: 'esm',
    target: 'es2022',
    // WarpDrive's name for its prebuilt production code.
    conditions: ['unpkg'],
    define: { 'process.env.NODE_ENV': '"production"' },
    banner: platform === 'node' ? { js: NODE_REQUIRE } : {},
    plugins: [resolveLibrary(source)],
    logLevel: 'error',
  });
  return pathToFileURL(join(outdir, 'suite.js')).href;
}

function resolveLibrary(source) {
  return {
    name: 'jsonapi-live',
    setup({ onResolve, resolve }) {
      onResolve({ filter: /^jsonapi-live(\/|$)/ }, ({ path }) => {
        const entry = path.split('/')[1] ?? 'index';
        return {
          path: join(root, source ? `packages/entries/src/${entry}.ts` : `dist/${entry}.js`),
        };
      });
      // One MobX for the library and its readers. Only datx keeps the version 6 that it needs.
      onResolve({ filter: /^mobx$/ }, ({ importer, kind, pluginData }) => {
        if (pluginData) return;
        const resolveDir = /datx(\.mjs$|[\\/])/.test(importer) ? join(root, 'bench') : root;
        return resolve('mobx', { kind, resolveDir, pluginData: true });
      });
    },
  };
}
