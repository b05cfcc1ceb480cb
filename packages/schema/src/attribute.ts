import type { Kind } from './kinds';
import { addRule, type Message, type Rule } from './rules';
import type { Spelling } from './spelling';

/** What an attribute's definition holds. */
export interface AttributeSpec {
  kind(spelling: Spelling, where: string): Kind;
  rules: readonly Rule[];
  nullable?: boolean;
  optional?: boolean;
  readOnly?: boolean;
  writeOnly?: boolean;
  local?: boolean;
  key?: string;
  default?: unknown;
}

/** A modifier that changes how an attribute is typed. */
export type Trait = 'readOnly' | 'writeOnly' | 'local' | 'default';

/** Any attribute, as a constraint. */
export interface AnyAttribute {
  readonly '~attribute': AttributeSpec;
  /** For inference only: absent at run time. */
  readonly '~types': { value: unknown; input: unknown; traits: Trait };
}

/** An attribute's definition. Each modifier returns a new one, so definitions can be shared. */
export interface Attribute<Value, Traits extends Trait = never, Input = Value>
  extends AnyAttribute {
  readonly '~types': { value: Value; input: Input; traits: Traits };
  /** It may be `null`. */
  nullable(): Attribute<Value | null, Traits, Input | null>;
  /** It may be missing. */
  optional(): Attribute<Value | undefined, Traits, Input | undefined>;
  /** The value that `add` gives it, or a function that makes one. */
  default(value: Input | (() => Input)): Attribute<Value, Traits | 'default', Input>;
  /** The server sets it: it is never sent. */
  readOnly(): Attribute<Value, Traits | 'readOnly', Input>;
  /** It is sent, and never stored or dehydrated: once saved, it reads `undefined`. */
  writeOnly(): Attribute<Value, Traits | 'writeOnly', Input>;
  /** It lives in this program alone: it can be assigned, and is never sent. */
  local(): Attribute<Value, Traits | 'local', Input>;
  /** Its exact key on the wire. */
  key(key: string): Attribute<Value, Traits, Input>;
  /** A rule that a save checks. `null` and a missing value pass. */
  require(
    test: (value: NonNullable<Value>) => boolean,
    message?: Message<NonNullable<Value>>,
  ): Attribute<Value, Traits, Input>;
  /** A rule that also judges `null` and a missing value, both as `null`. */
  require(
    test: (value: NonNullable<Value> | null) => boolean,
    message: Message<NonNullable<Value> | null>,
    options: { nulls: true },
  ): Attribute<Value, Traits, Input>;
}

/** Wraps a specification in its modifiers. The caller states the types. */
export function defineAttribute<Defined extends AnyAttribute>(
  kind: AttributeSpec['kind'],
  modifiers?: Partial<AttributeSpec>,
): Defined {
  const spec: AttributeSpec = { kind, rules: [], ...modifiers };
  const change = (changes: Partial<AttributeSpec>) =>
    defineAttribute(kind, { ...spec, ...changes });
  return {
    '~attribute': spec,
    nullable: () => change({ nullable: true }),
    optional: () => change({ optional: true }),
    default: (value: unknown) => change({ default: value }),
    readOnly: () => change({ readOnly: true }),
    writeOnly: () => change({ writeOnly: true }),
    local: () => change({ local: true }),
    key: (key: string) => change({ key }),
    require: (test: Rule['test'], message?: Rule['message'], options?: { nulls: true }) =>
      change({ rules: addRule(spec.rules, test, message, options) }),
  } as unknown as Defined;
}
