import { type ResourceObject, refuse } from '@jsonapi-live/document';
import type { AnyAttribute } from './attribute';
import type { AttributeName, Self, ToOneName } from './infer';
import { link } from './link';
import type { TypeModel } from './model';
import type { AnyRelationship } from './relationship';
import { addRule, type Message, type Rule } from './rules';
import type { Spelling } from './spelling';

/** The fields of a resource, by name. */
export type Fields = Readonly<Record<string, AnyAttribute | AnyRelationship>>;

/** Where a type lives, and how it is read and written. */
export interface ResourceOptions<Declared = Fields, Include extends string = string> {
  /** Its path below the base URL, where that is not the type's name. */
  path?: string;
  /** The root of its API, where that is not the store's. */
  baseUrl?: string;
  /** The to-one relationship whose URL its reads and writes nest under. */
  parent?: string extends keyof Declared ? string : ToOneName<Declared>;
  /** Included in reads that name no `include` of their own. */
  include?: Include | readonly Include[];
  /** The attribute that tells which of two versions of a resource is newer. */
  version?: string extends keyof Declared ? string : AttributeName<Declared>;
  /** Adjusts a resource as it arrives. Must not change its argument. */
  fromWire?: (resource: ResourceObject) => ResourceObject;
  /** Adjusts a resource about to be sent. */
  toWire?: (resource: ResourceObject) => ResourceObject;
}

/** What a resource's definition holds. */
export interface ResourceSpec {
  fields: Fields;
  options: ResourceOptions;
  extensions: readonly ((self: unknown) => object)[];
  rules: readonly Rule[];
}

/** Any resource definition, as a constraint. */
export interface AnyResource {
  readonly type: string;
  readonly '~resource': ResourceSpec;
  readonly '~link': (resources: Schema, spelling: Spelling) => TypeModel[];
  /** For inference only: absent at run time. */
  readonly '~types': { fields: unknown; extension: unknown; meta: unknown; include: string };
}

/** The resource definitions of one API. */
export type Schema = readonly AnyResource[];

/** A resource's definition. Each method returns a new one. */
export interface Resource<
  Type extends string,
  Declared,
  Extension = unknown,
  Meta = Record<string, unknown>,
  Include extends string = never,
> extends AnyResource {
  readonly type: Type;
  readonly '~types': { fields: Declared; extension: Extension; meta: Meta; include: Include };
  /** Adds computed fields and methods to each record. */
  extend<Added extends object>(
    build: (self: Self<Type, Declared, Meta> & Extension) => Added,
  ): Resource<Type, Declared, Extension & Added, Meta, Include>;
  /** A rule over the whole record that a save checks. Its error goes to `field`, if one is named. */
  require(
    test: (record: Self<Type, Declared, Meta> & Extension) => boolean,
    message?: Message<Self<Type, Declared, Meta> & Extension>,
    options?: { field: keyof Declared & string },
  ): Resource<Type, Declared, Extension, Meta, Include>;
  /** States the type of the resource's `meta`. It is not checked at run time. */
  meta<Stated extends object>(): Resource<Type, Declared, Extension, Stated, Include>;
}

/** Declares a resource type and its fields. */
export function resource<
  const Type extends string,
  Declared extends Fields,
  const Include extends string = never,
>(
  type: Type,
  fields: Declared,
  options?: ResourceOptions<NoInfer<Declared>, Include>,
): Resource<Type, Declared, unknown, Record<string, unknown>, NoInfer<Include>> {
  if (typeof type !== 'string' || !type) {
    refuse("resource() needs a type's name first, as in resource('articles', { … }).", 'schema');
  }
  return defineResource(type, { fields, options: { ...options }, extensions: [], rules: [] });
}

function defineResource<Defined>(type: string, spec: ResourceSpec): Defined {
  return {
    type,
    '~resource': spec,
    '~link': link,
    extend: (build: (self: unknown) => object) =>
      defineResource(type, { ...spec, extensions: [...spec.extensions, build] }),
    require: (test: Rule['test'], message?: Rule['message'], options?: { field: string }) =>
      defineResource(type, { ...spec, rules: addRule(spec.rules, test, message, options) }),
    meta: () => defineResource(type, spec),
  } as Defined;
}
