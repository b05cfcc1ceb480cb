import { type Identifier, refuse, toList } from '@jsonapi-live/document';
import type { FieldsOf, Schema, TypeName } from '@jsonapi-live/schema';
import {
  type Api,
  type ApiOptions,
  createApi,
  type Id,
  idOf,
  type ServedType,
  type Source,
  typeOf,
  type ValuesOf,
} from '@jsonapi-live/server';
import type { SeedRow } from '../seed-row';
import { Database, type Stored } from './database';
import type { Exchange } from './exchange';
import { Handler } from './handler';
import { Jobs } from './jobs';
import { Network, type RequestMatch } from './network';
import type { Behaviour } from './options';
import { copy, putRows, toRow } from './rows';

const DEFAULT_ORIGIN = 'https://api.example.com';

/** What a memory server holds, and how it answers. `clientIds` and `atomic` are on by default. */
export interface MemoryServerOptions<S extends Schema> extends ApiOptions<S>, Behaviour {
  /** The rows that it starts with, by type. One side of a relationship is enough. */
  data?: NoInfer<{ readonly [Type in TypeName<S>]?: readonly SeedRow<S, Type>[] }>;
}

/** A copy of a stored resource: decoded attributes, and identifiers for its relationships. */
export type StoredRow<S extends Schema, Type> = { type: Type; id: string } & ValuesOf<
  FieldsOf<S, Type>
>;

/** A JSON:API server in memory, with a network that a test controls. */
export interface MemoryServer<S extends Schema = Schema> {
  /** Goes into a `Collection`, or anywhere else that takes a `fetch`. */
  readonly fetch: (input: RequestInfo | URL, init?: RequestInit) => Promise<Response>;
  /** The `baseUrl` option, else `https://api.example.com`. With neither, any origin is served. */
  readonly baseUrl: string;
  /** Every request so far, in the order sent. Empty it with `length = 0`. */
  readonly requests: Exchange[];
  /** The requests that are held: neither answered, dropped nor aborted. */
  readonly pending: readonly Exchange[];
  /** Holds the next request that matches, before it is handled, and gives it when it arrives. */
  hold(match?: RequestMatch): Promise<Exchange>;
  /** Holds every request from now on. */
  pause(): void;
  /** Stops holding, and releases what is pending in order. */
  resume(): void;
  find<Type extends TypeName<S>>(type: Type, id: Id): StoredRow<S, Type> | undefined;
  findAll<Type extends TypeName<S>>(type: Type): StoredRow<S, Type>[];
  /** Adds a resource with no request, as another client might have. */
  add<Type extends TypeName<S>>(type: Type, row?: SeedRow<S, Type>): StoredRow<S, Type>;
  /** Changes the fields given, with no request. */
  update<Type extends TypeName<S>>(
    type: Type,
    id: Id,
    values: SeedRow<S, Type>,
  ): StoredRow<S, Type>;
  /** Removes a resource and every reference to it, with no request. */
  remove(type: TypeName<S>, id: Id): void;
}

/** Starts a JSON:API server that lives in memory and is reached through its `fetch`. */
export function createMemoryServer<const S extends Schema>(
  options: MemoryServerOptions<S>,
): MemoryServer<S> {
  const { baseUrl = '/', clientIds = true, atomic = true } = options ?? {};
  const api: Api = createApi({ ...options, baseUrl, clientIds, atomic });
  const database = new Database(api);
  if (!URL.canParse(baseUrl, DEFAULT_ORIGIN)) refuse('baseUrl is neither a URL nor a path.');
  const root = new URL(baseUrl, DEFAULT_ORIGIN).href.replace(/\/$/, '');
  const handler = new Handler(database, options, new Jobs(new URL(`${root}/`).pathname));
  const network = new Network(handler, `${root}/`, api.limits);

  const put = (rows: [Source, ServedType][]) => database.transact(() => putRows(database, rows));
  const putOne = (type: string, row: Source) =>
    show(put([[row, typeOf(api, type)]]).get(row) as Stored);
  const find = (type: string, id: Id) => database.find(typeOf(api, type).type, idOf(id, type));
  const existing = (type: string, id: Id) =>
    find(type, id) ?? refuse(`The server has no ${type} ${id}.`);
  const show = (stored: Stored): Identifier => copy(toRow(stored));

  put(
    Object.entries(options.data ?? {}).flatMap(([type, rows]) => {
      const served = typeOf(api, type);
      return toList(rows as Source[]).map((row): [Source, ServedType] => [row, served]);
    }),
  );

  const server: MemoryServer = {
    fetch: (input, init) => network.fetch(input, init),
    baseUrl: root,
    requests: network.requests,
    get pending() {
      return [...network.pending];
    },
    hold: (match) => network.hold(match),
    pause() {
      network.isPaused = true;
    },
    resume() {
      network.isPaused = false;
      for (const exchange of server.pending) exchange.release();
    },
    find(type, id) {
      const stored = find(type, id);
      return stored && (show(stored) as never);
    },
    findAll: (type) => database.findAll(typeOf(api, type).type).map(show) as never,
    add(type, row) {
      const { id } = (row ?? {}) as { id?: Id };
      if (id !== undefined && find(type, id)) refuse(`The server has ${type} ${id} already.`);
      return putOne(type, (row ?? {}) as Source) as never;
    },
    update: (type, id, values) => putOne(type, { ...values, id: existing(type, id).id }) as never,
    remove: (type, id) => database.transact(() => database.remove(existing(type, id))),
  };
  return server as MemoryServer<S>;
}
