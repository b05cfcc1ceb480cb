import { getOwn, type Identifier, refuse, toId } from '@jsonapi-live/document';
import { cellOf, clear, EDITED, type EntryCell, evict, NEW, remove } from '@jsonapi-live/graph';
import { type StoreChange, toChangeSet } from './change-sets';
import { Core, enlist, INTERNALS } from './core';
import { type DehydratedState, dehydrate, hydrate } from './dehydrate';
import { gc } from './gc';
import type {
  AnyRecord,
  RequestOptions,
  SaveAllOptions,
  StoreEvents,
  StoreOptions,
  SyncOptions,
  WriteOptions,
} from './options';
import { request } from './reading/endpoints';
import { Query } from './reading/query';
import { afterWrite } from './reading/read';
import { addRecord } from './records/add';
import { reinterpret } from './records/assign';
import { describe, recordOf, recordsOf, requireHandle } from './records/handle';
import { hasUnsavedWork } from './records/status';
import { traps } from './records/traps';
import { removeEntry } from './saving/remove';
import { saveAll } from './saving/save-all';
import { absorbRemoval, sync } from './sync';

/** A store of records. Each method hands over to the module that does the work. */
export class Collection {
  readonly #core: Core;
  /** The records of each list that a table has given. */
  readonly #lists = new WeakMap<object, AnyRecord[]>();

  constructor(options: StoreOptions = {}) {
    this.#core = new Core(options, { traps, reinterpret });
  }

  get [INTERNALS](): Core {
    return this.#core;
  }

  /** Vue must not wrap a store: it is reactive as it is, and its private fields allow no proxy. */
  get __v_skip(): boolean {
    return true;
  }

  get untyped(): this {
    return this;
  }

  sync(document: unknown, options?: SyncOptions) {
    return sync(this.#core, document, options);
  }

  find(type: string, id: unknown): AnyRecord | undefined {
    const { graph } = this.#core;
    if (id == null) return;
    const table = graph.table(type);
    // A reader needs an entry to be woken through, even if the resource is yet to arrive.
    const entry = graph.isTracking ? table.entry(toId(id)) : table.byId.get(toId(id));
    return entry && cellOf(entry, EDITED, graph.existence, found).get();
  }

  findAll(type: string): AnyRecord[] {
    const entries = this.#core.graph.table(type).list.get();
    const records = this.#lists.get(entries) ?? recordsOf(entries);
    this.#lists.set(entries, records);
    return records;
  }

  add(type: string, fields?: AnyRecord): AnyRecord {
    return addRecord(this.#core, type, fields);
  }

  async fetch(type: string, id: unknown, options?: RequestOptions) {
    return this.query(type).byId(id).fetch(options);
  }

  async fetchMany(type: string, options?: RequestOptions) {
    return this.query(type, options).fetch();
  }

  request(url: string, options?: RequestOptions) {
    return request(this.#core, url, options);
  }

  query(type: string, options: RequestOptions = {}): Query {
    const core = this.#core;
    const query = new Query(core, { type });
    const scope = options.scoped !== false && getOwn(core.options.scopes, type);
    return (scope ? query.apply(scope as never) : query)[INTERNALS].with(options);
  }

  async destroy(type: string, id: unknown, options?: WriteOptions): Promise<void> {
    return removeEntry(this.#core.graph.table(type).entry(toId(id)), options);
  }

  syncRemoval(identifier: Identifier): void {
    const core = this.#core;
    if (typeof identifier?.type !== 'string') refuse('syncRemoval() takes { type, id }.');
    absorbRemoval(core, core.graph.table(identifier.type).entry(toId(identifier.id)));
    afterWrite(core, [identifier.type]);
  }

  evict(record: unknown, options?: { force?: boolean }): void {
    const { graph } = this.#core;
    const { entry } = requireHandle(record, this.#core);
    if (!entry.exists) return;
    if (hasUnsavedWork(entry) && !options?.force) {
      refuse(`${describe(entry)} has unsaved edits. Save them, or evict it with { force: true }.`);
    }
    graph.write(() => (entry.state === NEW ? remove(entry, graph.now()) : evict(entry)), 'server');
  }

  retain(records: unknown): () => void {
    const handles = [records].flat().map((record) => requireHandle(record, this.#core));
    return enlist(this.#core.roots, () => handles.map((handle) => handle.entry));
  }

  gc(): number {
    return gc(this.#core);
  }

  reset(): void {
    const core = this.#core;
    const { graph } = core;
    core.resetAt = graph.now();
    core.flights.clear();
    core.results.byKey.clear();
    for (const controller of core.requests) controller.abort();
    graph.batch(() => {
      graph.write(() => clear(graph), 'server');
      core.emit('reset', {});
    });
  }

  saveAll(records?: readonly unknown[], options?: SaveAllOptions) {
    return saveAll(this.#core, records, options);
  }

  batch<T>(run: () => T): T {
    return this.#core.graph.batch(run);
  }

  subscribe(listener: (changes: StoreChange[]) => void): () => void {
    return enlist(this.#core.graph.subscribers, (changes) => {
      const changeSet = toChangeSet(changes);
      if (changeSet.length) listener(changeSet);
    });
  }

  on<Name extends keyof StoreEvents>(name: Name, listener: (event: StoreEvents[Name]) => void) {
    return this.#core.on(name, listener);
  }

  invalidate(type?: string): void {
    this.#core.flights.clear();
    this.#core.results.invalidate(type);
  }

  dehydrate(): DehydratedState {
    return dehydrate(this.#core);
  }

  hydrate(state: DehydratedState): void {
    hydrate(this.#core, state);
  }
}

function found({ entry }: EntryCell): AnyRecord | undefined {
  return entry.exists && !entry.layer ? recordOf(entry) : undefined;
}
