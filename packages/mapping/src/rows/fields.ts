import { attempt, type Result, succeed } from '@jsonapi-live/codec';
import { setOwn } from '@jsonapi-live/document';
import type { Slot, Table } from '@jsonapi-live/graph';
import { companionOf } from '@jsonapi-live/store';
import { copyOf } from '../copy';
import { type Level, slotOf } from './level';

/** A row's values, sorted by what they are to its record. */
export interface RowFields {
  id: unknown;
  /** As the server layer holds them: undecoded, by wire key. */
  attributes: Record<string, unknown>;
  /** The rows or ids under each relationship, with the name that they had among the values. */
  nested: Map<Slot, { name: string; value: unknown }>;
}

/** Sorts a mapped row's values, and reports each attribute that its codec refuses. */
export function sortFields(
  level: Level,
  table: Table,
  values: Record<string, unknown>,
  report: (name: string, result: Result<unknown>) => void,
): RowFields {
  const fields: RowFields = { id: undefined, attributes: {}, nested: new Map() };
  for (const name of Object.keys(values)) {
    const value = values[name];
    if (name === 'id') fields.id = value;
    if (value === undefined || name === 'id' || (name === 'type' && value === table.type)) continue;
    const slot = slotOf(table, name);
    const owner = companionOf(table, slot, 'Id') ?? listedOwnerOf(level, table, slot);
    if (owner || level.isRelationship(slot)) {
      // Where a row has both `author` and `authorId`, the nested row says more.
      if (!owner || !fields.nested.has(owner)) fields.nested.set(owner ?? slot, { name, value });
      continue;
    }
    const wire = toWire(slot, value, level.isDecoded);
    if (wire.ok) setOwn(fields.attributes, slot.key, wire.value);
    else report(name, wire);
  }
  return fields;
}

/** Without a schema, `related` may be all that says yet that `authorId` speaks of a relationship. */
function listedOwnerOf(level: Level, table: Table, slot: Slot): Slot | undefined {
  if (slot.kind || !level.options.related || !slot.name.endsWith('Id')) return;
  const owner = table.slot(slot.name.slice(0, -'Id'.length));
  return level.isRelationship(owner) ? owner : undefined;
}

function toWire({ attribute }: Slot, value: unknown, isDecoded: boolean): Result<unknown> {
  // The copy finds a cycle now, which would otherwise break the write halfway.
  const given = typeof value === 'object' ? attempt(() => succeed(copyOf(value))) : succeed(value);
  if (!attribute || !given.ok) return given;
  const wire = isDecoded ? attribute.present(attribute.cast(given.value)) : given;
  const decoded = wire.ok ? attribute.decode(wire.value) : wire;
  return decoded.ok ? wire : decoded;
}
