// How long TypeScript takes to check a program over a large, cyclic schema.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
// The project's own compiler, not one that a benchmark peer brings.
const ts = createRequire(join(root, 'package.json'))('typescript');

/** Resources that form one ring, with chords across it, and each used in reads and writes. */
function generate(count) {
  const type = (index) => `t${(index + count) % count}`;
  const each = (write) => Array.from({ length: count }, (_, index) => write(index)).join('\n');
  const definitions = each(
    (index) => `
const ${type(index)} = resource('${type(index)}', {
  name: attr.string().require((name) => name.length < 80, 'is too long'),
  note${index}: attr.string().optional(),
  rank: attr.integer().default(0).readOnly(),
  price: attr.number().nullable(),
  isOpen: attr.boolean(),
  createdAt: attr.date(),
  state: attr.enum(['new', 'done${index}']),
  settings: attr.object({ theme: attr.string(), size${index}: attr.number() }),
  next: hasOne('${type(index + 1)}', { inverse: 'previous' }),
  previous: hasMany('${type(index - 1)}', { inverse: 'next' }),
  owner: hasOne('${type(index * 7 + 3)}'),
  peers: hasMany('${type(index * 13 + 5)}'),
  media: hasMany(['${type(index + 10)}', '${type(index + 20)}']),
}).extend((self) => ({ get label() { return self.name.trim(); } }));`,
  );
  const uses = each(
    (index) => `
export async function use${index}(): Promise<RecordOf<typeof store, '${type(index)}', 'next'>> {
  const { data } = await store.fetch('${type(index)}', 1, { include: ['next.next.owner', 'peers.next'] });
  data.name = data.next?.next?.owner?.label ?? '';
  await store.add('${type(index)}', { name: 'A', next: data.next, peers: ['1'] }).save();
  await store.query('${type(index)}')
    .where({ $or: [{ rank: { gt: 1 } }, { 'next.owner.name': { startsWith: 'A' } }] })
    .sort('-next.createdAt').include('media.owner').fetch();
  // @ts-expect-error
  store.fetchMany('${type(index)}', { include: 'next.next.ownr' });
  return data;
}`,
  );
  return `
import { attr, hasMany, hasOne, resource } from '@jsonapi-live/schema';
import type { Collection, RecordOf } from ${JSON.stringify(join(root, 'packages/entries/src'))};
${definitions}
const resources = [${each((index) => `${type(index)},`)}] as const;
declare const store: Collection<typeof resources>;
${uses}`;
}

/** Checks the generated program, and throws if it does not compile. The library is not re-checked. */
export function measureTypes(resources = 100) {
  const directory = mkdtempSync(join(tmpdir(), 'jsonapi-live-types-'));
  try {
    const file = join(directory, 'program.ts');
    writeFileSync(file, generate(resources));
    const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
    const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root);

    const start = performance.now();
    const program = ts.createProgram([file], { ...options, types: [] });
    const [fault] = ts.getPreEmitDiagnostics(program, program.getSourceFile(file));
    const seconds = (performance.now() - start) / 1000;
    if (fault) throw new Error(ts.flattenDiagnosticMessageText(fault.messageText, '\n'));
    const instantiations = program.getInstantiationCount();
    return { resources, seconds, instantiations, typescript: ts.version };
  } finally {
    rmSync(directory, { recursive: true });
  }
}
