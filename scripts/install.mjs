// Installs the dependencies if they are missing or older than the lock file, so that `npm start`
// and `npm test` work on a fresh clone. Arguments name more folders that have a lock file.
import { execSync } from 'node:child_process';
import { statSync } from 'node:fs';

for (const name of ['.', ...process.argv.slice(2)]) {
  const folder = new URL(`../${name}/`, import.meta.url);
  const changedAt = (path) =>
    statSync(new URL(path, folder), { throwIfNoEntry: false })?.mtimeMs ?? 0;

  // npm writes the two lock files a moment apart.
  if (changedAt('node_modules/.package-lock.json') + 5000 < changedAt('package-lock.json')) {
    // Tests and examples run from source, so the build in `prepare` can wait.
    execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', {
      cwd: folder,
      stdio: 'inherit',
    });
  }
}
