import type { Related } from './infer';
import { addRule, type Message, type Rule } from './rules';

/** How a relationship ties to its targets. */
export interface RelationshipOptions<Target extends string = string> {
  /** The relationship that points back: one name, or one for each target type. */
  inverse?: string | { readonly [Type in Target]?: string };
  /** Its targets are saved with this record. */
  owned?: boolean;
}

/** What a relationship's definition holds. */
export interface RelationshipSpec {
  kind: 'one' | 'many';
  types: string | readonly string[];
  options: RelationshipOptions;
  rules: readonly Rule[];
  readOnly?: boolean;
  key?: string;
}

/** Any relationship, as a constraint. */
export interface AnyRelationship {
  readonly '~relationship': RelationshipSpec;
  /** For inference only: absent at run time. */
  readonly '~types': { kind: 'one' | 'many'; target: string; traits: 'readOnly' };
}

/** A to-one relationship's definition. */
export interface HasOne<Target extends string, Traits extends 'readOnly' = never>
  extends AnyRelationship {
  readonly '~types': { kind: 'one'; target: Target; traits: Traits };
  /** The server sets it: it is never sent. */
  readOnly(): HasOne<Target, 'readOnly'>;
  /** Its exact key on the wire. */
  key(key: string): HasOne<Target, Traits>;
  /** A rule that a save checks. An empty relationship passes. */
  require(
    test: (target: Related<Target>) => boolean,
    message?: Message<Related<Target>>,
  ): HasOne<Target, Traits>;
  /** A rule that also judges an empty relationship, as `null`. */
  require(
    test: (target: Related<Target> | null) => boolean,
    message: Message<Related<Target> | null>,
    options: { nulls: true },
  ): HasOne<Target, Traits>;
}

/** A to-many relationship's definition. */
export interface HasMany<Target extends string, Traits extends 'readOnly' = never>
  extends AnyRelationship {
  readonly '~types': { kind: 'many'; target: Target; traits: Traits };
  /** The server sets it: it is never sent. */
  readOnly(): HasMany<Target, 'readOnly'>;
  /** Its exact key on the wire. */
  key(key: string): HasMany<Target, Traits>;
  /** A rule that a save checks. */
  require(
    test: (targets: readonly Related<Target>[]) => boolean,
    message?: Message<readonly Related<Target>[]>,
  ): HasMany<Target, Traits>;
}

/** Declares a relationship to one record: of one type, of one of several, or of any. */
export function hasOne<const Target extends string = string>(
  types: Target | readonly Target[] = [],
  options: RelationshipOptions<NoInfer<Target>> = {},
): HasOne<[Target] extends [never] ? string : Target> {
  return defineRelationship({ kind: 'one', types, options, rules: [] });
}

/** Declares a relationship to a list of records: of one type, of several, or of any. */
export function hasMany<const Target extends string = string>(
  types: Target | readonly Target[] = [],
  options: RelationshipOptions<NoInfer<Target>> = {},
): HasMany<[Target] extends [never] ? string : Target> {
  return defineRelationship({ kind: 'many', types, options, rules: [] });
}

function defineRelationship<Defined>(spec: RelationshipSpec): Defined {
  return {
    '~relationship': spec,
    readOnly: () => defineRelationship({ ...spec, readOnly: true }),
    key: (key: string) => defineRelationship({ ...spec, key }),
    require: (test: Rule['test'], message?: Rule['message'], options?: { nulls: true }) =>
      defineRelationship({ ...spec, rules: addRule(spec.rules, test, message, options) }),
  } as Defined;
}
