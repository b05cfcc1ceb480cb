import type { FieldError, ResourceObject } from '@jsonapi-live/document';
import type {
  DeclaredType,
  FieldNameOf,
  FieldsOf,
  RelationshipNameOf,
  Schema,
  Unchecked,
} from '@jsonapi-live/schema';
import type { Field, RelationshipOf } from './field';
import type { CallOptions, Given, ReadOptions } from './options';
import type { LiveRecord } from './record';
import type { DocumentResponse, Loaded } from './response';
import type { FieldInput, FieldValue, Recipe, RecordInput, Snapshot, WritableName } from './values';

/** An edited field's value before and after. */
export interface Change<Value> {
  readonly from: Value | undefined;
  readonly to: Value;
}

/** A field that the server changed while it was being edited here. */
export interface Conflict<Value> {
  /** The server's value when the edit was made. */
  readonly base: Value | undefined;
  readonly mine: Value;
  readonly theirs: Value;
}

/** A field's value as plain data: identifiers for a relationship. */
type Plain<S extends Schema, Type extends string, Name> = Snapshot<S, Type>[Name &
  keyof Snapshot<S, Type>];

// A generic method can be called on a union only if its signature is the same in every member.
// So those that read a field by name learn the record's type from `this`.
interface Of<Type> {
  readonly '~type': Type;
}

/** Those of some names that each of the types has. */
type Shared<S extends Schema, Type, Names> = [Type] extends [DeclaredType<S>]
  ? Names & keyof FieldsOf<S, Type>
  : string;

/** A record's `$`: its state, and the way to any field whatever its name. All of it is reactive. */
export interface RecordState<
  in out Type extends string = Unchecked,
  in out S extends Schema = Unchecked,
> {
  /** For inference only: absent at run time. */
  readonly '~type': Type;
  /** A local key that never changes: the one for list rendering. */
  readonly lid: string;
  /** It has not been created on the server. */
  readonly isNew: boolean;
  /** It has unsaved edits. */
  readonly isDirty: boolean;
  readonly isSaving: boolean;
  /** The server accepted a write with 202, and has yet to carry it out. */
  readonly isPending: boolean;
  /** A write waits in the outbox. */
  readonly isQueued: boolean;
  readonly isRemoving: boolean;
  readonly isRemoved: boolean;
  readonly isMarkedForRemoval: boolean;
  /** The unsaved edits, by field. */
  readonly changes: {
    readonly [Name in FieldNameOf<S, Type>]?: Change<Plain<S, Type, Name>>;
  };
  /** The edited fields that the server has since changed to something else. */
  readonly conflicts: {
    readonly [Name in FieldNameOf<S, Type>]?: Conflict<Plain<S, Type, Name>>;
  };
  /** The faults found by validation and by the server. */
  readonly errors: readonly FieldError[];
  /** Immutable plain data: the same object until the record changes. */
  readonly snapshot: Snapshot<S, Type>;
  /** The response to the last write. */
  readonly lastResponse: DocumentResponse | undefined;

  /** Reads any field, whatever its name. */
  get<Name extends Shared<S, T, FieldNameOf<S, T>>, T extends string>(
    this: Of<T>,
    name: Name,
  ): FieldValue<S, T, Name>;
  /** Assigns any field, whatever its name. */
  set<Name extends WritableName<S, Type>>(name: Name, value: FieldInput<S, Type, Name>): void;
  /** Makes many edits in one transaction. */
  update(edits: RecordInput<S, Type> | Recipe<S, Type>): void;
  /** Drops the edits to these fields, or to all. */
  rollback(...names: FieldNameOf<S, Type>[]): void;
  /** Settles a conflict by keeping the edit, or the server's value. */
  resolve(name: FieldNameOf<S, Type>, side: 'mine' | 'theirs'): void;
  /** Fetches the record again. */
  reload<const Options>(
    options?: Given<Options, ReadOptions<S, Type, Options>>,
  ): Promise<Loaded<S, Type, Options>>;
  /** Checks the record's rules, fills `errors`, and says whether it is valid. */
  validate(): boolean;
  /** Has the next save delete the record. */
  markForRemoval(): void;
  /** A new, unsaved record with the same fields. */
  clone(): LiveRecord<S, Type>;
  /** The record as the wire carries it, without the lists that are known only in part. */
  toResource(): ResourceObject;
  /** Calls a custom endpoint under the record's URL. */
  action(name: string, options?: CallOptions): Promise<DocumentResponse>;
  /** One field's value, state, errors and observers. */
  field<Name extends Shared<S, T, FieldNameOf<S, T>>, T extends string>(
    this: Of<T>,
    name: Name,
  ): Field<FieldValue<S, T, Name>>;
  /** One relationship's linkage, edits and loading. */
  relationship<Name extends Shared<S, T, RelationshipNameOf<S, T>>, T extends string>(
    this: Of<T>,
    name: Name,
  ): RelationshipOf<S, T, Name>;
}
