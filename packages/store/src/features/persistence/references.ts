import {
  create,
  type Entry,
  type Graph,
  ingest,
  LOADED,
  NEW,
  REMOVED,
  remove,
  type Touched,
} from '@jsonapi-live/graph';
import { adopt } from '../../saving/settle';
import type { RowStorage } from './context';
import type { StoredId, StoredReference } from './format';

/**
 * Names entries in rows. A new record goes by its `lid`, in every tab and after every restart; the
 * id that it gets is stored beside it, so that no row which names it has to be rewritten.
 */
export class References {
  readonly #graph: Graph;
  readonly #storage: RowStorage;
  readonly #assignedIds = new Map<string, StoredId>();
  /** The lids that rows name, and that have yet to get an id or be given up. */
  readonly #awaited = new Set<string>();

  constructor(graph: Graph, storage: RowStorage) {
    this.#graph = graph;
    this.#storage = storage;
  }

  to(given: Entry): StoredReference {
    const { table, id, lid, state } = given.current;
    if (state !== NEW && id !== undefined) return { type: table.type, id };
    this.#awaited.add(lid as string);
    return { type: table.type, id, lid };
  }

  /** The entry, unless it is a new one that this tab does not have. */
  find(reference: StoredReference): Entry | undefined {
    const { type, id, lid } = this.resolve(reference);
    const table = this.#graph.table(type);
    if (lid === undefined) return table.entry(id as string);
    if (!this.#assignedIds.has(lid)) this.#awaited.add(lid);
    const known = id === undefined ? undefined : table.find(id);
    return (
      table.byLid.get(lid) ?? (known?.state === LOADED || known?.state === NEW ? known : undefined)
    );
  }

  /** The entry, made if need be, unless it was given up. Call it inside a write. */
  obtain(reference: StoredReference): Entry | undefined {
    const { type, id, lid } = reference;
    if (this.isAbandoned(reference)) return;
    return this.find(reference) ?? create(this.#graph.table(type), lid as string, id);
  }

  isAbandoned({ lid }: StoredReference): boolean {
    const assignedId = this.#assignedIds.get(lid as string);
    return !!assignedId && assignedId.id === undefined;
  }

  /** Whether it names a new record that was given up, or that this tab does not have. */
  isLost(reference: StoredReference): boolean {
    return !!this.resolve(reference).lid && (this.isAbandoned(reference) || !this.find(reference));
  }

  /** Whether this tab knows the record to be deleted. */
  isRemoved(reference: StoredReference): boolean {
    return this.find(reference)?.state === REMOVED;
  }

  /** The same text for every reference to one record. */
  keyOf(reference: StoredReference): string {
    const { type, id, lid } = this.resolve(reference);
    return JSON.stringify(id === undefined ? lid : [type, id]);
  }

  /** The lids among these whose ids another tab may have stored. */
  awaitedLids(references: readonly StoredReference[]): string[] {
    const lids = references.flatMap(({ lid }) => (lid && !this.#assignedIds.has(lid) ? lid : []));
    return [...new Set(lids)];
  }

  /** Stores the ids that new records got in this tab. */
  notice(touched: Touched): void {
    if (!this.#awaited.size) return;
    for (const { lid, id, state, table } of touched.keys()) {
      if (!lid || !this.#awaited.has(lid)) continue;
      if (state === LOADED) this.#decide(lid, table.type, id);
      else if (state === REMOVED) this.#awaited.delete(lid);
    }
  }

  /** Tells every tab that a new record will never be created. Call it inside a write. */
  abandon({ type, lid }: StoredReference): void {
    if (lid && !this.#assignedIds.has(lid)) this.learn(lid, this.#decide(lid, type));
  }

  /** Takes in what became of a new record. Call it inside a write. */
  learn(lid: string, assignedId: StoredId): void {
    const graph = this.#graph;
    const { type, id } = assignedId;
    this.#assignedIds.set(lid, assignedId);
    this.#awaited.delete(lid);
    // The server may have made it a resource of another type.
    for (const table of graph.tables.values()) {
      const entry = table.byLid.get(lid);
      if (entry?.state !== NEW) continue;
      if (id === undefined) remove(entry, graph.now());
      else {
        const newOwner = adopt(entry, graph.table(type), id);
        if (newOwner.state === NEW) ingest(newOwner, { type, id }, newOwner.removedAt);
      }
    }
  }

  reset(): void {
    this.#assignedIds.clear();
    this.#awaited.clear();
  }

  #decide(lid: string, type: string, id?: string): StoredId {
    const assignedId = { type, id, stamp: this.#graph.now() };
    this.#assignedIds.set(lid, assignedId);
    this.#awaited.delete(lid);
    this.#storage.putId(lid, assignedId);
    return assignedId;
  }

  resolve(reference: StoredReference): StoredReference {
    const assignedId = this.#assignedIds.get(reference.lid as string);
    return assignedId?.id === undefined ? reference : { type: assignedId.type, id: assignedId.id };
  }
}
