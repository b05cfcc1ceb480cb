import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';

/** The commit that was released as 0.1.0. */
const COMMIT = '69c9b2b';
const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const CACHE = join(ROOT, 'node_modules/.cache/jsonapi-live');

type Library = typeof import('jsonapi-live') & typeof import('jsonapi-live/offline');

/** Release 0.1.0, built from the repository's history. Gives nothing where that is absent, as in a shallow clone. */
export async function loadFirstRelease(): Promise<Library | undefined> {
  const bundle = join(CACHE, `${COMMIT}.mjs`);
  if (!existsSync(bundle)) {
    const archive = readArchive();
    if (!archive) return;
    build(archive, bundle);
  }
  return import(/* @vite-ignore */ pathToFileURL(bundle).href);
}

function readArchive(): Buffer | undefined {
  try {
    const options = { cwd: ROOT, maxBuffer: 2 ** 28, stdio: 'pipe' } as const;
    return execFileSync('git', ['archive', COMMIT, 'packages', 'tsconfig.json'], options);
  } catch {
    return;
  }
}

function build(archive: Buffer, bundle: string): void {
  mkdirSync(CACHE, { recursive: true });
  const folder = mkdtempSync(join(CACHE, 'build-'));
  try {
    execFileSync('tar', ['-x', '-C', folder], { input: archive });
    const names = ['codec', 'document', 'graph', 'http', 'offline', 'query', 'schema', 'store'];
    const entries = ['index', 'offline'].map((name) => `./packages/entries/src/${name}.ts`);
    const outfile = join(folder, 'bundle.mjs');
    const { metafile } = buildSync({
      absWorkingDir: folder,
      stdin: {
        contents: entries.map((entry) => `export * from '${entry}';`).join('\n'),
        resolveDir: folder,
      },
      alias: Object.fromEntries(
        names.map((name) => [`@jsonapi-live/${name}`, `./packages/${name}/src/index.ts`]),
      ),
      tsconfig: join(folder, 'tsconfig.json'),
      external: ['mobx', 'immer', 'idb'],
      bundle: true,
      format: 'esm',
      metafile: true,
      outfile,
    });
    // A package that is missing above would be found in the workspace, as it is today.
    const stray = Object.keys(metafile.inputs).find((path) => path.startsWith('..'));
    if (stray) throw new Error(`The build of ${COMMIT} took in ${stray}.`);
    // In one step, since test files run side by side.
    renameSync(outfile, bundle);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
