import type { Field, Kind } from './model';

/** Titles of scenarios, or patterns for them, listed under the reason that holds for them. */
export type Limits = Record<string, (string | RegExp)[]>;

/** A server to run the suite on. A module that `npm run contract` is given exports one as its default. */
export interface Target {
  /** What the report calls it. */
  name: string;
  /** The store's options: `baseUrl` and `dialect`, and any of `headers`, `keyCase` and `fetch`. */
  options: {
    baseUrl: string;
    dialect?: object;
    headers?: Record<string, string>;
    keyCase?: string;
    fetch?: typeof fetch;
  };
  /** The server's types, where they are not `articles`, `people`, `comments` and `tags`. */
  types?: Partial<Record<Kind, string>>;
  /** Its fields as a store names them, where they differ from the model's. `null` if it has none. */
  fields?: Partial<Record<Field, string | null>>;
  /** A number of records that does not fit on the server's default page. */
  longList?: number;
  /** What the server says of an empty title. */
  emptyTitle?: RegExp;
  /** The filters that it takes. Every other must then be refused. Without this list, any may be. */
  filters?: (string | RegExp)[];
  /** Scenarios that must end in an error, from the store or the server. */
  refuses?: Limits;
  /** Scenarios whose outcome must be wrong, because of something that no client can help. */
  differs?: Limits;
  /** Puts a tag out of the suite's sight, as a server's permissions may. Resolves to its undoing. */
  hideTag?(id: string): Promise<() => Promise<unknown>>;
}
