import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];

/** Starts the browser that `CHROMIUM` names, or the first one on the PATH. */
export function launchChromium() {
  return chromium.launch(launchOptions());
}

/** Starts it on a profile, whose data outlives it. Closing the context quits the browser. */
export function launchWithProfile(folder: string) {
  return chromium.launchPersistentContext(folder, launchOptions());
}

function launchOptions() {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const executablePath =
    process.env.CHROMIUM ??
    NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (!executablePath) throw new Error('Chromium is not on the PATH. Install it, or set CHROMIUM.');
  return { executablePath, args: ['--disable-gpu', '--disable-quic'] };
}
