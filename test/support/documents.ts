import { Collection } from 'jsonapi-live';
import { autorun } from 'mobx';
import { onTestFinished } from 'vitest';
import { articles, comments, people, tags } from '../../docs/blog';

/** An identifier from "type:id". */
export function ref(key: string, meta?: object) {
  const [type, id] = key.split(':');
  return { type, id, ...(meta && { meta }) };
}

/** A resource. A relationship is "type:id", a list of those, `null`, or a relationship object. */
export function res(key: string, attributes = {}, related = {}, rest = {}) {
  const linkage = (value) => (typeof value === 'string' ? ref(value) : value);
  const relationships = Object.entries(related).map(([name, value]) => {
    if (Array.isArray(value)) return [name, { data: value.map(linkage) }];
    return [name, value && typeof value === 'object' ? value : { data: linkage(value) }];
  });
  return { ...ref(key), attributes, relationships: Object.fromEntries(relationships), ...rest };
}

/** A store with a shorthand for `sync`, which keeps its warnings. */
export function open(options = {}) {
  const warnings: string[] = [];
  const store = new Collection({ onWarning: (text) => warnings.push(text), ...options }).untyped;
  const put = (...resource: Parameters<typeof res>) => store.sync({ data: res(...resource) });
  return { store, put, warnings };
}

/** The same, with the manual's schema. */
export const openBlog = (options = {}) =>
  open({ resources: [people, articles, comments, tags], ...options });

/** What each run of a reaction read, until the test ends. */
export function watch<T>(read: () => T): T[] {
  const seen: T[] = [];
  onTestFinished(autorun(() => void seen.push(read())));
  return seen;
}

export const ids = (records) => records.map((record) => record.id);

export function deepFreeze<T>(value: T): T {
  if (value && typeof value === 'object') Object.values(Object.freeze(value)).forEach(deepFreeze);
  return value;
}

/** The error that a call must throw. */
export function thrownBy(run: () => unknown) {
  try {
    run();
  } catch (error) {
    return error;
  }
  throw new Error('Expected a failure.');
}
