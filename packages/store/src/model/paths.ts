import { getOwn, isPlain, toList } from '@jsonapi-live/document';
import { EDITED, type Entry, membersAt, targetsOf, valueAt } from '@jsonapi-live/graph';
import { recordOf } from '../kernel/handle';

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
  const { slots } = entry.table;
  const slot = slots.get(name);
  // `authorId` reads as `author` does.
  const link = slot?.kind ? slot : slots.get(name.replace(/Id$/, ''));
  if (link?.isRelationship) {
    // A deleted target is no member, but is one again if it comes back.
    for (const target of targetsOf(entry.edge(link))) if (target.removedAt) pass?.(target);
    return (membersAt(entry, link, EDITED) ?? []).flatMap(({ entry: target }) => {
      pass?.(target);
      const isReadable = target.exists || (!target.isHidden && (rest[0] ?? 'id') === 'id');
      return isReadable ? readPath(target, rest, pass) : [];
    });
  }
  // Through the record for `type` and computed fields.
  let values = toList(slot?.kind ? valueAt(entry, slot, EDITED) : recordOf(entry)[name]);
  for (const key of rest) {
    values = values.flatMap((value) => (isPlain(value) ? toList(getOwn(value, key)) : []));
  }
  return values as unknown[];
}
