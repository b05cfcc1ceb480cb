import { printable } from '@jsonapi-live/document';
import { type Entry, Graph, type Host } from '@jsonapi-live/graph';
import { createRegistry, type Registry, type Schema } from '@jsonapi-live/schema';
import type { Core } from '../kernel/core';
import { reinterpret } from '../model/assign';
import { traps } from './traps';

/** As much of a `Core` as reading, editing and validating attributes needs: no network and no events. */
class LoneHost implements Host, Pick<Core, 'graph' | 'behaviour'> {
  readonly graph = new Graph(this);
  readonly behaviour = { traps, reinterpret };

  constructor(readonly registry: Registry) {}

  warn(message: string): void {
    console.warn(`jsonapi-live: ${printable(message)}`);
  }

  /** Its one resource has no relationships. */
  onRelationship(): void {}
}

/** An entry of a resource that has only attributes, in a graph of its own and in no store. */
export function createLoneEntry(definition: Schema[number], type: string): Entry {
  return new LoneHost(createRegistry([definition])).graph.table(type).entry('');
}
