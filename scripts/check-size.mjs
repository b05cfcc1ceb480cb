// Prints the size of `import { Collection }`, and fails if it has grown past its ceiling.
// Needs `npm run build` first.
import { fileURLToPath } from 'node:url';
import { measureSize } from '../bench/size.mjs';

// The ceiling only stops unnoticed growth. The aim is 52,000.
const CEILING = 62_800;

const root = fileURLToPath(new URL('..', import.meta.url));
const alone = await measureSize(root, 'Collection');
const whole = await measureSize(root, 'Collection', { external: [] });
console.log(
  `import { Collection }: ${alone} bytes gzipped (ceiling ${CEILING}), ${whole} with MobX and Immer.`,
);
process.exitCode = alone > CEILING ? 1 : 0;
