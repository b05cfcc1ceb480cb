import { refuse } from '@jsonapi-live/document';
import { type EntryCell, valueAt } from '@jsonapi-live/graph';
import { fetchLink, fetchRelationshipLink } from '../fetching/endpoints';
import { checkOptions } from '../kernel/check-options';
import { describe, HANDLE, type Handle } from '../kernel/handle';
import type { RequestOptions, WriteOptions } from '../kernel/options';
import { isSkipFlag, isVueFlag } from '../kernel/vue-mark';
import { assign, prepare, slotFor } from '../model/assign';
import { readField } from '../model/read-field';
import { snapshotOf } from '../model/snapshot';
import { removeEntry } from '../saving/remove';
import { saveRecord } from '../saving/save';
import { edgeLinks, relationshipSlot } from './field';
import { RecordState } from './state';

type Method = (handle: Handle, ...values: never[]) => unknown;

const METHODS: Record<string, Method> = {
  save: async (handle, options?: WriteOptions) =>
    saveRecord(handle, checkOptions(handle.core, options)),
  saveRelationship: async (handle, name: string, options?: WriteOptions) =>
    saveRecord(handle, checkOptions(handle.core, options), relationshipSlot(handle, name)),
  // In a draft nothing happens until the draft is saved.
  remove: async ({ core, entry, draft, record }, options?: WriteOptions) =>
    draft && !entry.layer
      ? (record.$ as RecordState).markForRemoval()
      : removeEntry(entry, checkOptions(core, options)),
  assignRef(handle, name: string, value: unknown, type?: string) {
    prepare(handle, name, value, { type })();
    return readField(handle, handle.entry.table.slot(name));
  },
  getMeta: (handle) => handle.readWide(ownMeta),
  getLinks: (handle) => handle.readWide(ownLinks),
  getRelationshipLinks: (handle, name?: string) =>
    name === undefined
      ? handle.readWide(allEdgeLinks)
      : handle.readWide(edgeLinks, relationshipSlot(handle, name)),
  fetchLink: async (handle, name: string, options?: RequestOptions) =>
    fetchLink(handle.entry, name, checkOptions(handle.core, options)),
  fetchRelationshipLink: async (handle, field: string, name: string, options?: RequestOptions) =>
    fetchRelationshipLink(
      handle.entry,
      relationshipSlot(handle, field),
      name,
      checkOptions(handle.core, options),
    ),
  toJSON: (handle) => handle.readWide(snapshotOf),
};

/** Whether a name belongs to the record itself, so that only `$` reaches a field of that name. */
function isReserved(name: string): boolean {
  return name === 'id' || name === 'type' || name === '$' || Object.hasOwn(METHODS, name);
}

/** What makes a handle look like a record. */
export const traps: ProxyHandler<Handle> = {
  get(handle, name) {
    if (typeof name !== 'string') return name === HANDLE ? handle : undefined;
    const { entry } = handle;
    const slot = entry.table.slots.get(name);
    if (slot?.isProperty) return readField(handle, slot);
    // Only a record that was made here can get, or change, its id and type.
    if (name === 'id') return entry.lid ? handle.readWide(ownId) : entry.id;
    if (name === 'type') return entry.table.type;
    if (name === '$') {
      handle.state ??= new RecordState(handle);
      return handle.state;
    }
    if (Object.hasOwn(METHODS, name)) return METHODS[name]?.bind(undefined, handle);
    const isDeclared = slot?.attribute ?? slot?.relationship;
    if (slot?.kind && (isDeclared || !entry.table.model.extend)) {
      slot.isProperty = true;
      return readField(handle, slot);
    }
    // Vue asks whether it may wrap an object; a record is reactive as it is.
    if (isVueFlag(name)) return isSkipFlag(name) || undefined;
    const extension = extensionOf(handle);
    if (extension && name in extension) return Reflect.get(extension, name);
    const value = readField(handle, entry.table.slot(name));
    return value !== undefined || name === '__proto__' ? value : Reflect.get({}, name);
  },

  set(handle, name, value) {
    if (typeof name !== 'string') return false;
    const extension = extensionOf(handle);
    if (extension && name in extension) return Reflect.set(extension, name, value);
    if (isReserved(name)) {
      const isUnchanged = value === Reflect.get(handle.record, name);
      if (isUnchanged) return true;
      refuse(`${describe(handle.entry)}: "${name}" cannot be set. For a field, use $.set().`);
    }
    assign(handle, [[name, value]]);
    return true;
  },

  deleteProperty: (handle, name) => Reflect.set(handle.record, name, undefined),

  has(handle, name) {
    if (typeof name !== 'string') return name === HANDLE;
    const isOwn = isReserved(name) || name in (extensionOf(handle) ?? {});
    return isOwn || Object.hasOwn(handle.record, name);
  },

  ownKeys: (handle) => handle.readWide(keysOf),

  getOwnPropertyDescriptor(handle, name) {
    if (typeof name !== 'string') return;
    const enumerable = handle.readWide(keysOf).includes(name);
    if (!enumerable && !slotFor(handle.entry.table, name).isRelationship) return;
    const value: unknown = Reflect.get(handle.record, name);
    return { value, enumerable, configurable: true, writable: true };
  },

  // The handle is the proxy's target: nothing from outside may change or freeze it.
  defineProperty: () => false,
  preventExtensions: () => false,
  setPrototypeOf: () => false,
};

function extensionOf(handle: Handle): object | undefined {
  handle.extension ??= handle.entry.table.model.extend?.(handle.record);
  return handle.extension;
}

function keysOf({ entry, layer }: EntryCell): string[] {
  const attributes = [...entry.table.slots.values()].filter(
    (slot) => slot.kind === 'attribute' && valueAt(entry, slot, layer) !== undefined,
  );
  const names = attributes.map((slot) => slot.name).filter((name) => !isReserved(name));
  return ['id', 'type', ...names];
}

function allEdgeLinks({ entry }: EntryCell) {
  const linked = entry.table.relationships.filter((slot) => entry.edge(slot)?.links);
  return Object.fromEntries(linked.map((slot) => [slot.name, entry.edge(slot)?.links]));
}

const ownId = ({ entry }: EntryCell) => entry.id;
const ownMeta = ({ entry }: EntryCell) => entry.meta;
const ownLinks = ({ entry }: EntryCell) => entry.links ?? {};
