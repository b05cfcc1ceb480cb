import type { Identifier, IdentifierObject, Meta } from '@jsonapi-live/document';
import type {
  AttributeName,
  FieldsOf,
  Flatten,
  InputOf,
  RelationshipName,
  Schema,
  TargetOf,
  ToManyName,
  TypeName,
  ValueOf,
} from '@jsonapi-live/schema';
import type { Refusal } from './request/faults';
import type { ParsedQuery } from './request/query';

/** One member or a list of them, as the relationship has it. */
export type Members<Fields, Name, Member> =
  Name extends ToManyName<Fields> ? readonly Member[] : Member | null;

/** An id as a database gives it. */
export type Id = string | number | bigint;

/** Databases have `null` for a missing value, and may give a date as text. */
type Column<Value> = Value extends Date ? Date | string : Value extends undefined ? null : Value;

/** The attributes of a row. Any may be left out. */
export type RowAttributes<Fields> = {
  readonly [Name in AttributeName<Fields>]?: Column<InputOf<Fields[Name]>>;
};

/** A plain row or a record that `serialize` can write. A relationship holds rows, identifiers or ids. */
export type Row<S extends Schema, Type> = Type extends unknown
  ? { readonly id: Id | undefined; readonly type?: unknown } & RowAttributes<FieldsOf<S, Type>> & {
        readonly [Name in RelationshipName<FieldsOf<S, Type>>]?: Members<
          FieldsOf<S, Type>,
          Name,
          Id | object
        >;
      }
  : never;

/** What an attribute holds on the server, which keeps the write-only values that a store does not. */
type HeldValue<Field> = Field extends { '~types': { value: infer Value; traits: infer Traits } }
  ? 'writeOnly' extends Traits
    ? Value
    : ValueOf<Field>
  : never;

/** The fields of a type as values: decoded attributes, and an identifier for each member. */
export type ValuesOf<Fields, Member = Identifier> = Flatten<
  { [Name in AttributeName<Fields>]: HeldValue<Fields[Name]> } & {
    [Name in RelationshipName<Fields>]: Name extends ToManyName<Fields>
      ? (Member & { type: TargetOf<Fields[Name]> })[]
      : (Member & { type: TargetOf<Fields[Name]> }) | null;
  }
>;

/** The attributes that a create always has: sent, or filled in by a default. */
type CertainName<Fields> = {
  [Name in AttributeName<Fields>]: Fields[Name] extends { '~types': { traits: infer Traits } }
    ? 'local' extends Traits
      ? never
      : 'default' extends Traits
        ? Name
        : 'readOnly' extends Traits
          ? never
          : undefined extends HeldValue<Fields[Name]>
            ? never
            : Name
    : never;
}[AttributeName<Fields>];

type WriteOf<Type, Fields, Target, Member> = { type: Type; under: Identifier[] } & (
  | {
      kind: 'create';
      id?: string;
      lid?: string;
      values: Partial<ValuesOf<Fields, Member>> &
        Pick<ValuesOf<Fields, Member>, CertainName<Fields> & keyof ValuesOf<Fields, Member>>;
      resourceMeta?: Meta;
    }
  | (Target & {
      kind: 'update';
      values: Partial<ValuesOf<Fields, Member>>;
      resourceMeta?: Meta;
      /** Runs the rules over a whole record, on the current row with these values in it. */
      check(current: object): Refusal | undefined;
    })
  | (Target & { kind: 'remove' })
  | (Target & {
      kind: 'addMembers' | 'removeMembers' | 'replaceMembers';
      relationship: RelationshipName<Fields>;
      /** For a to-one: one identifier, or none to empty it. */
      members: Member[];
    })
);

type ReadOf<Type, Fields> = { type: Type; under: Identifier[] } & (
  | { kind: 'list' }
  | { kind: 'read'; id: string }
  | { kind: 'related' | 'members'; id: string; relationship: RelationshipName<Fields> }
);

/** One of a request's Atomic Operations. A `lid` may stand where an id would. */
export type ParsedOperation<S extends Schema> = {
  [Type in TypeName<S>]: WriteOf<
    Type,
    FieldsOf<S, Type>,
    { id?: string; lid?: string },
    IdentifierObject
  >;
}[TypeName<S>];

/** What every accepted request has. */
export interface Accepted {
  ok: true;
  query: ParsedQuery;
  /** The profiles that `Content-Type` and `Accept` name. */
  profiles: string[];
  /** The body's top-level `meta`. */
  meta?: Meta;
}

/** An accepted request. Narrow it by `kind` and `type`. */
export type ParsedRequest<S extends Schema> = Accepted &
  (
    | {
        [Type in TypeName<S>]:
          | ReadOf<Type, FieldsOf<S, Type>>
          | WriteOf<Type, FieldsOf<S, Type>, { id: string }, Identifier>;
      }[TypeName<S>]
    | { kind: 'atomic'; operations: ParsedOperation<S>[] }
  );

/** Stands for the fields of any type, in code that serves them all. */
type AnyFields = Record<string, { '~relationship': unknown }>;
type Untyped<T> = T extends { values: unknown }
  ? Omit<T, 'values'> & { values: Record<string, unknown> }
  : T;

/** A write of any type. */
export type Write = Untyped<
  WriteOf<string, AnyFields, { id?: string; lid?: string }, IdentifierObject>
>;

/** A read of any type. */
export type Read = ReadOf<string, AnyFields>;

/** An accepted request of any type. */
export type Intent = Accepted & (Read | Write | { kind: 'atomic'; operations: Write[] });
