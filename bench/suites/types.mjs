import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

export default async function run({ root, quick }) {
  // Loaded in place, since the compiler finds its libraries beside its own file.
  const { measureTypes } = await import(pathToFileURL(join(root, 'bench/types.mjs')).href);
  const { resources, seconds, instantiations, typescript } = measureTypes(quick ? 10 : 100);
  return [
    {
      title: 'Checking a large schema',
      columns: ['Resources', 'Seconds', 'Type instantiations'],
      rows: [[resources, seconds, instantiations]],
      note: `A generated program of mutually related resources, each of which it fetches with includes, adds and queries. One cold run of TypeScript ${typescript}.`,
    },
  ];
}
