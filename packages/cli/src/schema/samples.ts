import { codec } from '@jsonapi-live/codec';
import { isObject, type ResourceObject, toList } from '@jsonapi-live/document';
import { fieldsOf } from '../input/resources';
import { ensure } from '../maps';
import {
  type Api,
  either,
  eitherMembers,
  MAX_DEPTH,
  type Members,
  objectOf,
  type Value,
} from './api';

const DAY = /^\d{4}-\d\d-\d\d$/;
// Without an offset it is no instant, and reading it as one would shift it.
const INSTANT = /^\d{4}-\d\d-\d\dT[\d:.]+(Z|[+-]\d\d:?\d\d)$/;

/** Learns from the resources of sample documents. */
export function readSamples(api: Api, resources: readonly ResourceObject[]): void {
  const sightings = new Map<string, Sightings>();
  for (const { type, attributes, relationships } of resources) {
    api.type(type);
    // With no `attributes` at all it may be a mere identifier, which says nothing of what is optional.
    if (attributes) ensure(sightings, type, () => new Sightings()).add(fieldsOf(attributes));
    for (const [key, relationship] of fieldsOf(relationships)) {
      const data = relationship?.data;
      api.addRelationship(type, key, {
        isMany: data === undefined ? undefined : Array.isArray(data),
        types: new Set(toList(data).map((target) => target.type)),
      });
    }
  }
  for (const [type, seen] of sightings) {
    const known = api.type(type);
    known.attributes = eitherMembers(known.attributes ?? seen.members, seen.members);
  }
}

/** Counts each attribute, so that a resource costs its own size and not that of its type. */
class Sightings {
  private total = 0;
  private readonly fields = new Map<string, { value: Value; times: number }>();

  add(fields: [string, unknown][]): void {
    this.total++;
    for (const [key, sample] of fields) {
      const field = ensure(this.fields, key, () => ({
        value: { kind: 'unknown' } as Value,
        times: 0,
      }));
      field.value = either(field.value, valueOfSample(sample, 0));
      field.times++;
    }
  }

  get members(): Members {
    return new Map(
      [...this.fields].map(([key, { value, times }]) => [
        key,
        { ...value, optional: times < this.total },
      ]),
    );
  }
}

function valueOfSample(sample: unknown, depth: number): Value {
  if (typeof sample === 'string') return { kind: kindOfText(sample) };
  // Never `integer`: a price of 10 in every sample does not rule out 10.5.
  if (typeof sample === 'number') return { kind: 'number' };
  if (typeof sample === 'boolean') return { kind: 'boolean' };
  if (sample === null) return { kind: 'unknown', nullable: true };
  if (depth >= MAX_DEPTH) return { kind: 'json' };
  const inner = (item: unknown) => valueOfSample(item, depth + 1);
  if (isObject(sample)) {
    return objectOf(new Map(Object.entries(sample).map(([key, item]) => [key, inner(item)])));
  }
  return { kind: 'array', item: toList(sample).map(inner).reduce(either, { kind: 'unknown' }) };
}

function kindOfText(text: string): 'string' | 'date' | 'dateOnly' {
  if (DAY.test(text) && codec.dateOnly().tryDecode(text).ok) return 'dateOnly';
  return INSTANT.test(text) && codec.date().tryDecode(text).ok ? 'date' : 'string';
}
