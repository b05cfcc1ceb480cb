import type { AttributeModel } from '@jsonapi-live/schema';
import { type Api, isReadable, type ServedType, targetsOf } from '../api';
import { fault, reject } from './faults';

/** A dotted path of wire keys, as the schema knows it. */
interface FieldPath {
  /** The same path in field names. */
  name: string;
  end: 'relationship' | 'attribute' | 'id';
  /** The model of the value at the end, or of its items. Free-form JSON has none. */
  attribute?: AttributeModel;
}

/** Follows wire keys through relationships and into attributes, refusing any that is unknown. */
export function readPath(
  api: Api,
  roots: readonly ServedType[],
  path: string,
  parameter: string,
): FieldPath {
  const refuse = (reason: string) => reject(fault(400, `In "${path}", ${reason}.`, { parameter }));
  const keys = path.split('.');
  const names: string[] = [];
  let types = roots;
  for (const [index, key] of keys.entries()) {
    if (key === 'id' && index === keys.length - 1) {
      return { name: [...names, key].join('.'), end: 'id' };
    }
    const fields = types.flatMap((type) => type.byKey.get(key)?.field ?? []);
    const [field] = fields;
    if (!field)
      return refuse(`"${key}" is no field of ${types.map(({ type }) => type).join(' or ')}`);
    // The order or the matches of a list would give the value away.
    if (!fields.every(isReadable)) refuse(`"${key}" is write-only`);
    names.push(field.name);
    if (field.kind === 'attribute') {
      let attribute: AttributeModel | undefined = itemOf(field);
      for (const inner of keys.slice(index + 1)) {
        const isFree: boolean = !attribute || ['json', 'custom'].includes(attribute.shape.kind);
        const member: AttributeModel | undefined = attribute?.shape.members?.get(inner);
        if (!isFree && (!member || member.local)) refuse(`"${key}" has no member "${inner}"`);
        names.push(member?.name ?? inner);
        attribute = member && itemOf(member);
      }
      return { name: names.join('.'), end: 'attribute', attribute };
    }
    const { includeDepth } = api.limits;
    if (index >= includeDepth) refuse(`there are more than ${includeDepth} relationships`);
    types = [
      ...new Set(fields.flatMap((to) => (to.kind === 'attribute' ? [] : targetsOf(api, to)))),
    ];
  }
  return { name: names.join('.'), end: 'relationship' };
}

function itemOf(attribute: AttributeModel): AttributeModel {
  return attribute.shape.item ? itemOf(attribute.shape.item) : attribute;
}
