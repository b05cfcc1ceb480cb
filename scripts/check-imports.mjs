// Checks the direction of imports: a package uses only the rows above its own, through their
// index, and only the outside modules that it is meant to. Inside `store`, a folder uses only the
// levels above its own. Imports of types count too. It also keeps the seam of `offline` narrow.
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
// `offline` stores and schedules. Whatever it needs done to edits, layers and rows, the store does.
const SEAM = {
  packages: ['@jsonapi-live/store', '@jsonapi-live/graph'],
  limit: 30,
  // Listing what it may take keeps out the graph's edit functions, and any that are added later.
  fromGraph: ['Cell'],
};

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

/** The values that a file imports or re-exports, as `[specifier, name]`. `*` stands for a whole module. */
function valuesTakenBy(file, text) {
  const values = [];
  const visit = (node) => {
    if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) {
      const { importClause, exportClause, moduleSpecifier } = node;
      if (!moduleSpecifier || (importClause ?? node).isTypeOnly) return;
      const named = (importClause?.namedBindings ?? exportClause)?.elements;
      const names = named
        ?.filter(({ isTypeOnly }) => !isTypeOnly)
        .map(({ propertyName, name }) => (propertyName ?? name).text);
      for (const name of names ?? ['*']) values.push([moduleSpecifier.text, name]);
    } else if (ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword) {
      values.push([node.arguments[0].text, '*']);
    } else ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile(file, text, ts.ScriptTarget.Latest));
  return values;
}

function seamProblemWith(specifier, value) {
  if (value === '*')
    return `takes all of "${specifier}". Name the values, so that they can be counted`;
  const isAllowed = specifier !== '@jsonapi-live/graph' || SEAM.fromGraph.includes(value);
  return isAllowed
    ? ''
    : `takes ${value} from the graph. Move the code that needs it into the store`;
}

const problems = [];
const seam = new Set();
let count = 0;
for (const name of readdirSync(packages)) {
  if (rowOf(name) < 0) problems.push(`packages/${name} has no row.`);
  const folder = join(packages, name, 'src');
  for (const path of readdirSync(folder, { recursive: true })) {
    if (!/\.tsx?$/.test(path) || /\.test(-d)?\./.test(path)) continue;
    const file = join(folder, path);
    count++;
    const text = readFileSync(file, 'utf8');
    for (const { fileName } of ts.preProcessFile(text).importedFiles) {
      const problem = problemWith(name, file, fileName);
      if (problem) problems.push(`packages/${name}/src/${path}: "${fileName}" ${problem}.`);
    }
    for (const [specifier, value] of name === 'offline' ? valuesTakenBy(file, text) : []) {
      if (!SEAM.packages.includes(specifier)) continue;
      seam.add(value);
      const problem = seamProblemWith(specifier, value);
      if (problem) problems.push(`packages/${name}/src/${path} ${problem}.`);
    }
  }
}
const width = `offline takes ${seam.size} values from store and graph`;
if (seam.size > SEAM.limit) {
  problems.push(`${width}, and may take ${SEAM.limit}: ${[...seam].sort().join(', ')}.`);
}
console.log(
  problems.join('\n') || `The imports of ${count} files point the right way, and ${width}.`,
);
process.exitCode = problems.length ? 1 : 0;
