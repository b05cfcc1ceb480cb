// Compiles every TypeScript example in the manual against the built declarations, and checks that
// each link between pages leads somewhere. Needs `npm run build` first.
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

const root = fileURLToPath(new URL('..', import.meta.url));
// Inside the package, so that `jsonapi-live` resolves to its own exports.
const scratch = join(root, '.examples');
const pages = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync(join(root, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const read = (page) => readFileSync(join(root, page), 'utf8');
const problems = [];

const anchorsOf = (page) =>
  [...read(page).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w\- ]/g, '')
      .replaceAll(' ', '-'),
  );

for (const page of pages) {
  const prose = read(page).replace(/```[\s\S]*?```|`[^`\n]*`/g, '');
  for (const [, path, anchor] of prose.matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]*))?\)/g)) {
    const target = path ? join(dirname(page), path) : page;
    const exists =
      existsSync(join(root, target)) && (!anchor || anchorsOf(target).includes(anchor));
    if (!exists) problems.push(`${page}: nothing is at ${path}${anchor ? `#${anchor}` : ''}`);
  }
}

rmSync(scratch, { recursive: true, force: true });
mkdirSync(scratch);
copyFileSync(join(root, 'docs/blog.ts'), join(scratch, 'blog.ts'));
const origins = new Map();
for (const page of pages) {
  const text = read(page);
  for (const { 1: kind, 2: code, index } of text.matchAll(/^```(tsx?)\n([\s\S]*?)^```/gm)) {
    const file = join(scratch, `${origins.size}.${kind}`);
    origins.set(file, { page, line: text.slice(0, index).split('\n').length });
    writeFileSync(file, `${code}\nexport {};\n`);
  }
}
const { options } = ts.convertCompilerOptionsFromJson(
  {
    strict: true,
    target: 'ES2023',
    module: 'ESNext',
    moduleResolution: 'Bundler',
    jsx: 'react-jsx',
    types: ['node'],
    skipLibCheck: true,
    noEmit: true,
  },
  root,
);
for (const { file, start, messageText } of ts.getPreEmitDiagnostics(
  ts.createProgram([...origins.keys()], options),
)) {
  const { page, line } = origins.get(file && join(file.fileName)) ?? {
    page: file?.fileName,
    line: 0,
  };
  const offset = file ? file.getLineAndCharacterOfPosition(start).line + 1 : 0;
  problems.push(`${page}:${line + offset}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`);
}
rmSync(scratch, { recursive: true });

console.log(problems.join('\n') || `${origins.size} examples in ${pages.length} pages compile.`);
process.exitCode = problems.length ? 1 : 0;
