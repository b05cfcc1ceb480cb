import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { basename, delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

/**
 * Calls one export of a bundled suite with each input, each in a new browser context and so in a
 * new process. Gives `{ version, results }`, or `undefined` with no `chromium` on PATH.
 */
export async function inChromium(bundle, task, inputs) {
  const executablePath = process.env.PATH.split(delimiter)
    .map((folder) => join(folder, 'chromium'))
    .find(existsSync);
  if (!executablePath) return undefined;

  const browser = await chromium.launch({ executablePath, args: ['--js-flags=--expose-gc'] });
  const server = serveBundle(bundle);
  try {
    await once(server, 'listening');
    const results = [];
    for (const input of inputs) {
      const page = await browser.newPage();
      await page.goto(`http://127.0.0.1:${server.address().port}/`);
      const call = async ([task, input]) => (await import('/suite.js'))[task](input);
      results.push(await page.evaluate(call, [task, input]));
      await page.close();
    }
    return { version: browser.version(), results };
  } finally {
    await browser.close();
    server.close();
  }
}

function serveBundle(bundle) {
  return createServer(({ url }, response) => {
    const isScript = url.endsWith('.js');
    response.writeHead(200, {
      'content-type': `text/${isScript ? 'javascript' : 'html'}; charset=utf-8`,
      // Only an isolated page gets a fine-grained clock.
      'cross-origin-opener-policy': 'same-origin',
      'cross-origin-embedder-policy': 'require-corp',
    });
    response.end(isScript ? readFileSync(new URL(basename(url), bundle)) : '<!doctype html>');
  }).listen(0, '127.0.0.1');
}
