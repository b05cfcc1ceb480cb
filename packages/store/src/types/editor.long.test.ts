import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { describe, expect, it, vi } from 'vitest';

vi.setConfig({ testTimeout: 120_000 });

const root = fileURLToPath(new URL('../../../..', import.meta.url));
const file = fileURLToPath(new URL('open-in-editor.ts', import.meta.url));
const { config } = ts.readConfigFile(`${root}/tsconfig.json`, ts.sys.readFile);
const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root);

let text = '';
const read = (name) => (name === file ? text : ts.sys.readFile(name));
const service = ts.createLanguageService({
  getCompilationSettings: () => ({ ...options, types: [] }),
  getScriptFileNames: () => [file],
  getScriptVersion: (name) => (name === file ? text : ''),
  getScriptSnapshot: (name) => ts.ScriptSnapshot.fromString(read(name) ?? ''),
  getCurrentDirectory: () => root,
  getDefaultLibFileName: ts.getDefaultLibFilePath,
  fileExists: (name) => name === file || ts.sys.fileExists(name),
  readFile: read,
});

/** Opens a line of code, and returns the position of the `|` in it. */
function open(code) {
  const marked = `import { store } from './sample.test-d';\n${code}`;
  text = marked.replace('|', '');
  return marked.indexOf('|');
}

describe('completion', () => {
  it.each([
    ["store.fetchMany('|')", 'articles'],
    ["store.fetchMany('articles', { | })", 'include'],
    ["store.fetchMany('articles', { include: '|' })", 'comments'],
    ["store.fetchMany('articles', { include: ['cover', 'author.|'] })", 'author.employer'],
    ["store.fetchMany('articles', { include: ['|'] })", 'comments'],
    ["store.fetchMany('articles', { sort: ['author.|'] })", 'author.lastName'],
    ["store.fetchMany('articles', { sort: '-author.l|' })", '-author.lastName'],
    ["store.fetchMany('articles', { fields: { people: ['|'] } })", 'firstName'],
    ["store.query('articles').include('|')", 'author'],
    ["store.query('articles').include('comments.author.|')", 'comments.author.employer'],
    ["store.query('articles').sort('|')", 'title'],
    ["store.query('articles').where({ | })", 'status'],
    ["store.query('articles').where({ views: { | } })", 'between'],
    ["store.query('articles').where({ 'author.|': 'L' })", 'author.lastName'],
    ["store.add('articles').$.field('|')", 'title'],
    ["store.add('articles').$.relationship('|')", 'comments'],
    ["store.add('articles', { | })", 'authorId'],
  ])('in %s offers %s', (code, name) => {
    const position = open(code);
    const { entries = [] } = service.getCompletionsAtPosition(file, position, {}) ?? {};
    expect(entries.map((entry) => entry.name)).toContain(name);
  });
});

describe('an error', () => {
  it.each([
    ["store.add('articles').titel", "Did you mean 'title'?"],
    ["store.add('articles', { titel: '' })", "Did you mean to write 'title'?"],
    ["store.fetchMany('articles', { include: ['author.employr'] })", `mean '"author.employer"'?`],
    ["store.query('articles').include('author.employr')", '"author.employer"'],
    ["store.query('articles').where({ veiws: 1 })", 'veiws is not a field of articles'],
    ["store.query('articles').where({ views: { betwen: [1, 2] } })", "'betwen' does not exist"],
  ])('in %s says %s', (code, words) => {
    open(code);
    const [{ messageText }] = service.getSemanticDiagnostics(file);
    const message = ts.flattenDiagnosticMessageText(messageText, '\n');
    expect(message).toContain(words);
    expect(message.length).toBeLessThan(800);
  });
});

it("starts a record's tooltip with its type", () => {
  const position = open("const |article = store.add('articles');");
  const tooltip = ts.displayPartsToString(
    service.getQuickInfoAtPosition(file, position).displayParts,
  );
  expect(tooltip).toMatch(/^const article: TypedRecord<"articles"/);
});
