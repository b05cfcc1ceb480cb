import { getOwn, isPlain, toList } from '@jsonapi-live/document';
import { EDITED, type Entry, membersAt, valueAt } from '@jsonapi-live/graph';
import { recordOf } from '../records/handle';

/**
 * The values at a path of field names, as the store shows them. Related records count as their
 * ids. Every other entry that the answer depends on is given to `pass`.
 */
export function readPath(
  entry: Entry,
  path: readonly string[],
  pass?: (entry: Entry) => void,
): unknown[] {
  const [name, ...rest] = path;
  if (name === undefined || name === 'id') return [entry.id ?? entry.lid];
  const slot = entry.table.slots.get(name);
  if (slot?.isRelationship) {
    return (membersAt(entry, slot, EDITED) ?? []).flatMap(({ entry: target }) => {
      pass?.(target);
      const isReadable = target.exists || (!target.isHidden && (rest[0] ?? 'id') === 'id');
      return isReadable ? readPath(target, rest, pass) : [];
    });
  }
  // Through the record for `type`, `authorId` and computed fields.
  let values = toList(slot?.kind ? valueAt(entry, slot, EDITED) : recordOf(entry)[name]);
  for (const key of rest) {
    values = values.flatMap((value) => (isPlain(value) ? toList(getOwn(value, key)) : []));
  }
  return values as unknown[];
}
