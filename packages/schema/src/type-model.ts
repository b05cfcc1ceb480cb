import type { Issue } from '@jsonapi-live/codec';
import { isObject, toList } from '@jsonapi-live/document';
import { toAttributeModel } from './attribute-model';
import { broken, refuseUnknownOptions } from './broken';
import { joinExtensions } from './extensions';
import type { AttributeModel, FieldModel, TypeModel } from './model';
import { toRelationshipModel } from './relationship-model';
import type { AnyResource } from './resource';
import { checkRules, type Rule } from './rules';
import { declareNames, type Spelling } from './spelling';

const OPTIONS = ['path', 'baseUrl', 'parent', 'include', 'version', 'fromWire', 'toWire'];
const KINDS = { path: 'string', baseUrl: 'string', fromWire: 'function', toWire: 'function' };

/** Builds the model of one resource, and checks all that needs no other resource. */
export function toTypeModel(resource: AnyResource, spelling: Spelling): TypeModel {
  const { type } = resource;
  const { fields: declared, options, extensions, rules } = resource['~resource'];
  if (!isObject(declared)) broken(type, 'resource() needs an object of fields after the type.');
  refuseUnknownOptions(options, OPTIONS, type);
  for (const [name, kind] of Object.entries(KINDS)) {
    const value: unknown = Reflect.get(options, name);
    if (value != null && typeof value !== kind) broken(type, `its ${name} must be a ${kind}.`);
  }

  const fields = new Map<string, FieldModel>();
  const ownKeys = Object.entries(declared).map(([name, field]) => {
    const where = `${type}.${name}`;
    if (name === '$') broken(where, 'the name belongs to the record. Use another, with key("$").');
    if (!isObject(field as unknown)) {
      broken(where, 'it is not a field. Write attr.string(), hasOne(type) or the like.');
    }
    if ('~relationship' in field) {
      fields.set(name, toRelationshipModel(field['~relationship'], name, where));
      return [name, field['~relationship'].key] as const;
    }
    fields.set(name, toAttributeModel(field, name, spelling, where));
    return [name, field['~attribute'].key] as const;
  });

  const { parent, version, include } = options;
  if (parent !== undefined && fields.get(parent)?.kind !== 'one') {
    broken(type, `its parent "${parent}" is not one of its hasOne relationships.`);
  }
  if (version !== undefined) {
    const field = fields.get(version);
    if (field?.kind !== 'attribute') {
      broken(type, `its version "${version}" is not one of its attributes.`);
    }
    if (field.writeOnly) broken(type, `its version "${version}" cannot be writeOnly().`);
  }
  for (const { field } of rules) {
    if (field !== undefined && !fields.has(field)) {
      broken(type, `a rule reports to "${field}", which is not one of its fields.`);
    }
  }

  if (toList(include).some((path) => typeof path !== 'string')) {
    broken(type, 'its include must be text, or a list of it.');
  }

  return {
    ...options,
    ...declareNames(ownKeys, spelling, type),
    type,
    isDeclared: true,
    fields,
    include: include === undefined ? undefined : toList(include).flatMap((path) => path.split(',')),
    extend: extensions.length ? joinExtensions(extensions, fields, type) : undefined,
    check: rules.length
      ? (record) => rules.flatMap((rule) => checkRecord(rule, record as object, fields))
      : undefined,
  };
}

/** A rule that read an attribute which was never loaded had nothing to judge, so it passes. */
function checkRecord(rule: Rule, record: object, fields: TypeModel['fields']): Issue[] {
  let isUndecided = false;
  const watched = new Proxy(record, {
    get(_, name) {
      const value: unknown = Reflect.get(record, name);
      const field = fields.get(name as string);
      isUndecided ||= value === undefined && field?.kind === 'attribute' && isAlwaysSet(field);
      return value;
    },
  });
  const issues = checkRules([rule], watched, rule.field === undefined ? [] : [rule.field]);
  return isUndecided ? [] : issues;
}

function isAlwaysSet({ optional, local, writeOnly }: AttributeModel): boolean {
  return !optional && !local && !writeOnly;
}
