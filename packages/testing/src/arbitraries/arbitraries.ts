import {
  getOwn,
  type JsonApiDocument,
  type ResourceObject,
  refuse,
  refuseNullOptions,
} from '@jsonapi-live/document';
import type { AttributesOf, KeyCase, Schema, TypeName } from '@jsonapi-live/schema';
import {
  type Api,
  createApi,
  isAddressable,
  type ServedType,
  type Source,
  serialize,
  targetsOf,
  typeOf,
} from '@jsonapi-live/server';
import { Database } from '../memory/database';
import { putRows, toRow } from '../memory/rows';
import type { StoredRow } from '../memory/server';
import { mutated } from './mutate';
import { type Arbitrary, type Fc, objectOf, text, valuesOf } from './values';

/** How arbitraries are made. */
export interface ArbitrariesOptions<S extends Schema> {
  /** How documents spell field names. */
  keyCase?: KeyCase;
  /** Arbitraries of your own, for attributes whose codec or rules chance would seldom satisfy. */
  attributes?: {
    readonly [Type in TypeName<S>]?: {
      readonly [Name in keyof AttributesOf<S, Type>]?: Arbitrary<AttributesOf<S, Type>[Name]>;
    };
  };
}

/** fast-check arbitraries for one schema. */
export interface Arbitraries<S extends Schema> {
  /** Decoded attributes that keep their rules. */
  attributes<Type extends TypeName<S>>(type: Type): Arbitrary<AttributesOf<S, Type>>;
  /** One to four rows of each type, linked at random with inverses in step: a memory server's `data`. */
  data(): Arbitrary<{ [Type in TypeName<S>]: StoredRow<S, Type>[] }>;
  /** A resource on the wire. */
  resource(type: TypeName<S>): Arbitrary<ResourceObject>;
  /** A valid response with one resource or a list, and includes up to two steps long. */
  document(type: TypeName<S>): Arbitrary<JsonApiDocument>;
  /** Documents with one to three members replaced, removed, renamed or copied elsewhere. */
  mutated(documents: Arbitrary<unknown>): Arbitrary<unknown>;
}

type Rows = Record<string, (Source & { id: string })[]>;

/** Makes fast-check arbitraries from resource definitions. Pass the `fast-check` module as `fc`. */
export function createArbitraries<const S extends Schema>(
  fc: Fc,
  resources: S,
  options: ArbitrariesOptions<NoInfer<S>> = {},
): Arbitraries<S> {
  if (typeof fc?.tuple !== 'function')
    refuse("createArbitraries(fc, resources) needs fast-check first: import fc from 'fast-check'.");
  refuseNullOptions(options, 'createArbitraries');
  const api: Api = createApi({ resources, keyCase: options.keyCase });
  const types = [...api.types.values()];

  function attributes({ type, attributes: all }: ServedType): Arbitrary<Source> {
    const own = getOwn(
      options.attributes as Record<string, Record<string, Arbitrary<unknown>>>,
      type,
    );
    return objectOf(
      fc,
      all.map(({ name, field }) => [
        name,
        getOwn(own, name) ??
          valuesOf(fc, field) ??
          refuse(`Found no valid ${type}.${name} by chance. Give an arbitrary in "attributes".`),
      ]),
    );
  }

  function data(): Arbitrary<Rows> {
    const id = fc.oneof(fc.nat(20).map(String), text(fc).filter(isAddressable));
    const tables = types.map((served) => {
      const picks = served.relationships.map(
        ({ name }) => [name, fc.array(fc.nat(), { maxLength: 3 })] as const,
      );
      const row = fc.tuple(id, attributes(served), objectOf(fc, picks));
      return [
        served.type,
        fc.uniqueArray(row, { minLength: 1, maxLength: 4, selector: ([id]) => id }),
      ] as const;
    });
    return objectOf(fc, tables).map((drawn) => link(api, drawn));
  }

  function document(type: string, isList: Arbitrary<boolean>): Arbitrary<JsonApiDocument> {
    const paths = typeOf(api, type).relationships.flatMap(({ name, field }) => [
      name,
      ...targetsOf(api, field).flatMap((to) =>
        to.relationships.map((next) => `${name}.${next.name}`),
      ),
    ]);
    return fc
      .tuple(data(), isList, fc.subarray(paths, { maxLength: Math.min(3, paths.length) }))
      .map(([rows, isList, include]) => {
        const primary = rows[type] ?? [];
        const find = (type: string, id: string) => rows[type]?.find((row) => row.id === id);
        return serialize(
          api,
          type,
          isList ? primary : (primary[0] ?? null),
          include.length ? { include, find } : {},
        );
      });
  }

  return {
    attributes: (type) => attributes(typeOf(api, type)) as never,
    data: () => data() as never,
    resource: (type) =>
      document(type, fc.constant(false)).map(({ data }) => data as ResourceObject),
    document: (type) => document(type, fc.boolean()),
    mutated: (documents) => mutated(fc, documents),
  };
}

/** Turns drawn numbers into members. A database then settles what the two sides disagree on. */
function link(api: Api, drawn: Record<string, [string, Source, Record<string, number[]>][]>): Rows {
  const rows = [...api.types.values()].flatMap((served) =>
    (drawn[served.type] ?? []).map(([id, attributes, picks]): [Source, ServedType] => {
      const relationships = served.relationships.map(({ name, field }) => {
        const all = targetsOf(api, field).flatMap(({ type }) =>
          (drawn[type] ?? []).map(([id]) => ({ type, id })),
        );
        const members = (picks[name] ?? []).flatMap((pick) => all[pick % all.length] ?? []);
        return [name, field.kind === 'many' ? members : (members[0] ?? null)];
      });
      return [{ ...attributes, ...Object.fromEntries(relationships), id }, served];
    }),
  );
  const database = new Database(api);
  database.transact(() => putRows(database, rows));
  return Object.fromEntries(
    [...api.types.keys()].map((type) => [type, database.findAll(type).map(toRow)]),
  );
}
