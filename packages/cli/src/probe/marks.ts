import { type ErrorObject, isObject, messageOf, type ResourceObject } from '@jsonapi-live/document';
import { fieldsOf } from '../input/resources';
import { lettersOf } from '../schema/names';
import type { DialectName } from './plan';
import type { Page } from './visitor';

/** The server that some answers look like, by what no other server writes. */
export function markedBy(
  pages: readonly Page[],
  specimens: readonly ResourceObject[],
  refusal: readonly ErrorObject[] = [],
): DialectName | undefined {
  const hasMeta = (group: string, ...keys: string[]) =>
    pages.some(({ document }) => {
      const members = document.meta?.[group];
      const own = isObject(members) ? Object.keys(members) : [];
      const plain = own.map(lettersOf);
      return keys.every((key) => plain.includes(key));
    });
  const says = (pattern: RegExp) =>
    refusal.some((error) => pattern.test(`${error.title} ${messageOf(error)}`));
  const isDrupal = ({ type, attributes }: ResourceObject) =>
    type.includes('--') &&
    fieldsOf(attributes).some(([key]) => key.startsWith('drupal_internal__'));
  const isGraphiti = ({ relationships }: ResourceObject) =>
    fieldsOf(relationships).some(([, relationship]) => relationship?.meta?.included === false);

  if (specimens.some(isDrupal) || says(/Invalid nested filtering/)) return 'drupal';
  if (says(/Filter not allowed/)) return 'jsonapiResources';
  if (says(/Filter parameters? .* not allowed/)) return 'laravel';
  if (says(/invalid filter\[/)) return 'django';
  if (says(/The specified filter is invalid/)) return 'dotnet';
  if (hasMeta('page', 'currentpage', 'perpage', 'lastpage')) return 'laravel';
  if (hasMeta('pagination', 'page', 'pages', 'count')) return 'django';
  if (hasMeta('pagination', 'offset', 'limit', 'count')) return 'django';
  if (specimens.some(isGraphiti)) return 'graphiti';
}

/** Whether a relationship has the `meta` that the npm package jsonapi-server gives every one. */
export function isFromJsonapiServer(meta: Record<string, unknown> | undefined): boolean {
  return meta?.relation === 'primary' || meta?.relation === 'foreign';
}
