import { getOwn, isObject, randomId, refuse, toId } from '@jsonapi-live/document';
import { create, Entry, LOADED, NEW } from '@jsonapi-live/graph';
import type { Core } from '../kernel/core';
import { type DraftLayer, Handle, handleOf } from '../kernel/handle';
import type { AnyRecord } from '../kernel/options';
import { assign, fieldsIn, prepare } from './assign';

/** Makes a new, unsaved record: in the store, or in a draft alone. */
export function addRecord(
  core: Core,
  type: string,
  fields: AnyRecord = {},
  draft?: DraftLayer,
): AnyRecord {
  const { graph, options } = core;
  if (!type || typeof type !== 'string' || !isObject(fields)) {
    refuse('add() takes a type and an object of fields.');
  }
  const table = graph.table(type);
  const given = getOwn(fields, 'id') ?? options.generateId?.(type);
  const id = given === undefined ? given : toId(given);
  const known = id === undefined ? undefined : table.find(id);
  const state = known?.state;
  if (state === LOADED || state === NEW) refuse(`${type} "${id}" is in the store already.`);

  // Tried on a stand-in first, so that a field which is refused leaves no record behind.
  const standIn = new Handle(new Entry(table, id), draft);
  const values = new Map<string, unknown>();
  for (const [name, field] of table.model.fields) {
    if (field.kind === 'attribute' && !field.local) values.set(name, field.initial());
  }
  for (const [name, value] of fieldsIn(standIn, fields)) {
    if (name !== 'id' && value !== undefined) values.set(name, value);
  }
  const set = [...values].filter(([, value]) => value !== undefined);
  for (const [name, value] of set) prepare(standIn, name, value);

  return graph.write(() => {
    const isNamed = !!known && !known.isVoid;
    const entry = create(table, randomId(), id);
    entry.isNamed = isNamed;
    entry.addedAt = graph.now();
    entry.layer = draft?.layer;
    draft?.added.add(entry);
    const handle = handleOf(entry, draft);
    handle.noteEdit();
    assign(handle, set);
    return handle.record;
  });
}
