import { isObject, type ResourceObject, readDocument, toList } from '@jsonapi-live/document';
import { about } from './about';
import type { Input } from './read';

/** The resources of a document, read as tolerantly as the store reads them. */
export function resourcesOf({ name, value }: Input) {
  // Wrapped if it is a string, which would be parsed a second time.
  const document = about(name, () => readDocument(typeof value === 'string' ? [value] : value));
  const included: readonly ResourceObject[] = Array.isArray(document.included)
    ? document.included
    : [];
  return { primary: toList(document.data), included };
}

/** The fields in `attributes` or `relationships`, which leaves out @-members. */
export function fieldsOf<T>(fields: Record<string, T> | undefined): [string, T][] {
  return isObject(fields) ? Object.entries(fields).filter(([key]) => key[0] !== '@') : [];
}
