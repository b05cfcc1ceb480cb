import { createRegistry, type KeyCase } from '@jsonapi-live/schema';
import { sortedByKey } from '../maps';
import type { Api, ApiType, Literal, Relationship, Value } from './api';
import { constantNamer, fieldNamer, keyCaseOf, memberNamer } from './names';

type Helper = 'attr' | 'hasMany' | 'hasOne' | 'resource';

/** Writes a module of definitions. Text from the inputs appears only in string literals. */
export function render(api: Api): { keyCase: KeyCase; lines: string[] } {
  const keys = [...api.types.values()].flatMap(({ attributes, relationships }) => [
    ...(attributes?.keys() ?? []),
    ...relationships.keys(),
  ]);
  const keyCase = keyCaseOf(keys);
  const writer = new Writer(keyCase, api.notes);
  const constantOf = constantNamer();
  const types = sortedByKey(api.types).map(([type, found]) => ({
    type,
    found,
    constant: constantOf(type),
  }));
  const definitions = types.map(
    ({ type, found, constant }) => `export const ${constant} = ${writer.resource(type, found)};`,
  );
  const constants = types.map(({ constant }) => constant);
  const inline = constants.join(', ');
  const list =
    inline.length < 70 ? inline : `\n${constants.map((name) => `  ${name},\n`).join('')}`;
  const source = [
    `import { ${[...writer.used].sort().join(', ')} } from 'jsonapi-live/schema';`,
    ...definitions,
    `export const resources = [${list}];\nexport const keyCase = '${keyCase}' as const;`,
  ];
  return { keyCase, lines: source.join('\n\n').split('\n') };
}

class Writer {
  readonly used = new Set<Helper>();
  private readonly keyOf: (name: string) => string;

  constructor(
    keyCase: KeyCase,
    private readonly notes: Set<string>,
  ) {
    this.keyOf = createRegistry([], keyCase).model('any').keyOf;
  }

  resource(type: string, { attributes, relationships, path }: ApiType): string {
    const nameOf = fieldNamer();
    const lines: string[] = [];
    const add = (key: string, code: string, doubt?: string) => {
      if (!key) return void this.notes.add(`A field of "${type}" has no name, and was left out.`);
      if (doubt) this.notes.add(`Check "${key}" of "${type}": ${doubt}.`);
      lines.push(this.member(nameOf(key), key, code) + (doubt ? ` // Check: ${doubt}.` : ''));
    };
    for (const [key, value] of attributes ?? []) {
      if (key[0] === '@') continue;
      if (!relationships.has(key)) add(key, this.value(value), doubtOfValue(value));
      else
        this.notes.add(`"${key}" of "${type}" is also a relationship. The attribute was left out.`);
    }
    for (const [key, found] of relationships)
      add(key, this.relationship(key, found), doubtOf(found));
    if (!lines.length) this.notes.add(`No input shows the fields of "${type}".`);
    const options = path && path !== type ? `, { path: ${literal(path)} }` : '';
    return `${this.use('resource')}(${literal(type)}, ${block(lines)}${options})`;
  }

  private relationship(key: string, { isMany, types, readOnly }: Relationship): string {
    const targets = [...types].sort().map(literal).join(', ');
    const helper = this.use((isMany ?? /[^su]s$/.test(key)) ? 'hasMany' : 'hasOne');
    return `${helper}(${types.size > 1 ? `[${targets}]` : targets})${readOnly ? '.readOnly()' : ''}`;
  }

  private value(value: Value): string {
    const direction = value.readOnly ? 'readOnly' : 'writeOnly';
    const traits = (['nullable', 'optional', direction] as const).filter((trait) => value[trait]);
    return `${this.use('attr')}.${this.kind(value)}${traits.map((trait) => `.${trait}()`).join('')}`;
  }

  private kind(value: Value): string {
    if (value.kind === 'enum') return `enum([${value.values.map(literal).join(', ')}])`;
    if (value.kind === 'array') return `array(${this.value(value.item)})`;
    if (value.kind !== 'object') return value.kind === 'unknown' ? 'json()' : `${value.kind}()`;
    const nameOf = memberNamer();
    const lines = [...value.members].map(([key, item]) =>
      this.member(nameOf(key), key, this.value(item)),
    );
    return lines.length ? `object(${block(lines)})` : 'json()';
  }

  private member(name: string, key: string, code: string): string {
    const property = /^[a-z]\w*$/i.test(name) ? name : literal(name);
    return `${property}: ${code}${this.keyOf(name) === key ? '' : `.key(${literal(key)})`},`;
  }

  private use(helper: Helper): string {
    this.used.add(helper);
    return helper;
  }
}

function doubtOfValue(value: Value): string | undefined {
  if (value.kind === 'array') return doubtOfValue(value.item);
  return value.kind === 'unknown' ? 'nothing shows its kind' : undefined;
}

function doubtOf({ isMany, types }: Relationship): string | undefined {
  if (isMany === undefined) return 'no linkage shows its type, or whether it is to-one or to-many';
  return types.size ? undefined : 'no linkage shows its type';
}

function block(lines: readonly string[]): string {
  return lines.length ? `{\n  ${lines.join('\n').replaceAll('\n', '\n  ')}\n}` : '{}';
}

function literal(value: Literal): string {
  if (typeof value !== 'string') return `${value}`;
  const escaped = JSON.stringify(value).slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'");
  return `'${escaped}'`;
}
