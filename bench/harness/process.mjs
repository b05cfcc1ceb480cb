import { fork } from 'node:child_process';
import { once } from 'node:events';

/**
 * Calls one export of a bundled suite in a new process, and gives its result: `undefined` if it
 * was not done within `timeout` milliseconds.
 */
export async function inProcess(bundle, task, input, { timeout } = {}) {
  const child = fork(new URL('worker.mjs', import.meta.url), {
    execArgv: ['--expose-gc', '--max-old-space-size=8192'],
    timeout,
    killSignal: 'SIGKILL',
  });
  let result;
  child.on('message', (message) => {
    result = message.result;
  });
  child.send({ bundle, task, input });
  const [code, signal] = await once(child, 'close');
  if (code !== 0 && !child.killed) {
    throw new Error(`${task}(${JSON.stringify(input)}) ended with ${signal ?? code}.`);
  }
  return result;
}
