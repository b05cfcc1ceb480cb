import { isObject, type Meta, refuse, toId, toList } from '@jsonapi-live/document';
import { type Entry, type Member, membersAt, REMOVED, type Slot } from '@jsonapi-live/graph';
import { describe, findHandle, type Handle } from '../kernel/handle';
import { detach } from './editable';

/** Reads records, identifiers or ids as the targets of a relationship. Removed ones are left out. */
export function toMembers(handle: Handle, slot: Slot, value: unknown, type?: string): Member[] {
  const { entry, layer, core } = handle;
  const { graph } = core;
  const fail = (problem: string) => refuse(`${describe(entry)}: "${slot.name}" ${problem}`);
  if (entry.state === REMOVED) fail('cannot be changed: the record was removed.');
  const declared = slot.relationship?.types ?? [];
  const seen = declared.length || slot.isPolymorphic ? undefined : slot.target?.type;
  const knownType = type ?? (declared.length === 1 ? declared[0] : seen);

  const toEntry = (item: unknown): Entry => {
    const other = findHandle(item);
    if (other?.core === core) return other.entry;
    if (isObject(item) && typeof item.type === 'string') {
      const table = graph.table(item.type);
      if (item.id != null) return table.entry(toId(item.id));
      return table.byLid.get(item.lid as string) ?? fail('needs an identifier with an id.');
    }
    if (typeof item !== 'string' && typeof item !== 'number') {
      fail('takes records, identifiers or ids.');
    }
    const id = toId(item);
    if (knownType) return graph.table(knownType).entry(id);
    const held = membersAt(entry, slot, layer)?.filter((member) => member.entry.id === id) ?? [];
    return new Set(held.map((member) => member.entry)).size === 1
      ? (held[0] as Member).entry
      : fail(`cannot tell the type of the id "${id}". Give a record or { type, id }.`);
  };

  // An emptied form input gives "".
  return toList(value === '' ? null : value).flatMap((item) => {
    const target = toEntry(item);
    if (target.layer && target.layer !== layer && target.exists) {
      fail('cannot point at a new record of a draft.');
    }
    const meta = isObject(item) && !findHandle(item) ? (detach(item.meta) as Meta) : undefined;
    const isGone = findHandle(item) ? target.state === REMOVED : target.isVoid;
    return isGone ? [] : { entry: target, meta };
  });
}
