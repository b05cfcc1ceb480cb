import { DEFAULT_LIMITS, type Limits, refuse } from '@jsonapi-live/document';
import {
  type AttributeModel,
  createFixedRegistry,
  type FieldModel,
  type KeyCase,
  type RelationshipModel,
  type Schema,
  type TypeModel,
} from '@jsonapi-live/schema';

/** The most that a request may ask for. */
export interface RequestLimits extends Limits {
  /** Relationships in one path of `include`, `sort` or `filter`. 5 by default. */
  includeDepth: number;
}

/** What a server offers, and where. */
export interface ApiOptions<S extends Schema = Schema> {
  resources: S;
  /** How field names are spelt on the wire. */
  keyCase?: KeyCase;
  /** The API's root, as a URL or a path. Without it, resources are written with no links. */
  baseUrl?: string;
  /** Accepts an `id` in a create, which is otherwise refused with 403. */
  clientIds?: boolean;
  /** Accepts Atomic Operations at `/operations`. */
  atomic?: boolean;
  limits?: Partial<RequestLimits>;
}

/** A schema made ready for `parseRequest` and `serialize`. Make it once, with `createApi`. */
export interface Api<S extends Schema = Schema> {
  readonly options: Readonly<ApiOptions<S>>;
  readonly limits: RequestLimits;
  readonly types: ReadonlyMap<string, ServedType>;
}

/** A field with its wire key. */
export interface Keyed<F extends FieldModel = FieldModel> {
  readonly field: F;
  readonly name: string;
  readonly key: string;
}

/** A type as the wire sees it: without local fields. */
export interface ServedType {
  readonly type: string;
  readonly model: TypeModel;
  /** The decoded segments of the collection's path below the root. */
  readonly segments: readonly string[];
  readonly attributes: readonly Keyed<AttributeModel>[];
  readonly relationships: readonly Keyed<RelationshipModel>[];
  readonly byKey: ReadonlyMap<string, Keyed>;
}

/** Prepares resource definitions for `parseRequest` and `serialize`. */
export function createApi<const S extends Schema>(options: ApiOptions<S>): Api<S> {
  if (!Array.isArray(options?.resources)) {
    refuse('"resources" is missing. Pass the list of definitions that resource() made.', 'schema');
  }
  const { declared } = createFixedRegistry(options.resources, options.keyCase);
  return {
    options,
    limits: { ...DEFAULT_LIMITS, includeDepth: 5, ...options.limits },
    types: new Map(declared.map((model) => [model.type, serve(model)])),
  };
}

/** Stops a call whose first argument is something else, such as the options of `createApi`. */
export function requireApi(api: Api, name: string): void {
  if (!api?.types || !api.limits) refuse(`${name}() takes the result of createApi() first.`);
}

function serve(model: TypeModel): ServedType {
  const fields = [...model.fields.values()]
    .filter((field) => field.kind !== 'attribute' || !field.local)
    .map((field): Keyed => ({ field, name: field.name, key: model.keyOf(field.name) }));
  return {
    type: model.type,
    model,
    segments: model.path?.split('/').filter(Boolean) ?? [model.type],
    attributes: fields.filter(isAttribute),
    relationships: fields.filter(isRelationship),
    byKey: new Map(fields.map((keyed) => [keyed.key, keyed])),
  };
}

export function isAttribute(keyed: Keyed): keyed is Keyed<AttributeModel> {
  return keyed.field.kind === 'attribute';
}

export function isRelationship(keyed: Keyed): keyed is Keyed<RelationshipModel> {
  return keyed.field.kind !== 'attribute';
}

/** Whether a response may hold a field, and so whether a request may sort or filter by it. */
export function isReadable(field: FieldModel): boolean {
  return field.kind !== 'attribute' || !field.writeOnly;
}

/** The type that a program named, which must be declared. */
export function typeOf(api: Api, type: string): ServedType {
  return (
    api.types.get(type) ??
    refuse(`There is no type "${type}". The types are: ${[...api.types.keys()].join(', ')}.`)
  );
}

/** The relationship that a program named, which must be declared. */
export function relationshipOf(served: ServedType, name: string): Keyed<RelationshipModel> {
  return (
    served.relationships.find((relationship) => relationship.name === name) ??
    refuse(`"${served.type}" has no relationship "${name}".`)
  );
}

/** The declared types that a relationship may point at. */
export function targetsOf(api: Api, { types }: RelationshipModel): ServedType[] {
  return types.length
    ? types.flatMap((type) => api.types.get(type) ?? [])
    : [...api.types.values()];
}

/** Whether a relationship may point at a type. */
export function accepts({ types }: RelationshipModel, type: string): boolean {
  return !types.length || types.includes(type);
}
