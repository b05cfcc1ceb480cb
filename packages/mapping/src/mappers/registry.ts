import { getOwn, isObject, refuse } from '@jsonapi-live/document';
import type { Unchecked } from '@jsonapi-live/schema';
import type { Mapper } from './types';

interface Listed {
  readonly convert: (source: never) => unknown;
  flip?(): unknown;
}

type Table = Record<string, Record<string, Listed>>;

/** The mapper listed for a pair of names, else the flip of a two-way one listed the other way. */
type Found<Mappers extends Table, From, To> = [At<Mappers, From, To>] extends [never]
  ? Flipped<At<Mappers, To, From>>
  : At<Mappers, From, To>;

type At<Mappers extends Table, From, To> = From extends keyof Mappers
  ? Mappers[From][To & keyof Mappers[From]]
  : never;

type Flipped<Each> = Each extends { flip(): infer Back } ? Back : never;

type Name<Mappers extends Table> =
  keyof Mappers | { [From in keyof Mappers]: keyof Mappers[From] }[keyof Mappers];

type TargetName<Mappers extends Table, From> = {
  [To in Name<Mappers>]: [Found<Mappers, From, To>] extends [never] ? never : To;
}[Name<Mappers>];

/** Mappers by the names of their source and their target. */
export interface MapperRegistry<Mappers extends Table> {
  /** The mapper for a pair of names that the registry is known to have. Throws if it has none. */
  get<From extends Name<Mappers>, To extends TargetName<Mappers, From>>(
    from: From,
    to: To,
  ): Found<Mappers, From, To>;
  /** The mapper for a pair of names that are known only at run time, if there is one. */
  find(from: string, to: string): Mapper<Unchecked, Unchecked> | undefined;
}

/** A registry of mappers, listed as `{ source: { target: mapper } }`. Two-way ones serve both ways. */
export function createMapperRegistry<Mappers extends Table>(
  mappers: Mappers,
): MapperRegistry<Mappers> {
  const isRow = (row: unknown) =>
    isObject(row) && Object.values(row).every((each) => isObject(each) && each.convert);
  if (!isObject(mappers) || !Object.values(mappers).every(isRow)) {
    refuse('createMapperRegistry() takes { source: { target: mapper } }.');
  }
  const listed = (from: string, to: string) => getOwn(getOwn<Table[string]>(mappers, from), to);
  const find = (from: string, to: string) => listed(from, to) ?? listed(to, from)?.flip?.();
  const get = (from: string, to: string) =>
    find(from, to) ?? refuse(`The registry has no mapper from "${from}" to "${to}".`);
  return { find, get } as MapperRegistry<Mappers>;
}
