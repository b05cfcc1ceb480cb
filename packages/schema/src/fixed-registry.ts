import { link } from './link';
import type { KeyCase, Registry } from './model';
import { createRegistry } from './registry';
import type { Schema } from './resource';

/**
 * The models of a server. They remember nothing, so one client's request can neither change the
 * keys that others are sent nor fill the memory.
 */
export function createFixedRegistry(resources: Schema = [], keyCase?: KeyCase): Registry {
  const undeclared = (type: string) => createRegistry([], keyCase).model(type);
  const declared = link(resources, { keyCase, isFixed: true });
  const models = new Map(declared.map((model) => [model.type, model]));
  return { declared, model: (type) => models.get(type) ?? undeclared(type) };
}
