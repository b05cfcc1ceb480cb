import { textOf } from '@jsonapi-live/document';
import { verdictOf } from './verdict';

/** Whether `fetch` failed before it had a connection. Browsers do not tell; Node does. */
export function neverConnected(error: unknown): boolean {
  const code = (error as { cause?: { code?: string } } | undefined)?.cause?.code;
  return /REFUSED|NOTFOUND|EAI_AGAIN|CONNECT_TIMEOUT/.test(`${code}`);
}

/**
 * Whether a program's own function, such as the one that gets a token, failed for want of a network.
 * `fetch` rejects with a `TypeError` in each platform's own words, so a bug is told apart by its.
 */
export function isUnreachable(error: unknown): boolean {
  if (verdictOf(error).retry === 'later') return true;
  const text = textOf(error);
  return /^TypeError|network|timeout/i.test(text) && !/ is not |cannot |undefined|null/i.test(text);
}
