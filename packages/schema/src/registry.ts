import { refuse } from '@jsonapi-live/document';
import type { KeyCase, Registry, TypeModel } from './model';
import { createNames } from './names';
import type { Schema } from './resource';

/** The models of one store. Each type learns how its server spells its keys. */
export function createRegistry(resources: Schema = [], keyCase?: KeyCase): Registry {
  if (keyCase && !/^(snake|kebab|camel|pascal)$/.test(keyCase)) {
    refuse('keyCase must be snake, kebab, camel or pascal.', 'schema');
  }
  // Definitions bring the code that links them, so a store with no schema bundles none of it.
  const declared =
    resources.length === 0
      ? []
      : (resources[0]?.['~link']?.(resources, { keyCase }) ??
        refuse('resources must be a list of resource(...) definitions.', 'schema'));
  const models = new Map<string, TypeModel>(declared.map((model) => [model.type, model]));
  return {
    declared,
    model(type) {
      let model = models.get(type);
      if (!model) {
        model = { type, isDeclared: false, fields: new Map(), ...createNames(keyCase) };
        models.set(type, model);
      }
      return model;
    },
  };
}
