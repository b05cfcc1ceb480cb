import { execSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

const npm = (command, cwd) => execSync(`npm ${command}`, { cwd, stdio: ['ignore', 2, 2] });
const modified = (...path) => statSync(join(...path), { throwIfNoEntry: false })?.mtimeMs ?? 0;
const installed = (folder) => modified(folder, 'node_modules/.package-lock.json');

/** Installs what is missing, and builds the library. */
export function prepare({ build }) {
  const bench = join(root, 'bench');
  if (!installed(root)) npm('ci --ignore-scripts', root);
  if (installed(bench) < modified(bench, 'package-lock.json')) npm('ci', bench);
  if (build) npm('run build', root);
}
