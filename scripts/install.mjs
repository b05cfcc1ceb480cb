// Installs the dependencies if they are missing or older than the lock file, so that `npm start`
// and `npm test` work on a fresh clone.
import { execSync } from 'node:child_process';
import { statSync } from 'node:fs';

const root = new URL('..', import.meta.url);
const changedAt = (path) => statSync(new URL(path, root), { throwIfNoEntry: false })?.mtimeMs ?? 0;

// npm writes the two lock files a moment apart.
if (changedAt('node_modules/.package-lock.json') + 5000 < changedAt('package-lock.json')) {
  // Tests and examples run from source, so the build in `prepare` can wait.
  execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', {
    cwd: root,
    stdio: 'inherit',
  });
}
