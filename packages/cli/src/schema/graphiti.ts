import { getOwn, isObject, toList } from '@jsonapi-live/document';
import type { Api, Value } from './api';
import { either } from './api';
import type { Node } from './references';

const KINDS: Record<string, Value> = {
  // Ruby writes a decimal as text, to keep its digits.
  big_decimal: { kind: 'string' },
  boolean: { kind: 'boolean' },
  date: { kind: 'dateOnly' },
  datetime: { kind: 'date' },
  float: { kind: 'number' },
  hash: { kind: 'json' },
  integer: { kind: 'integer' },
  integer_enum: { kind: 'integer' },
  integer_id: { kind: 'string' },
  string: { kind: 'string' },
  string_enum: { kind: 'string' },
  uuid: { kind: 'string' },
};

/** Whether a value is the `schema.json` that Graphiti generates. */
export function isGraphitiSchema(value: unknown): value is Node {
  if (!isObject(value) || 'data' in value || !Array.isArray(value.resources)) return false;
  return 'endpoints' in value || value.resources.some((each) => isObject(each?.attributes));
}

/** Learns from a Graphiti schema, whose resources refer to each other by their Ruby classes. */
export function readGraphiti(api: Api, schema: Node): void {
  const resources = toList(schema.resources).filter(isObject);
  const classes = new Map(resources.map((resource) => [resource.name, resource]));
  /** A polymorphic resource answers with the types of its children, each of which lists them all. */
  const childrenOf = (resource: Node | undefined) => {
    const children = toList(resource?.children);
    return children.includes(resource?.name) ? [] : children.map((name) => classes.get(name));
  };
  const typesOf = (name: unknown) => {
    const children = childrenOf(classes.get(name));
    return (children.length ? children : [classes.get(name)]).flatMap(typeOf);
  };

  for (const resource of resources) {
    for (const type of typeOf(resource)) {
      readAttributes(api, type, resource, schema.types);
      for (const [key, link] of entriesOf(resource.relationships)) {
        api.addRelationship(type, key, {
          isMany: typeof link.type === 'string' ? link.type.includes('many') : undefined,
          types: new Set([...toList(link.resource), ...toList(link.resources)].flatMap(typesOf)),
        });
      }
    }
  }

  const homes = entriesOf(schema.endpoints)
    .filter(([path]) => !/[:{*]/.test(path))
    .flatMap(([path, { actions }]) =>
      entriesOf(actions).map(([action, { resource }]) => ({ path, action, resource })),
    )
    // A search also lists a type, so a path that does more comes first.
    .sort(
      (a, b) => +(a.action === 'index') - +(b.action === 'index') || a.path.length - b.path.length,
    );
  const settle = (types: string[], path: string) => {
    for (const type of types) api.type(type).path ??= path.replace(/^\/|\/$/g, '');
  };
  for (const { path, resource } of homes) settle(typeOf(classes.get(resource)), path);
  for (const { path, resource } of homes) settle(typesOf(resource), path);
}

/** The schema does not say which attributes a create needs, or which may be null. */
function readAttributes(api: Api, type: string, resource: Node, types: unknown): void {
  const known = api.type(type);
  known.attributes ??= new Map();
  const extras = entriesOf(resource.extra_attributes).map(([key, extra]): [string, Node] => [
    key,
    { ...extra, writable: false },
  ]);
  for (const [key, attribute] of [...entriesOf(resource.attributes), ...extras]) {
    if (key === 'id') continue;
    const value: Value = {
      ...valueOfType(attribute.type, types),
      nullable: true,
      optional: true,
      readOnly: attribute.writable === false,
      writeOnly: attribute.readable === false,
    };
    // Several classes may serve one type, and what any of them allows can be done.
    const before = known.attributes.get(key) ?? value;
    known.attributes.set(key, {
      ...either(before, value),
      readOnly: before.readOnly && value.readOnly,
      writeOnly: before.writeOnly && value.writeOnly,
    });
  }
}

function valueOfType(name: unknown, types: unknown): Value {
  if (typeof name !== 'string') return { kind: 'unknown' };
  const item = /^array_of_(.+)s$/.exec(name)?.[1];
  const declared = isObject(types) ? getOwn(types, name) : undefined;
  const kind = isObject(declared) ? declared.kind : undefined;
  if (item || name === 'array' || kind === 'array') {
    return { kind: 'array', item: getOwn(KINDS, item ?? '') ?? { kind: 'json' } };
  }
  return getOwn(KINDS, name) ?? { kind: kind === 'record' ? 'json' : 'unknown' };
}

/** A remote resource has no type. */
function typeOf(resource: Node | undefined): string[] {
  return typeof resource?.type === 'string' && resource.type ? [resource.type] : [];
}

function entriesOf(map: unknown): [string, Node][] {
  const entries = isObject(map) ? Object.entries(map) : [];
  return entries.filter((entry): entry is [string, Node] => isObject(entry[1]));
}
