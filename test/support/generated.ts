import { createRegistry } from '@jsonapi-live/schema';
import * as library from 'jsonapi-live';
import * as dialects from 'jsonapi-live/dialects';
import * as schema from 'jsonapi-live/schema';
import ts from 'typescript';
import { expect } from 'vitest';
import { cli, saveFiles } from './cli';

const ENTRIES = {
  'jsonapi-live': library,
  'jsonapi-live/dialects': dialects,
  'jsonapi-live/schema': schema,
};

/** Runs the schema command on some files, which must succeed. */
export async function generate(files) {
  const { stdout, stderr, exitCode } = await cli(['schema', ...saveFiles(files)]);
  expect(exitCode, stderr).toBe(0);
  return { source: stdout, notes: stderr, registry: construct(stdout) };
}

export function construct(source) {
  const { resources, keyCase } = load(source);
  return createRegistry(resources, keyCase);
}

/** The exports of a module that a command printed. */
export function load(source) {
  const exports = {};
  const compilerOptions = { module: 'commonjs', target: 'es2022' };
  const { outputText } = ts.transpileModule(source, { compilerOptions });
  new Function('exports', 'require', outputText)(exports, (name) => ENTRIES[name]);
  return exports;
}

/** The library's files and the compiler's own, which take longer to parse than a module to check. */
const parsed = new Map<string, ts.SourceFile | undefined>();

/** What the compiler has against some modules, under the project's own strict options. */
export function compile(...sources) {
  const files = saveFiles(Object.fromEntries(sources.map((each, index) => [`${index}.ts`, each])));
  const config = ts.readConfigFile('tsconfig.json', ts.sys.readFile).config;
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, process.cwd());
  Object.assign(options, { types: [], noUnusedLocals: true });
  const host = ts.createCompilerHost(options);
  const parse = host.getSourceFile;
  host.getSourceFile = (name, ...rest) => {
    if (!parsed.has(name)) parsed.set(name, parse(name, ...rest));
    return parsed.get(name);
  };
  const program = ts.createProgram(files, options, host);
  for (const file of files) parsed.delete(file);
  return files
    .flatMap((file) => ts.getPreEmitDiagnostics(program, program.getSourceFile(file)))
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'));
}
