import type { Path } from '@jsonapi-live/document';
import type {
  AttributeName,
  DeclaredType,
  FieldNameOf,
  FieldOf,
  FieldsOf,
  InputOf,
  RelationshipNameOf,
  Schema,
  TargetName,
  ToManyName,
  Unchecked,
} from '@jsonapi-live/schema';
import type { Filter, Id, LiveRecord } from '@jsonapi-live/store';
import type { ValidPath } from '../lenses/path';

type RowField<S extends Schema, Type> =
  FieldNameOf<S, Type> | `${RelationshipNameOf<S, Type>}Id` | 'id';

/** What a mapper may make of a row. A relationship's part is rows or ids, for `related` to read. */
type MappedRow<S extends Schema, Type> = [Type] extends [DeclaredType<S>]
  ? {
      readonly [Name in RowField<S, Type>]?:
        | (Name extends AttributeName<FieldsOf<S, Type>>
            ? InputOf<FieldOf<S, Type, Name>>
            : Name extends 'id'
              ? Id | null
              : unknown)
        | undefined;
    }
  : object;

/** `convert` keeps a mapper of the wrong shape from passing as an object with no paths. */
type RowPaths<S extends Schema, Type> = { readonly [Name in RowField<S, Type>]?: string } & {
  readonly convert?: string;
};

/** How rows become records of one type. */
export interface RowOptions<
  S extends Schema = Unchecked,
  Type extends string = string,
  Row = Unchecked,
> {
  /** A mapper from a row to fields, or the path in the row of each field. By default, its keys. */
  mapping?: { readonly convert: (row: Row) => MappedRow<S, Type> } | RowPaths<S, Type>;
  /** The attributes and to-ones that identify a record, for a row whose id the store lacks. */
  match?: Identifying<S, Type> | readonly Identifying<S, Type>[];
  /** `false` skips the rows that match no record. `'always'` makes a record of every row. */
  insert?: boolean | 'always';
  /** `false` skips the rows that match one. */
  update?: boolean;
  /** Runs first on each row. Returns it, fixed or not, or `null` to skip it; `fail` stops the sync. */
  prepare?: (row: Row, fail: (message: string) => never) => Row | null;
  /** Evicts the records that the rows no longer hold: all, or those that match a filter. */
  prune?: boolean | (Filter<S, Type> & { readonly [path: `${string}.${string}`]: unknown });
  /** The options for the rows nested under each relationship. */
  related?: {
    readonly [Name in RelationshipNameOf<S, Type>]?: RelatedOptions<S, Target<S, Type, Name>>;
  };
}

/** Checks each field and path of a given mapping. A mapper has been checked where it was made. */
export type CheckedMapping<S extends Schema, Type, Row, Given> = Given extends { convert: object }
  ? unknown
  : {
      [Name in keyof Given]: Name extends RowField<S, Type>
        ? ValidPath<Row, Given[Name] & string> | undefined
        : never;
    };

type Identifying<S extends Schema, Type> = Exclude<
  FieldNameOf<S, Type>,
  ToManyName<FieldsOf<S, Type>>
>;

type Target<S extends Schema, Type, Name> = [Type] extends [DeclaredType<S>]
  ? TargetName<S, Type, Name>
  : string;

/** How nested rows become related records. */
export interface RelatedOptions<S extends Schema = Unchecked, Type extends string = string>
  extends RowOptions<S, Type> {
  /** Their type, where the schema does not give just one. By default, each row's `type`. */
  type?: Type | ((row: Unchecked) => string);
}

/** A row that was left out, and why. */
export interface SkippedRow {
  /** Where it is: its index, then the way to a nested row. */
  readonly path: Path;
  readonly row: unknown;
  /** By `prepare`, by `insert: false` and by `update: false`. */
  readonly reason: 'rejected' | 'missing' | 'existing';
}

/** What `syncRows` did. */
export interface RowsResult<S extends Schema = Unchecked, Type extends string = string> {
  /** The record of each row that has one, in the order of the rows, once each. */
  readonly records: LiveRecord<S, Type>[];
  readonly inserted: LiveRecord<S, Type>[];
  /** The records that a row was merged into, whether or not a value changed. */
  readonly updated: LiveRecord<S, Type>[];
  readonly skipped: SkippedRow[];
  readonly pruned: LiveRecord<S, Type>[];
  /** The same for the rows nested under each relationship. */
  readonly related: {
    readonly [Name in RelationshipNameOf<S, Type>]?: RowsResult<S, Target<S, Type, Name>>;
  };
}
