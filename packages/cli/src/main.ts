import { run } from './run';

/** Runs the `jsonapi-live` command with this process's arguments and streams. */
export async function main(): Promise<void> {
  const { stdout, stderr, exitCode } = await run(process.argv.slice(2), () =>
    process.stdin.isTTY ? undefined : process.stdin,
  );
  process.exitCode = exitCode;
  // A reader such as `head` may hang up early, which is no failure of ours.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
  process.stdout.write(stdout);
  process.stderr.write(stderr);
}
