import {
  getOwn,
  type JsonApiDocument,
  refuse,
  refuseNullOptions,
  setOwn,
} from '@jsonapi-live/document';
import type { AttributeModel, AttributesOf, KeyCase, Schema, TypeName } from '@jsonapi-live/schema';
import {
  type Api,
  createApi,
  readRow,
  type SerializeOptions,
  type Source,
  serialize,
  typeOf,
} from '@jsonapi-live/server';
import type { SeedRow } from './seed-row';

/** Field values, or a function that gives them for the `n`th row of a type, counting from 1. */
type Given<S extends Schema, Type> = SeedRow<S, Type> | ((n: number) => SeedRow<S, Type>);

/** A row with its identity and every attribute that the schema requires. */
export type BuiltRow<S extends Schema, Type> = { type: Type; id: string } & AttributesOf<S, Type> &
  SeedRow<S, Type>;

/** How a factory makes rows. */
export interface FactoryOptions<S extends Schema> {
  /** How `document` spells field names. */
  keyCase?: KeyCase;
  /** Values for every row of a type. A custom codec, or a rule that made-up values break, needs one. */
  defaults?: { readonly [Type in TypeName<S>]?: Given<S, Type> };
}

/** Makes rows for tests. The same calls always give the same rows. */
export interface Factory<S extends Schema> {
  /** One row. What is not given takes its default, stays empty if it may, or is made up. */
  build<Type extends TypeName<S>>(type: Type, values?: Given<S, Type>): BuiltRow<S, Type>;
  buildList<Type extends TypeName<S>>(
    type: Type,
    count: number,
    values?: Given<S, Type>,
  ): BuiltRow<S, Type>[];
  /** Built rows as a response, ready for `store.sync`. */
  document<Type extends TypeName<S>>(
    type: Type,
    rows: NoInfer<BuiltRow<S, Type> | readonly BuiltRow<S, Type>[]>,
    options?: SerializeOptions,
  ): JsonApiDocument;
}

/** Makes a factory of valid rows from resource definitions. */
export function createFactory<const S extends Schema>(
  resources: S,
  options: FactoryOptions<NoInfer<S>> = {},
): Factory<S> {
  refuseNullOptions(options, 'createFactory');
  const api: Api = createApi({ resources, keyCase: options.keyCase });
  const counts = new Map<string, number>();
  const issued = new Map<string, { ids: Set<string>; last: number }>();

  /** A made-up id passes over those in use, or two rows would be one resource. */
  function takeId(type: string, given: unknown, n: number): string {
    const used = issued.get(type) ?? { ids: new Set(), last: 0 };
    issued.set(type, used);
    if (given != null) {
      used.ids.add(`${given}`);
      return `${given}`;
    }
    used.last = Math.max(n, used.last + 1);
    while (used.ids.has(`${used.last}`)) used.last++;
    return `${used.last}`;
  }

  function build(type: string, values?: unknown): Source & { id: string } {
    const { attributes } = typeOf(api, type);
    const n = (counts.get(type) ?? 0) + 1;
    counts.set(type, n);
    const resolve = (given: unknown) => (typeof given === 'function' ? given(n) : given) as Source;
    const defaults = getOwn<unknown>(options.defaults, type);
    const given = { ...resolve(defaults), ...resolve(values) };
    const row = { type, ...given, id: takeId(type, given.id, n) };
    for (const { name, field } of attributes) {
      const isGiven = Object.hasOwn(given, name);
      const value = isGiven ? field.cast(readRow(given, name)) : makeUp(field, name, n);
      if (value !== undefined) setOwn(row, name, value);
      const [issue] = isGiven ? [] : field.check(value);
      if (issue)
        refuse(
          `Cannot make up ${type}.${name}, which ${issue.message}. Give it a value, here or in "defaults".`,
        );
    }
    return row;
  }

  return {
    build: (type, values) => build(type, values) as never,
    buildList: (type, count, values) =>
      Array.from({ length: count }, () => build(type, values) as never),
    document: (type, rows, more) => serialize(api, type, rows as never, more),
  };
}

function makeUp(attribute: AttributeModel, name: string, n: number): unknown {
  const initial = attribute.initial();
  if (initial !== undefined || attribute.optional) return initial;
  const { kind, values, members } = attribute.shape;
  if (attribute.nullable && attribute.decode(null).ok) return null;
  if (values) return values[0];
  if (members) {
    const entries = [...members.values()].map((member) => [
      member.name,
      makeUp(member, member.name, n),
    ]);
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  }
  const day = new Date(Date.UTC(2020, 0, n));
  switch (kind) {
    case 'string':
      return `${name} ${n}`;
    case 'number':
    case 'integer':
      return n;
    case 'boolean':
      return false;
    case 'date':
      return day;
    case 'dateOnly':
      return day.toISOString().slice(0, 10);
    case 'array':
      return [];
    default:
      return undefined;
  }
}
