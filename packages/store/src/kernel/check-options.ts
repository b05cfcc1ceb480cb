import { getOwn, isObject, isPlain, refuse } from '@jsonapi-live/document';
import type { CollectionOptions, WatchOptions } from '../types';
import type { Core } from './core';

// Types stop these mistakes in TypeScript. In JavaScript most would go unnoticed: a read would
// leave without its filter, or a write without its body.

/** The kinds of value that each option takes. Where none are listed, its own module reads it. */
type Kinds = Record<string, readonly string[]>;

const ANY = [] as const;
const TEXT = ['string'];
const NUMBER = ['number'];
const OBJECT = ['object'];
const FUNCTION = ['function'];
const NAMES = ['string', 'list'];

const STORE: Record<keyof CollectionOptions, Kinds[string]> = {
  baseUrl: TEXT,
  resources: ANY,
  keyCase: ANY,
  dialect: OBJECT,
  locale: TEXT,
  scopes: OBJECT,
  fetch: FUNCTION,
  headers: ['object', 'list', 'iterable', 'function'],
  credentials: TEXT,
  middleware: ['list', 'function'],
  auth: FUNCTION,
  retry: ['object', 'boolean'],
  timeout: ['number', 'boolean'],
  generateId: FUNCTION,
  trustedOrigins: ['list'],
  rewriteLink: FUNCTION,
  limits: OBJECT,
  onWarning: FUNCTION,
  nullsOnCreate: ANY,
  locking: ANY,
  gcDelay: NUMBER,
};

const CALL: Kinds = {
  include: NAMES,
  fields: ['object', 'list', 'string'],
  sort: NAMES,
  filter: ANY,
  page: OBJECT,
  params: OBJECT,
  headers: ['object', 'list', 'iterable'],
  signal: ['signal'],
  context: ANY,
  maxAge: NUMBER,
  force: ANY,
  sync: ANY,
  scoped: ANY,
  under: ANY,
  gate: FUNCTION,
  method: TEXT,
  body: ANY,
  meta: OBJECT,
  cascade: ANY,
  replace: ANY,
  optimistic: ANY,
  atomic: ANY,
  concurrency: ANY,
};

const WATCH: Kinds = {
  maxAge: NUMBER,
  pollInterval: ['number', 'boolean'],
  refetchOnFocus: ANY,
  refetchOnReconnect: ANY,
};

/** Refuses an option of a store that is unknown or of the wrong kind. `null` counts as not given. */
export function checkStoreOptions(options: CollectionOptions): CollectionOptions {
  check(options, STORE, refuse);
  const { baseUrl, middleware } = options;
  // A URL parser takes `localhost:` for a scheme.
  if (/^[\w.-]+:\d/.test(`${baseUrl}`))
    refuse('baseUrl needs http:// or https:// before its host.');
  if (typeof middleware === 'function' && middleware.length > 1) {
    refuse('Give "middleware" a list of steps, even for one.');
  }
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== null));
}

/** Refuses an option of a request that is of the wrong kind, and warns of one that is unknown. */
export function checkOptions<Options>(core: Core, options: Options): Options {
  // As in `onClick={record.save}`, which passes an event.
  const isEvent = isObject(options) && 'preventDefault' in options;
  if (options !== undefined && !isEvent) check(options, CALL, (message) => core.warn(message));
  return options;
}

/** Refuses an option of a watch that is of the wrong kind, and warns of one that is unknown. */
export function checkWatchOptions(core: Core, options: WatchOptions = {}): WatchOptions {
  check(options, WATCH, (message) => core.warn(message));
  return options;
}

/** Refuses what a program gave to `caller` in place of a function. */
export function requireFunction(value: unknown, caller: string): void {
  if (typeof value !== 'function') refuse(`${caller}() takes a function.`);
}

function check(options: unknown, known: Kinds, onUnknown: (message: string) => void): void {
  if (!isObject(options)) refuse(`Expected an object of options, but got: ${kindOf(options)}.`);
  for (const [name, value] of Object.entries(options)) {
    if (value == null) continue;
    const kinds = getOwn(known, name);
    if (!kinds) onUnknown(`"${name}" is not an option. Use ${Object.keys(known).join(', ')}.`);
    else if (kinds.length && !kinds.includes(kindOf(value))) {
      refuse(`The option "${name}" takes: ${kinds.join(' or ')}. It got: ${kindOf(value)}.`);
    }
  }
}

function kindOf(value: unknown): string {
  if (value === null) return 'null';
  if (!isObject(value)) return Array.isArray(value) ? 'list' : typeof value;
  // A `Map` or `URLSearchParams` has no members to read, so it would count as empty.
  if (Symbol.iterator in value) return 'iterable';
  return !isPlain(value) && 'aborted' in (value as object) ? 'signal' : 'object';
}
