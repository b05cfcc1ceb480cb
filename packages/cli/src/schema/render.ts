import { createRegistry, type KeyCase } from '@jsonapi-live/schema';
import { sortedByKey } from '../maps';
import type { Api, ApiType, Relationship, Value } from './api';
import { block, literal } from './literals';
import { constantNamer, fieldNamer, keyCaseOf } from './names';
import { ValueWriter } from './render-values';

type Helper = 'attr' | 'hasMany' | 'hasOne' | 'resource';

/** The parts of a module that define an API's types. */
export interface Definitions {
  keyCase: KeyCase;
  imports: string;
  /** Each statement, the last of which exports `resources`. */
  statements: string[];
}

interface RenderOptions {
  /** The names that the rest of the module declares. */
  reserved?: readonly string[];
  /** The key case where no key shows one. */
  keyCase?: KeyCase;
  /** The path that a type has with no `path` of its own. By default, its name. */
  pathOf?: (type: string) => string;
}

/** Writes the definitions of the types. Text from the inputs appears only in string literals. */
export function renderDefinitions(api: Api, options: RenderOptions = {}): Definitions {
  const keys = [...api.types.values()].flatMap(({ attributes, relationships }) => [
    ...(attributes?.keys() ?? []),
    ...relationships.keys(),
  ]);
  const keyCase = keyCaseOf(keys, options.keyCase);
  const constantOf = constantNamer(options.reserved);
  const types = sortedByKey(api.types).map(([type, found]) => ({
    type,
    found: found.path === (options.pathOf?.(type) ?? type) ? { ...found, path: undefined } : found,
    constant: constantOf(type),
  }));
  const { keyOf } = createRegistry([], keyCase).model('any');
  const values = new ValueWriter(keyOf, constantOf);
  for (const { found } of types) {
    for (const value of found.attributes?.values() ?? []) values.count(value);
  }
  const writer = new Writer(values, keyOf, api.notes);
  const definitions = types.map(
    ({ type, found, constant }) => `export const ${constant} = ${writer.resource(type, found)};`,
  );
  const constants = types.map(({ constant }) => constant);
  const inline = constants.join(', ');
  const list =
    inline.length < 70 ? inline : `\n${constants.map((name) => `  ${name},\n`).join('')}`;
  return {
    keyCase,
    imports: `import { ${[...writer.used].sort().join(', ')} } from 'jsonapi-live/schema';`,
    statements: [...values.declarations, ...definitions, `export const resources = [${list}];`],
  };
}

class Writer {
  readonly used = new Set<Helper>();

  constructor(
    private readonly values: ValueWriter,
    private readonly keyOf: (name: string) => string,
    private readonly notes: Set<string>,
  ) {}

  resource(type: string, { attributes, relationships, path }: ApiType): string {
    const nameOf = fieldNamer();
    const lines: string[] = [];
    const add = (key: string, code: string, doubt?: string) => {
      if (!key) return void this.notes.add(`A field of "${type}" has no name, and was left out.`);
      if (doubt) this.notes.add(`Check "${key}" of "${type}": ${doubt}.`);
      lines.push(
        this.values.member(nameOf(key), key, code) + (doubt ? ` // Check: ${doubt}.` : ''),
      );
    };
    /** The key in requests of each attribute that is declared under another. */
    const sentAs = new Map<string, string>();
    const isTaken = (key: string) => attributes?.has(key) || relationships.has(key);
    for (const [key, value] of attributes ?? []) {
      if (key[0] === '@') continue;
      let ownKey = key;
      if (relationships.has(key)) {
        const clash = `"${key}" of "${type}" is also a relationship`;
        ownKey = this.keyOf(fieldNamer()(`${key} input`));
        if (!value.writeOnly || value.readOnly || isTaken(ownKey) || sentAs.has(ownKey)) {
          this.notes.add(`${clash}. The attribute was left out.`);
          continue;
        }
        this.notes.add(
          `${clash}. The attribute is declared as "${ownKey}", and renamed when sent.`,
        );
        sentAs.set(ownKey, key);
      }
      this.use('attr');
      add(ownKey, this.values.write(value, key), doubtOfValue(value));
    }
    for (const [key, found] of relationships)
      add(key, this.relationship(key, found), doubtOf(found));
    if (!lines.length) this.notes.add(`No input shows the fields of "${type}".`);
    const home = path ? [`path: ${literal(path)}`] : [];
    const options = sentAs.size
      ? [block([...home, renaming(sentAs)].map((option) => `${option},`))]
      : home.map((option) => `{ ${option} }`);
    return `${this.use('resource')}(${[literal(type), block(lines), ...options].join(', ')})`;
  }

  private relationship(key: string, { isMany, types, readOnly }: Relationship): string {
    const targets = [...types].sort().map(literal).join(', ');
    const helper = this.use((isMany ?? /[^su]s$/.test(key)) ? 'hasMany' : 'hasOne');
    return `${helper}(${types.size > 1 ? `[${targets}]` : targets})${readOnly ? '.readOnly()' : ''}`;
  }

  private use(helper: Helper): string {
    this.used.add(helper);
    return helper;
  }
}

/** The `toWire` option that sends attributes under the keys that the server takes. */
function renaming(sentAs: ReadonlyMap<string, string>): string {
  const pairs = [...sentAs].map((pair) => `[${pair.map(literal).join(', ')}]`);
  return `toWire(sent) ${block([
    `const keys = new Map([${pairs.join(', ')}]);`,
    'const entries = Object.entries(sent.attributes ?? {});',
    'const attributes = Object.fromEntries(entries.map(([key, value]) => [keys.get(key) ?? key, value]));',
    'return entries.length ? { ...sent, attributes } : sent;',
  ])}`;
}

function doubtOfValue(value: Value): string | undefined {
  if (value.isCut) return 'it nests too much to write out, so its inner parts are free-form JSON';
  if (value.kind === 'array') return doubtOfValue(value.item);
  return value.kind === 'unknown' ? 'nothing shows its kind' : undefined;
}

function doubtOf({ isMany, types }: Relationship): string | undefined {
  if (isMany === undefined) {
    return types.size
      ? 'no linkage shows whether it is to-one or to-many'
      : 'no linkage shows its type, or whether it is to-one or to-many';
  }
  return types.size ? undefined : 'no linkage shows its type';
}
