import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';

/** The gzipped bytes that some imports from the built library add to a minified production bundle. */
export async function measureSize(root, names, { entry = '', external = ['mobx', 'immer'] } = {}) {
  const { outputFiles } = await build({
    stdin: { contents: `export { ${names} } from 'jsonapi-live${entry}';`, resolveDir: root },
    // Without the project's tsconfig, the name resolves to dist/ through the package's own exports.
    tsconfigRaw: {},
    external: [...external, 'react', 'vue'],
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    define: { 'process.env.NODE_ENV': '"production"' },
    write: false,
    logLevel: 'error',
  });
  return gzipSync(outputFiles[0].contents, { level: 9 }).length;
}
