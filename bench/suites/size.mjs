import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

export default async function run({ root }) {
  // Loaded in place, since esbuild cannot be bundled.
  const { measureSize } = await import(pathToFileURL(join(root, 'bench/size.mjs')).href);
  const imports = [
    ['`Collection`', 'Collection'],
    ['`Collection`, with MobX and Immer', 'Collection', { external: [] }],
    ['`Collection` and a schema', 'Collection, resource, attr, hasOne, hasMany'],
    ['`Collection`, drafts and history', 'Collection, createDraft, createHistory'],
    ['`/schema` alone', 'resource, attr, hasOne, hasMany', { entry: '/schema' }],
  ];
  const rows = [];
  for (const [label, names, options] of imports) {
    rows.push([label, (await measureSize(root, names, options)) / 1000]);
  }
  const note =
    'Bundled from `dist/` by esbuild, minified, gzip level 9. Without MobX and Immer unless stated.';
  return [{ title: 'What an import adds to a bundle', columns: ['Import', 'kB'], rows, note }];
}
