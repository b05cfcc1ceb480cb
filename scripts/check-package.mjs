// Packs the built library, checks the tarball with publint and attw, then installs it in an empty
// project and uses it there: from ESM, from CommonJS, through its declarations and as a command.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const tools = join(root, 'test/tools');
const project = mkdtempSync(join(tmpdir(), 'jsonapi-live-'));
const run = (cwd, command, ...values) => execFileSync(command, values, { cwd, stdio: 'inherit' });
const { name, version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

try {
  run(root, 'node', 'scripts/install.mjs', 'test/tools');
  run(root, 'npm', 'pack', '--ignore-scripts', '--silent', '--pack-destination', project);
  const tarball = join(project, `${name}-${version}.tgz`);
  run(tools, 'npx', '--no', '--', 'publint', 'run', '--strict', tarball);
  run(
    tools,
    'npx',
    '--no',
    '--',
    'attw',
    tarball,
    '--profile',
    'node16',
    '--format',
    'table-flipped',
  );

  cpSync(join(root, 'test/consumer'), project, { recursive: true });
  writeFileSync(join(project, 'package.json'), '{ "private": true }');
  run(project, 'npm', 'install', '--no-audit', '--no-fund', tarball);
  run(project, 'node', 'main-job.mjs');
  run(project, 'node', 'both-builds.cjs');
  run(project, 'npx', '--no', 'jsonapi-live', 'validate', 'document.json');
} finally {
  rmSync(project, { recursive: true, force: true });
}
