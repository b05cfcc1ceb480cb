import type { Issue, Result, StandardSchema } from '@jsonapi-live/codec';
import type { ResourceObject } from '@jsonapi-live/document';

// Models are definitions as the rest of the library uses them: untyped, linked to each other, and
// bound to one key case. A field's `name` is what programs use; its `key` is what the wire carries.

/** How field names are spelt on the wire. */
export type KeyCase = 'snake' | 'kebab' | 'camel' | 'pascal';

/** The structure of an attribute's wire value, for describing it to other tools. */
export interface Shape {
  kind:
    | 'string'
    | 'number'
    | 'integer'
    | 'boolean'
    | 'date'
    | 'dateOnly'
    | 'enum'
    | 'array'
    | 'object'
    | 'json'
    | 'custom';
  values?: readonly (string | number | boolean)[];
  item?: AttributeModel;
  /** An object's members, by wire key. */
  members?: ReadonlyMap<string, AttributeModel>;
  /** The validator of a `custom` attribute that was declared with one. */
  standard?: StandardSchema;
}

export interface AttributeModel {
  readonly kind: 'attribute';
  readonly name: string;
  readonly shape: Shape;
  readonly nullable: boolean;
  readonly optional: boolean;
  readonly readOnly: boolean;
  /** It is sent, and never stored. Only a resource's own attribute can be, not a nested one. */
  readonly writeOnly: boolean;
  readonly local: boolean;
  /** From the wire. Runs on every first read, so it must be cheap. Never throws. */
  decode(wire: unknown): Result<unknown>;
  /** To the wire, leaving out nested read-only and local members. Never throws. */
  encode(value: unknown): Result<unknown>;
  /** To the wire as a server writes it, with nested read-only members. Never throws. */
  present(value: unknown): Result<unknown>;
  /** An assigned value as the attribute's type ("42" as 42), or unchanged if it is not one. */
  cast(value: unknown): unknown;
  /** Checks the value's kind and its rules. `undefined` counts as missing. Never throws. */
  check(value: unknown): readonly Issue[];
  /** A fresh default, or `undefined` if there is none. */
  initial(): unknown;
  /** Turns a path of wire keys inside the value into one of names. */
  namePath(keys: readonly string[]): (string | number)[];
}

export interface RelationshipModel {
  readonly kind: 'one' | 'many';
  readonly name: string;
  /** The types it may point at. Empty for any. */
  readonly types: readonly string[];
  /** The inverse's name on each target type. Always mutual, even if only one side declared it. */
  readonly inverses: ReadonlyMap<string, string>;
  readonly owned: boolean;
  readonly readOnly: boolean;
  /** Checks its rules against records (or identifiers, for targets that are not loaded). */
  check(value: unknown): readonly Issue[];
}

export type FieldModel = AttributeModel | RelationshipModel;

/** One resource type. A type that the schema leaves out has a model too, with no fields. */
export interface TypeModel {
  readonly type: string;
  readonly isDeclared: boolean;
  /** The declared fields, by name. */
  readonly fields: ReadonlyMap<string, FieldModel>;
  readonly path?: string;
  readonly baseUrl?: string;
  /** The to-one relationship whose URL this type's requests nest under. */
  readonly parent?: string;
  /** Included in reads that name no `include` of their own. */
  readonly include?: readonly string[];
  /** The attribute that orders two versions of a resource. */
  readonly version?: string;
  /** Adjusts a resource as it arrives. Must not change its argument. */
  readonly fromWire?: (resource: ResourceObject) => ResourceObject;
  /** Adjusts a resource about to be sent. */
  readonly toWire?: (resource: ResourceObject) => ResourceObject;
  /** Builds the computed fields and methods of one record, as an object with getters. */
  readonly extend?: (self: unknown) => object;
  /** The rules over a whole record. An issue's path starts with a field name, or is empty. */
  readonly check?: (record: unknown) => readonly Issue[];
  /** The wire key of any field: as the server spelt it, else as declared, else by key case. */
  keyOf(name: string): string;
  /** The name for a key seen on the wire, remembered for `keyOf`. No two keys share a name. */
  nameOf(key: string): string;
}

/** The models of one store or server. */
export interface Registry {
  /** The declared types. */
  readonly declared: readonly TypeModel[];
  /** The same model for the same type, declared or not. */
  model(type: string): TypeModel;
}
