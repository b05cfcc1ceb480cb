import { searchOf } from '../page-info';

/**
 * Drupal pins each link to the revision that was read, which the next edit makes stale or
 * forbidden. A read names only the revision that the program asked for, if it asked for one.
 */
export function withAskedRevision(link: string, source = ''): string {
  const url = new URL(link);
  if (!url.searchParams.get('resourceVersion')?.startsWith('id:')) return link;
  const asked = searchOf(source).get('resourceVersion');
  if (asked) url.searchParams.set('resourceVersion', asked);
  else url.searchParams.delete('resourceVersion');
  return url.href;
}
