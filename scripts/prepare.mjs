// Builds the package, unless `dist` was built here from the same files. For an install from git,
// npm runs `prepare` twice: once when it installs the clone's dependencies, and once to pack it.
import { execSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
// Inside `dist`, so that any other build removes it. `files` in package.json leaves it out.
const stamp = join(root, 'dist/.inputs');

const inputs = [
  'package.json',
  'package-lock.json',
  'tsconfig.json',
  'tsup.config.ts',
  ...readdirSync(join(root, 'packages'), { recursive: true }).map((path) => `packages/${path}`),
].filter((path) => statSync(join(root, path), { throwIfNoEntry: false })?.isFile());

const hash = createHash('sha256');
for (const path of inputs.sort()) hash.update(`\0${path}\0`).update(readFileSync(join(root, path)));
const digest = hash.digest('hex');

if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== digest) {
  execSync('npm run build', { cwd: root, stdio: 'inherit' });
  writeFileSync(stamp, digest);
}
