import { Api } from './api';
import type { Endpoint } from './endpoints';
import { readSamples } from './samples';

/** Learns from a description's example responses what its schemas do not say. */
export function readExamples(api: Api, endpoints: readonly Endpoint[]): void {
  const resources = endpoints.flatMap(({ primary, included }) => [...primary, ...included]);
  const shown = new Api();
  // Many an API that is not JSON:API has a `data` with a `type` and an `id`.
  readSamples(
    shown,
    resources.filter(({ attributes, relationships }) => attributes ?? relationships),
  );
  for (const [type, { attributes, relationships }] of shown.types) {
    if (!attributes && !relationships.size) continue;
    const known = api.type(type);
    const isDescribed = !!known.attributes || known.relationships.size > 0;
    if (!isDescribed) known.attributes = attributes;
    for (const [key, found] of relationships) {
      const declared = known.relationships.get(key);
      if (isDescribed && (!declared || declared.types.size)) continue;
      api.addRelationship(type, key, { ...found, isMany: declared?.isMany ?? found.isMany });
    }
  }
}
