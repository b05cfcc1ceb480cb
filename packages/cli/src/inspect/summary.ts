import { type ResourceObject, toList } from '@jsonapi-live/document';
import type { Input } from '../input/read';
import { fieldsOf, resourcesOf } from '../input/resources';
import { ensure, sortedByKey } from '../maps';

export interface RelationshipSummary {
  name: string;
  /** `unknown` where no resource has linkage for it. */
  kind: 'one' | 'many' | 'unknown';
  types: string[];
  references: number;
  unresolved: number;
}

export interface TypeSummary {
  type: string;
  primary: number;
  included: number;
  attributes: string[];
  relationships: RelationshipSummary[];
}

interface Reference {
  from: { type: string; id: string };
  relationship: string;
  to: { type: string; id: string };
}

export interface Summary {
  types: TypeSummary[];
  /** The references to resources that no input holds. */
  unresolved: Reference[];
}

interface Group {
  /** Each id, and whether it is primary data anywhere. */
  ids: Map<string, boolean>;
  resources: ResourceObject[];
}

/** Describes documents taken together, counting a resource once however often it appears. */
export function summarize(inputs: readonly Input[]): Summary {
  const groups = new Map<string, Group>();
  const add = (resource: ResourceObject, isPrimary: boolean) => {
    const { ids, resources } = ensure(groups, resource.type, () => ({
      ids: new Map(),
      resources: [],
    }));
    ids.set(`${resource.id}`, ids.get(`${resource.id}`) || isPrimary);
    resources.push(resource);
  };
  for (const { primary, included } of inputs.map(resourcesOf)) {
    for (const resource of primary) add(resource, true);
    for (const resource of included) add(resource, false);
  }

  const isUnresolved = ({ to }: Reference) => !groups.get(to.type)?.ids.has(to.id);
  const unresolved: Reference[][] = [];
  const types = sortedByKey(groups).map(([type, { ids, resources }]) => {
    const primary = [...ids.values()].filter(Boolean).length;
    const keys = resources.flatMap(({ attributes }) => fieldsOf(attributes).map(([key]) => key));
    const relationships = sortedByKey(relationshipsOf(resources)).map(
      ([name, { kind, byOwner }]) => {
        const references = [...byOwner.values()].flat();
        const missing = references.filter(isUnresolved);
        unresolved.push(missing);
        const types = [...new Set(references.map(({ to }) => to.type))].sort();
        return { name, kind, types, references: references.length, unresolved: missing.length };
      },
    );
    const attributes = [...new Set(keys)].sort();
    return { type, primary, included: ids.size - primary, attributes, relationships };
  });
  return { types, unresolved: unresolved.flat() };
}

function relationshipsOf(resources: readonly ResourceObject[]) {
  type Linkage = { kind: RelationshipSummary['kind']; byOwner: Map<string, Reference[]> };
  const found = new Map<string, Linkage>();
  for (const { type, id, relationships } of resources) {
    const from = { type, id: `${id}` };
    for (const [relationship, value] of fieldsOf(relationships)) {
      const linkage = ensure(
        found,
        relationship,
        (): Linkage => ({ kind: 'unknown', byOwner: new Map() }),
      );
      const data = value?.data;
      if (data === undefined) continue;
      if (linkage.kind !== 'many') linkage.kind = Array.isArray(data) ? 'many' : 'one';
      const targets = toList(data).map((to) => ({ type: to.type, id: `${to.id}` }));
      linkage.byOwner.set(
        from.id,
        targets.map((to) => ({ from, relationship, to })),
      );
    }
  }
  return found;
}
