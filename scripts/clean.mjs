// The two builds of tsup.config.ts run side by side, so neither can empty the folder they share.
import { rmSync } from 'node:fs';

rmSync(new URL('../dist', import.meta.url), { recursive: true, force: true });
