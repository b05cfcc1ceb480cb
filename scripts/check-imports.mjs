// Checks the direction of imports: a package uses only the rows above its own, through their
// index, and only the outside modules that it is meant to. Inside `store`, a folder uses only the
// levels above its own. Imports of types count too.
import { readdirSync, readFileSync } from 'node:fs';
import { join, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

const ROWS = [
  ['document'],
  ['codec', 'http'],
  ['schema'],
  ['query', 'graph'],
  ['store', 'server'],
  ['binding'],
  ['react', 'vue', 'mapping', 'offline', 'testing', 'cli'],
  ['entries'],
];
const LEVELS = [
  'types',
  'kernel',
  'model',
  'ingest',
  'transport',
  'fetching',
  'saving',
  'features',
  'api',
  'seam',
  'index.ts',
];
const OUTSIDE = {
  graph: /^mobx$/,
  store: /^(mobx|immer)$/,
  binding: /^mobx$/,
  react: /^(react|mobx)$/,
  vue: /^(vue|@vue\/reactivity|mobx)$/,
  mapping: /^(mobx|immer)$/,
  offline: /^(idb|mobx)$/,
  testing: /^fast-check$/,
  cli: /^(node:.+|yaml)$/,
};
// These must load without MobX.
const WITHOUT_STATE = ['server', 'cli'];

const packages = fileURLToPath(new URL('../packages', import.meta.url));
const rowOf = (name) => ROWS.findIndex((row) => row.includes(name));

const levelOf = (path) => LEVELS.indexOf(relative(join(packages, 'store/src'), path).split(sep)[0]);

function problemWith(name, file, specifier) {
  if (specifier.startsWith('.')) {
    const target = resolve(file, '..', specifier);
    if (name === 'store' && !(levelOf(target) >= 0 && levelOf(target) <= levelOf(file))) {
      return 'is not in its own level or one above';
    }
    const isInside = !relative(join(packages, name), target).startsWith('..');
    return isInside || target === resolve(packages, '../package.json') ? '' : 'leaves its package';
  }
  const [, other, rest] = /^@jsonapi-live\/([^/]+)(.*)/.exec(specifier) ?? [];
  if (!other)
    return OUTSIDE[name]?.test(specifier) ? '' : 'is not a module that this package may use';
  if (rest) return 'goes past the index';
  if (WITHOUT_STATE.includes(name) && ['graph', 'store'].includes(other)) return 'would load MobX';
  return rowOf(other) >= 0 && rowOf(other) < rowOf(name) ? '' : 'is not in a row above';
}

const problems = [];
let count = 0;
for (const name of readdirSync(packages)) {
  if (rowOf(name) < 0) problems.push(`packages/${name} has no row.`);
  const folder = join(packages, name, 'src');
  for (const path of readdirSync(folder, { recursive: true })) {
    if (!/\.tsx?$/.test(path) || /\.test(-d)?\./.test(path)) continue;
    const file = join(folder, path);
    count++;
    for (const { fileName } of ts.preProcessFile(readFileSync(file, 'utf8')).importedFiles) {
      const problem = problemWith(name, file, fileName);
      if (problem) problems.push(`packages/${name}/src/${path}: "${fileName}" ${problem}.`);
    }
  }
}
console.log(problems.join('\n') || `The imports of ${count} files point the right way.`);
process.exitCode = problems.length ? 1 : 0;
