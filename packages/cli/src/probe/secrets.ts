import { isObject } from '@jsonapi-live/document';
import { isPublic, type Targets } from './targets';

const PLAIN_HEADER = /^(accept|content-|user-agent$)/;
const CREDENTIAL = /auth|cookie|key|pass|secret|session|sig|token/i;

/**
 * The credentials among the headers and URLs. The command never prints either, but a server may
 * repeat one in a name or a link, and those reach the module.
 */
export class Secrets {
  private readonly texts: string[];

  constructor(headers: Headers, { urls, params }: Targets) {
    const pairs = [
      ...[...headers].filter(([name]) => !PLAIN_HEADER.test(name)),
      ...[...params].filter(([name]) => !isPublic(name)),
    ];
    const addresses = urls.map(({ origin, pathname }) => origin + pathname).join(' ');
    this.texts = pairs
      .flatMap(([name, value]) => partsOf(value).filter((part) => maybeSecret(name, part)))
      .filter((text) => !addresses.includes(text))
      .flatMap((text) => [text, encodeURIComponent(text)]);
  }

  isIn(text: string): boolean {
    return this.texts.some((secret) => text.includes(secret));
  }

  /** A copy of some JSON without the members whose keys hold a secret. */
  withoutKeys<T>(value: T): T {
    if (!this.texts.length) return value;
    if (Array.isArray(value)) return value.map((item) => this.withoutKeys(item)) as T;
    if (!isObject(value)) return value;
    const kept = Object.entries(value).filter(([key]) => !this.isIn(key));
    return Object.fromEntries(kept.map(([key, member]) => [key, this.withoutKeys(member)])) as T;
  }
}

/** A value, and the pieces of it that a server may repeat alone: a token, a cookie, a password. */
function partsOf(value: string): string[] {
  const basic = /^basic (.+)/i.exec(value)?.[1];
  const password = basic && Buffer.from(basic, 'base64').toString().replace(/^.*?:/, '');
  const pieces = value.replace(/^\w+ +|[\w-]+=(?=[^=])/g, ' ').split(/[\s;,"]+/);
  return [value, ...pieces, password ?? ''];
}

/** A short plain word is likelier to be a name in the API by chance than to be repeated from here. */
function maybeSecret(name: string, text: string): boolean {
  if (/^[a-z]+$/i.test(text)) return text.length >= (CREDENTIAL.test(name) ? 10 : 16);
  return text.length >= (CREDENTIAL.test(name) ? 4 : 8);
}
