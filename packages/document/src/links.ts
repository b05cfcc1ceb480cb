import { getOwn } from './values';
import type { Links } from './wire';

/** The address of a named link, in whichever form it came, or `undefined` if there is none. */
export function hrefOf(links: Links | undefined, name: string): string | undefined {
  const link = getOwn(links, name);
  const href = typeof link === 'string' ? link : link?.href;
  return typeof href === 'string' && href ? href : undefined;
}
