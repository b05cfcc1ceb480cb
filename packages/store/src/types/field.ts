import type { FieldError, IdentifierObject, Links, Meta } from '@jsonapi-live/document';
import type { DeclaredType, Schema, TargetName, Unchecked } from '@jsonapi-live/schema';
import type { Given, OneOrList, ReadOptions } from './options';
import type { Query } from './query';
import type { LiveRecord } from './record';
import type { FieldValue, Id, TargetInput } from './values';

/** What an attribute and a relationship both tell about themselves. All of it is reactive. */
export interface FieldState<Value> {
  /** Assigning it edits the field. */
  value: Value;
  readonly state: 'unset' | 'loading' | 'set' | 'error';
  /** Why the state is `error`: a value that cannot be decoded, or a load that failed. */
  readonly error: unknown;
  readonly isDirty: boolean;
  readonly errors: readonly FieldError[];
  /** `unknown` until the current value has been validated. */
  readonly validity: 'unknown' | 'valid' | 'invalid';
  /** When it was last written, even with the same value. */
  readonly updatedAt: Date | undefined;
  /** When its value last changed. */
  readonly changedAt: Date | undefined;
  /** Checks its rules, fills `errors`, and says whether it is valid. */
  validate(): boolean;
}

/** One field of a record. */
export interface Field<Value = Unchecked> extends FieldState<Value> {
  /** Calls the listener after each change, and at once if `immediate`. Returns a disposer. */
  observe(
    listener: (value: Value, previous: Value | undefined) => void,
    options?: { immediate?: boolean },
  ): () => void;
}

/** One relationship of a record, which points at the types `Target`. */
export interface Relationship<
  in out Target extends string = Unchecked,
  in out Value = Unchecked,
  in out S extends Schema = Unchecked,
> extends FieldState<Value> {
  /** How much of it is known: `partial` if it is paged, or was inferred from an inverse. */
  readonly linkage: 'unknown' | 'partial' | 'complete';
  /** Its members, loaded or not, each with its own `meta`. */
  readonly identifiers: readonly IdentifierObject[];
  readonly links: Links;
  readonly meta: Meta | undefined;
  /** It has a page that is not loaded yet. */
  readonly hasNext: boolean;
  add(...targets: OneOrList<Member<S, Target>>[]): void;
  remove(...targets: OneOrList<Member<S, Target>>[]): void;
  /** Fetches its targets, unless that was done in the last minute. */
  load<const Options>(options?: Given<Options, ReadOptions<S, Target, Options>>): Promise<Value>;
  /** Fetches its next page. */
  loadMore(): Promise<Value>;
  /** A query over its targets. */
  query(): Query<S, Target>;
  /** Calls the listener after each change, and at once if `immediate`. Returns a disposer. */
  observe(
    listener: (change: {
      added: LiveRecord<S, Target>[];
      removed: LiveRecord<S, Target>[];
    }) => void,
    options?: { immediate?: boolean },
  ): () => void;
}

type Member<S extends Schema, Target extends string> =
  TargetInput<Target> | ([DeclaredType<S>] extends [never] ? Id : never);

/** The relationship `Name` of a type. */
export type RelationshipOf<S extends Schema, Type, Name> = [Type] extends [DeclaredType<S>]
  ? Relationship<TargetName<S, Type, Name>, FieldValue<S, Type, Name>, S>
  : Relationship;
