import type { AttributeModel, FieldModel, Registry } from '@jsonapi-live/schema';
import type { DateUse } from './context';
import type { Scalar, WireCondition, WireFilter } from './dialect';
import type { FilterNode } from './filter';
import { isReference, refuseQuery, toScalar } from './operands';

interface WirePath {
  keys: string[];
  kinds: WireCondition['kinds'][number][];
  /** The model of the last step, if the schema has one. */
  field: FieldModel | undefined;
  /** The type that has the last field, if that is known. */
  owner: string | undefined;
}

/** Follows field names from some types, through relationships and into attributes, to wire keys. */
export function toWirePath(
  registry: Registry,
  types: readonly string[],
  names: readonly string[],
): WirePath {
  let field: FieldModel | undefined;
  let owner: string | undefined;
  let isInValue = false;
  const kinds: WirePath['kinds'] = [];
  const keys = names.map((name) => {
    let key = name;
    if (isInValue) {
      const members = itemOf(field)?.shape.members ?? [];
      [key, field] = [...members].find(([, member]) => member.name === name) ?? [name];
    } else {
      owner = types.find((type) => registry.model(type).fields.has(name)) ?? types[0];
      // The model of no type still knows the key case.
      const model = registry.model(owner ?? '');
      field = model.fields.get(name);
      if (field || name !== 'id') key = model.keyOf(name);
      isInValue = field?.kind === 'attribute';
      types = field && field.kind !== 'attribute' ? field.types : [];
    }
    kinds.push(isInValue ? 'attribute' : field?.kind);
    return toKey(key);
  });
  return { keys, kinds, field, owner };
}

/** Refuses a name that a server would read as part of the syntax around it. */
export function toKey(key: string): string {
  return /^$|[[\],]/.test(key) ? refuseQuery(`"${key}" cannot be a name in a query.`) : key;
}

/** A filter in wire keys and wire values. */
export function toWireFilter(
  registry: Registry,
  types: readonly string[],
  node: FilterNode,
  writeDate: (date: Date, use: DateUse) => Scalar | undefined,
): WireFilter {
  const { op } = node;
  // Servers take an empty list as no filter at all, which is the opposite.
  if (!('members' in node ? node.members : node.values).length) {
    refuseQuery(`A URL cannot hold an empty "${op}" list. Skip the request or the condition.`);
  }
  if ('members' in node) {
    return {
      ...node,
      members: node.members.map((each) => toWireFilter(registry, types, each, writeDate)),
    };
  }
  const place = node.path.join('.');
  const { keys, kinds, field, owner } = toWirePath(registry, types, node.path);
  // A flag or a piece of text is not a value of the attribute.
  const attribute = /Null|With|contains/.test(op) ? undefined : itemOf(field);
  const values = node.values.map((value, index) => {
    if (isReference(value)) kinds[kinds.length - 1] ??= 'one';
    const cast = attribute ? attribute.cast(value) : value;
    const result = attribute?.encode(cast);
    if (result?.ok === false) refuseQuery(`The filter on "${place}" ${result.issues[0]?.message}.`);
    const wire = toScalar(result ? result.value : value, place);
    // A codec that writes dates in a way of its own knows better than the dialect.
    const isDate = cast instanceof Date && wire === cast.toJSON();
    const use = { type: owner, key: keys.at(-1) as string, op: node.op, index };
    return (isDate ? writeDate(cast, use) : undefined) ?? wire;
  });
  return { op: node.op, path: keys, kinds, values };
}

/** The model of an attribute's value, or of each item if it is a list. */
function itemOf(field: FieldModel | undefined): AttributeModel | undefined {
  return field?.kind === 'attribute' ? (itemOf(field.shape.item) ?? field) : undefined;
}
