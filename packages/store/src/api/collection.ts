import { getOwn, type Meta, refuse, toId } from '@jsonapi-live/document';
import { cellOf, EDITED, type EntryCell } from '@jsonapi-live/graph';
import type { Schema, TypeName, Unchecked } from '@jsonapi-live/schema';
import { type DehydratedState, dehydrate, hydrate } from '../features/hydration/dehydrate';
import { reset } from '../features/reset';
import { request } from '../fetching/endpoints';
import { afterWrite } from '../fetching/invalidation';
import { resultsOf } from '../fetching/results';
import { stopSharing } from '../fetching/sharing';
import { evictRecord } from '../ingest/forgetting';
import { gc } from '../ingest/gc';
import { absorbRemoval, sync } from '../ingest/sync';
import { checkOptions, checkStoreOptions, requireFunction } from '../kernel/check-options';
import { Core, INTERNALS } from '../kernel/core';
import { recordOf, requireHandle } from '../kernel/handle';
import type * as Untyped from '../kernel/options';
import { register } from '../kernel/register';
import { type Copies, stableCopy } from '../kernel/stable-copy';
import { Unwrapped } from '../kernel/vue-mark';
import { addRecord } from '../model/add';
import { reinterpret } from '../model/assign';
import { toChangeSet } from '../model/change-sets';
import { removeEntry } from '../saving/remove';
import { saveAll } from '../saving/save-all';
import type {
  AnyRecord,
  CallOptions,
  ChangeSet,
  CollectionEvents,
  CollectionOptions,
  DocumentResponse,
  Given,
  Id,
  LiveRecord,
  Loaded,
  NewRecordInput,
  QueryFrom,
  ReadOptions,
  RemoveOptions,
  SaveAllOptions,
  SaveOutcome,
  Synced,
  SyncOptions,
} from '../types';
import { Query as UntypedQuery } from './query';
import { traps } from './traps';

const EVENTS = ['request', 'response', 'retry', 'saved', 'removed', 'reset'];

/**
 * A store of live records, one for each type and id. Its types are inferred from `resources`;
 * with none, every field is allowed.
 */
export class Collection<const in out S extends Schema = Unchecked> extends Unwrapped {
  // A front desk: each method hands over to the module that does the work. Those modules know no
  // schema's types, so this is where their results are cast to the inferred ones.

  /** For inference only: absent at run time. */
  declare readonly '~schema': S;
  readonly #core: Core;
  readonly #copies: Copies = new WeakMap();

