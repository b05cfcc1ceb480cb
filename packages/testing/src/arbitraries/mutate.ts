import { type Json, setOwn } from '@jsonapi-live/document';
import { type Arbitrary, type Fc, json } from './values';

type Holder = Record<string, Json> | Json[];
type Place = [holder: Holder, key: string];

const NAMES = [
  'data',
  'included',
  'errors',
  'type',
  'id',
  'lid',
  'attributes',
  'relationships',
  'links',
  'meta',
  '__proto__',
  'constructor',
  '$',
  '',
];

/** Copies of a document with one to three members replaced, removed, renamed or copied elsewhere. */
export function mutated(fc: Fc, documents: Arbitrary<unknown>): Arbitrary<unknown> {
  const odd = fc.constantFrom<Json>(null, [], {}, '', 0, 2 ** 53, true, [null], [[]], { data: 1 });
  const mutation = fc.tuple(
    fc.constantFrom('replace', 'remove', 'rename', 'copy'),
    fc.nat(),
    fc.nat(),
    fc.oneof(odd, json(fc)),
    fc.constantFrom(...NAMES),
  );
  return fc
    .tuple(documents, fc.array(mutation, { minLength: 1, maxLength: 3 }))
    .map(([document, mutations]) => {
      const root = clone(document);
      for (const [how, at, from, value, name] of mutations) {
        const places = placesIn(root);
        const [target, source] = [places[at % places.length], places[from % places.length]];
        if (!target || !source) break;
        const [holder, key] = target;
        if (how === 'replace') setOwn(holder, key, clone(value));
        else if (how === 'copy') setOwn(holder, key, clone(valueAt(source)));
        else if (Array.isArray(holder)) holder.splice(Number(key), 1);
        else {
          const moved = valueAt(target);
          delete holder[key];
          if (how === 'rename') setOwn(holder, name, moved);
        }
      }
      return root;
    });
}

function placesIn(value: Json): Place[] {
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, member]): Place[] => [
    [value, key],
    ...placesIn(member),
  ]);
}

function valueAt([holder, key]: Place): Json {
  return (holder as Record<string, Json>)[key] as Json;
}

function clone(value: unknown): Json {
  return JSON.parse(JSON.stringify(value));
}
