import { broken } from './broken';
import type { RelationshipModel, TypeModel } from './model';
import type { RelationshipOptions } from './relationship';
import type { Schema } from './resource';
import type { Spelling } from './spelling';
import { toTypeModel } from './type-model';

type Models = ReadonlyMap<string, TypeModel>;

/** Builds the models of a whole schema, pairs their inverses, and checks what spans types. */
export function link(resources: Schema, spelling: Spelling): TypeModel[] {
  if (!Array.isArray(resources as unknown)) broken('resources', 'it must be a list.');
  const models = new Map<string, TypeModel>();
  const built = resources.map((resource, index) => {
    if (!resource?.['~resource']) {
      broken(`resources[${index}]`, 'it is not a resource(...) definition.');
    }
    if (models.has(resource.type)) broken(resource.type, 'the type is declared twice.');
    const model = toTypeModel(resource, spelling);
    models.set(model.type, model);
    return { model, declared: resource['~resource'].fields };
  });

  for (const { model, declared } of built) {
    for (const [name, field] of Object.entries(declared)) {
      const inverse = '~relationship' in field && field['~relationship'].options.inverse;
      const relationship = relationshipOf(model, name);
      if (relationship && inverse) linkInverse(model.type, relationship, inverse, models);
    }
    for (const path of model.include ?? []) {
      if (!leadsSomewhere(model, path.split('.'), models)) {
        broken(model.type, `its include "${path}" is not a path of relationships.`);
      }
    }
  }
  return [...models.values()];
}

function linkInverse(
  type: string,
  relationship: RelationshipModel,
  inverse: NonNullable<RelationshipOptions['inverse']>,
  models: Models,
): void {
  const where = `${type}.${relationship.name}`;
  const pairs =
    typeof inverse === 'string'
      ? targetsOf(relationship, models)
          // A relationship to any type pairs with those that do point back.
          .filter((to) => relationship.types.length || pointsAt(models.get(to), inverse, type))
          .map((to) => [to, inverse] as const)
      : Object.entries(inverse);
  if (!pairs.length) broken(where, `no type has a relationship that could be its inverse.`);

  for (const [to, name = ''] of pairs) {
    const target = models.get(to);
    if (!target) broken(where, `its inverse is on "${to}". Add that type to resources.`);
    if (!accepts(relationship, to))
      broken(where, `its inverse names "${to}", which it cannot hold.`);
    const other = relationshipOf(target, name);
    if (!other) broken(where, `its inverse "${name}" is not a relationship of ${to}.`);
    if (!accepts(other, type))
      broken(where, `its inverse ${to}.${name} does not point at ${type}.`);
    setInverse(relationship, where, to, name);
    setInverse(other, `${to}.${name}`, type, relationship.name);
  }
}

function setInverse(relationship: RelationshipModel, where: string, to: string, name: string) {
  const known = relationship.inverses.get(to) ?? name;
  if (known !== name) {
    broken(where, `both ${to}.${known} and ${to}.${name} are its inverse. It can have only one.`);
  }
  (relationship.inverses as Map<string, string>).set(to, name);
}

/** A type that the schema leaves out may have any relationship. */
function leadsSomewhere(
  model: TypeModel | undefined,
  [name, ...rest]: readonly string[],
  models: Models,
): boolean {
  if (!model || name === undefined) return true;
  const relationship = relationshipOf(model, name);
  if (!relationship) return false;
  const { types } = relationship;
  return !types.length || types.some((type) => leadsSomewhere(models.get(type), rest, models));
}

function relationshipOf(model: TypeModel | undefined, name: string) {
  const field = model?.fields.get(name);
  return field?.kind === 'attribute' ? undefined : field;
}

function targetsOf({ types }: RelationshipModel, models: Models): readonly string[] {
  return types.length ? types : [...models.keys()];
}

function accepts({ types }: RelationshipModel, type: string): boolean {
  return !types.length || types.includes(type);
}

function pointsAt(model: TypeModel | undefined, name: string, type: string): boolean {
  const relationship = relationshipOf(model, name);
  return !!relationship && accepts(relationship, type);
}
