import { refuse } from '@jsonapi-live/document';
import { redact } from './redact';
import type { ClientOptions } from './types';

/** Makes a URL absolute, as `fetch` would on this page. */
export function toUrl(href: string, base?: string | URL): URL {
  try {
    return new URL(href, base ?? globalThis.document?.baseURI ?? globalThis.location?.href);
  } catch {
    return refuse(`"${redact(href)}" is not an absolute URL. Check baseUrl.`, 'link');
  }
}

/** Whether a URL is on one of the API's origins or a trusted one. */
export function isTrusted(options: ClientOptions, { protocol, host }: URL): boolean {
  return [...options.origins, ...(options.trustedOrigins ?? [])].some((origin) => {
    // Not `origin`, which is "null" for every custom scheme and borrowed by `blob:` URLs.
    const trusted = toUrl(origin);
    return trusted.protocol === protocol && trusted.host === host;
  });
}

/** Turns a link from the server into a URL that is safe to follow. */
export function resolveLink(options: ClientOptions, href: string, base?: string): string {
  const root = toUrl(base ?? (options.origins[0] ?? '').replace(/\/?$/, '/'));
  const url = toUrl(options.rewriteLink?.(href) ?? href, root);
  // Servers behind a TLS proxy often write http: links to themselves.
  for (const candidate of [url, toUrl(url.href.replace(/^http:/, 'https:'))]) {
    if (isTrusted(options, candidate)) return candidate.href;
  }
  return refuse(
    `The link ${redact(url.href)} leaves the API. Add its origin to trustedOrigins, or correct it with rewriteLink.`,
    'link',
  );
}

/** The last step of a URL's path, as it is written there. */
export function lastStep(url: string): string {
  return url.replace(/\/*([?#].*)?$/, '').replace(/.*\//, '');
}
