import type { AnyAttribute } from './attribute';
import type { RECORD_MEMBERS } from './extensions';
import type { AnyRelationship } from './relationship';

/** What a field reads as where no schema says: usable without a cast, as in plain JavaScript. */
// biome-ignore lint/suspicious/noExplicitAny: `unknown` would forbid `article.author?.name`.
export type Unchecked = any;

/** An intersection as one object type, for readable tooltips. */
export type Flatten<T> = { [Key in keyof T]: T[Key] } & {};

/** The names of the members that every record has. */
export type RecordMember = (typeof RECORD_MEMBERS)[number];

type Marks<Field> = Field extends { '~types': { traits: infer Traits } } ? Traits : never;

/**
 * The value that an attribute reads as. A local one has none until it is given one, and a
 * write-only one has none once it is saved.
 */
export type ValueOf<Field> = Field extends AnyAttribute
  ?
      | Field['~types']['value']
      | ('writeOnly' extends Marks<Field> ? undefined : never)
      | ('local' extends Marks<Field>
          ? 'default' extends Marks<Field>
            ? never
            : undefined
          : never)
  : never;

/** The value that an attribute can be given: nested members with defaults may be left out. */
export type InputOf<Field> = Field extends AnyAttribute ? Field['~types']['input'] : never;

/** The types that a relationship points at: `string` for any. */
export type TargetOf<Field> = Field extends AnyRelationship ? Field['~types']['target'] : never;

type NamesOf<Declared, Match> = {
  [Name in keyof Declared]: Declared[Name] extends Match ? Name : never;
}[keyof Declared] &
  string;

/** The names of the attributes among some fields. */
export type AttributeName<Declared> = NamesOf<Declared, { '~attribute': unknown }>;
/** The names of the relationships among some fields. */
export type RelationshipName<Declared> = NamesOf<Declared, { '~relationship': unknown }>;
/** The names of the to-one relationships among some fields. */
export type ToOneName<Declared> = NamesOf<Declared, { '~types': { kind: 'one' } }>;
/** The names of the to-many relationships among some fields. */
export type ToManyName<Declared> = NamesOf<Declared, { '~types': { kind: 'many' } }>;

/** The names of the read-only ones among some fields. */
export type ReadOnlyName<Declared> = {
  [Name in keyof Declared]: 'readOnly' extends Marks<Declared[Name]> ? Name : never;
}[keyof Declared] &
  string;

type OptionalName<Members> = {
  [Name in keyof Members]: undefined extends ValueOf<Members[Name]> ? Name : never;
}[keyof Members];

type OmissibleName<Members> = {
  [Name in keyof Members]: [Marks<Members[Name]>] extends [never] ? never : Name;
}[keyof Members];

/** Makes some members of an object type read-only. */
export type Lock<T, Name> = Omit<T, Name & keyof T> & Readonly<Pick<T, Name & keyof T>>;

type Loosen<T, Name> = Omit<T, Name & keyof T> & Partial<Pick<T, Name & keyof T>>;

/** The value of an `attr.object`. */
export type ObjectValue<Members> = Flatten<
  Lock<
    Loosen<{ [Name in keyof Members]: ValueOf<Members[Name]> }, OptionalName<Members>>,
    ReadOnlyName<Members>
  >
>;

/** What an `attr.object` can be given. */
export type ObjectInput<Members> = Flatten<
  Loosen<
    { [Name in keyof Members]: InputOf<Members[Name]> },
    OptionalName<Members> | OmissibleName<Members>
  >
>;

/** A relationship's target inside a definition, where the other definitions are not known yet. */
export interface Related<Type extends string> {
  readonly type: Type;
  readonly id: string | undefined;
  [field: string]: Unchecked;
}

/** The `nameId` of each relationship. A real field with that name wins. */
export type IdFields<Declared> = Lock<
  {
    [Name in RelationshipName<Declared> as Exclude<
      `${Name}Id`,
      keyof Declared
    >]: Name extends ToManyName<Declared> ? string[] : string | null | undefined;
  },
  `${ReadOnlyName<Declared>}Id`
>;

/** The record that `extend` and a record's rules are given. */
export type Self<Type extends string, Declared, Meta> = Lock<
  {
    [Name in Exclude<keyof Declared, RecordMember>]: Declared[Name] extends AnyAttribute
      ? ValueOf<Declared[Name]>
      : Name extends ToManyName<Declared>
        ? Related<TargetOf<Declared[Name]>>[]
        : Related<TargetOf<Declared[Name]>> | null | undefined;
  },
  ReadOnlyName<Declared>
> &
  IdFields<Declared> & {
    readonly type: Type;
    readonly id: string | undefined;
    getMeta(): Meta | undefined;
  } & { readonly [Member in Exclude<RecordMember, 'type' | 'id' | 'getMeta'>]: Unchecked };