  constructor(options: CollectionOptions<S> = {}) {
    super();
    this.#core = new Core(checkStoreOptions(options as CollectionOptions), {
      traps,
      reinterpret,
    });
  }

  /** @internal */
  get [INTERNALS](): Core {
    return this.#core;
  }

  /** The same store with the schemaless types, for what the schema leaves out. */
  get untyped(): Collection {
    return this;
  }

  /** Ingests a document, as an object, JSON text or bytes, and returns its primary data. */
  sync<const Document>(document: Document, options?: SyncOptions<S>): Synced<S, Document> {
    return sync(this.#core, document, options ?? {}) as never;
  }

  /** A loaded record. Reactive; sends nothing. */
  find<Type extends TypeName<S>>(
    type: Type,
    id: Id | null | undefined,
  ): LiveRecord<S, Type> | undefined {
    const { graph } = this.#core;
    if (id == null) return;
    const table = graph.table(type);
    // A reader needs an entry to be woken through, even if the resource is yet to arrive.
    const entry = graph.isTracking ? table.entry(toId(id)) : table.byId.get(toId(id));
    return (entry && cellOf(entry, EDITED, graph.existence, found).get()) as never;
  }

  /** The loaded records of a type, in order of arrival. Reactive; sends nothing. */
  findAll<Type extends TypeName<S>>(type: Type): LiveRecord<S, Type>[] {
    return stableCopy(this.#copies, this.#core.graph.table(type).list.get(), recordOf) as never;
  }

  /** A new, unsaved record. */
  add<Type extends TypeName<S>>(
    type: Type,
    fields?: NoInfer<NewRecordInput<S, Type>>,
  ): LiveRecord<S, Type> {
    return addRecord(this.#core, type, fields as never) as never;
  }

  /** Fetches one resource. */
  async fetch<Type extends TypeName<S>, ResponseMeta = Meta, const Options = unknown>(
    type: Type,
    id: Id,
    options?: Given<Options, ReadOptions<S, Type, Options>>,
  ): Promise<DocumentResponse<Loaded<S, Type, Options>, ResponseMeta>> {
    const { scoped } = (options ?? {}) as Untyped.RequestOptions;
    return this.#query(type, { scoped })
      .byId(id)
      .fetch(options as never) as never;
  }

  /** Fetches one page of resources. */
  async fetchMany<Type extends TypeName<S>, ResponseMeta = Meta, const Options = unknown>(
    type: Type,
    options?: Given<Options, ReadOptions<S, Type, Options>>,
  ): Promise<DocumentResponse<Loaded<S, Type, Options>[], ResponseMeta>> {
    return this.#query(type, options as never).fetch() as never;
  }

  /** Calls any endpoint, through the same pipeline. A path is taken as below `baseUrl`. */
  request<Data = Unchecked, ResponseMeta = Meta>(
    url: string,
    options?: CallOptions,
  ): Promise<DocumentResponse<Data, ResponseMeta>> {
    return request(this.#core, url, options as never) as never;
  }

  /** Starts a query, with the type's default scope. */
  query<Type extends TypeName<S>, const Options = unknown>(
    type: Type,
    options?: Given<Options, ReadOptions<S, Type, Options>>,
  ): QueryFrom<S, Type, Options> {
    return this.#query(type, options as never) as never;
  }

  /** Deletes a resource on the server, loaded or not. */
  async destroy(type: TypeName<S>, id: Id, options?: RemoveOptions): Promise<void> {
    checkOptions(this.#core, options);
    return removeEntry(this.#core.graph.table(type).entry(toId(id)), options as never);
  }

  /** Tells the store that a resource was deleted elsewhere. */
  syncRemoval(identifier: { readonly type: string; readonly id: Id }): void {
    const core = this.#core;
    if (typeof identifier?.type !== 'string') refuse('syncRemoval() takes { type, id }.');
    absorbRemoval(core, core.graph.table(identifier.type).entry(toId(identifier.id)));
    afterWrite(core, [identifier.type]);
  }

  /** Forgets a record; references to it keep its id. One with unsaved edits needs `force`. */
  evict(record: AnyRecord, options?: { force?: boolean }): void {
    evictRecord(this.#core, record, options?.force);
  }

  /** Keeps records, and what they point at, safe from `gc` until the returned function is called. */
  retain(records: AnyRecord | readonly AnyRecord[]): () => void {
    const handles = [records].flat().map((record) => requireHandle(record, this.#core));
    return register(this.#core.roots, () => handles.map((handle) => handle.entry));
  }

  /** Forgets the records that nothing uses, and returns how many. */
  gc(): number {
    return gc(this.#core);
  }

  /** Forgets everything, unsaved edits too, and aborts what is in flight. */
  reset(): void {
    reset(this.#core);
  }

  /** Saves these records, or everything unsaved. A record's failure is its outcome, not a throw. */
  async saveAll(
    records?: readonly AnyRecord[],
    options?: SaveAllOptions,
  ): Promise<SaveOutcome<S>[]> {
    return saveAll(this.#core, records, checkOptions(this.#core, options) as never) as never;
  }

  /** Runs a function as one transaction: readers and subscribers hear of it once, when it ends. */
  batch<T>(run: () => T): T {
    requireFunction(run, 'batch');
    return this.#core.graph.batch(run);
  }

  /** Calls the listener with the change set of each transaction. Returns a disposer. */
  subscribe(listener: (changes: ChangeSet<S>) => void): () => void {
    requireFunction(listener, 'subscribe');
    return register(this.#core.graph.subscribers, (changes) => {
      const changeSet = toChangeSet(changes);
      if (changeSet.length) listener(changeSet as never);
    });
  }

  /** Calls the listener at each event of one name. Returns a disposer. */
  on<Name extends keyof CollectionEvents>(
    name: Name,
    listener: (event: CollectionEvents<S>[Name]) => void,
  ): () => void {
    if (!EVENTS.includes(name)) refuse(`"${name}" is not an event. Use ${EVENTS.join(', ')}.`);
    requireFunction(listener, 'on');
    return this.#core.on(name, listener as never);
  }

  /** Marks the cached results of a type, or all of them, as stale. Watched ones reload. */
  invalidate(type?: TypeName<S>): void {
    if (type !== undefined && typeof type !== 'string') refuse('invalidate() takes a type.');
    stopSharing(this.#core);
    resultsOf(this.#core).invalidate(type);
  }

  /** The server data and query results in the store, as JSON-safe state for `hydrate`. */
  dehydrate(): DehydratedState {
    return dehydrate(this.#core);
  }

  /** Takes in another store's state, wherever this one has nothing newer. */
  hydrate(state: DehydratedState): void {
    hydrate(this.#core, state);
  }

  #query(type: string, options: Untyped.RequestOptions = {}): UntypedQuery {
    const core = this.#core;
    const query = new UntypedQuery(core, { type });
    const scope = options?.scoped !== false && getOwn(core.options.scopes, type);
    return (scope ? query.apply(scope as never) : query)[INTERNALS].with(options);
  }
}

function found({ entry }: EntryCell): unknown {
  return entry.exists && !entry.layer ? recordOf(entry) : undefined;
}
