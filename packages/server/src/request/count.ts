import { isObject, type ListsResources } from '@jsonapi-live/document';

/** The members under which a request holds resources, identifiers and operations. */
const HOLDERS = ['data', 'included', 'atomic:operations'];

/** No key that matters is longer, even with each character escaped. */
const KEY = /"([^"]{0,102})"/y;

/** Counts resources and identifiers, wherever a request can hold them. Any item of a list is one. */
export function countResources(holder: unknown): number {
  if (Array.isArray(holder)) {
    return holder.reduce<number>((sum, item) => sum + (countResources(item) || 1), 0);
  }
  if (!isObject(holder)) return 0;
  let count = holder.type ? 1 : 0;
  for (const key of HOLDERS) count += countResources(holder[key]);
  if (isObject(holder.relationships)) {
    for (const relationship of Object.values(holder.relationships)) {
      count += countResources(relationship);
    }
  }
  return count;
}

type Place = 'holder' | 'list' | 'relationships' | 'elsewhere';

/** Finds the lists that `countResources` counts, during one scan of a text that is not parsed yet. */
export function resourceLists(): ListsResources {
  // The document is a holder, as the item of a list is.
  const places: Place[] = ['list'];
  return (depth, isList, text, keyAt) => {
    const parent = places[depth - 1];
    let place: Place = parent === 'elsewhere' ? parent : isList ? 'list' : 'holder';
    if (parent === 'holder') {
      const key = readKey(text, keyAt);
      if (key === 'relationships' && !isList) place = key;
      else if (!HOLDERS.includes(key)) place = 'elsewhere';
    }
    places[depth] = place;
    return place === 'list';
  };
}

function readKey(text: string, at: number): string {
  KEY.lastIndex = at;
  return (KEY.exec(text)?.[1] ?? '').replace(/\\u(\w{4})/g, (_, hex) =>
    String.fromCharCode(Number.parseInt(hex, 16)),
  );
}
