import { isObject, isPlain } from '@jsonapi-live/document';

// What counts as a secret. There are two lists of names, since a wrong guess costs differently.
// Hiding a harmless parameter costs little, so that list is wide: `key`, `session`, `code`. A field
// that is taken for a secret is not stored, and apps have fields such as `sortKey` and `session`.
// The command line needs neither list: it is told the credentials, and looks for their values.

const SECRET_PARAMETER =
  /token|secret|passw|signature|credential|session|jwt|key(?![a-z])|auth(?!or(?!iz))|\b(sig|code)=/i;
const SECRET_FIELD =
  /password|(passphrase|secret|token|jwt|credentials?|authorization|(api|access|secret|private)[-_]?key)$/i;

/** A URL that is safe to print: no user, password, fragment or token-like query value. */
export function redact(url: string): string {
  return url
    .replace(/\/\/[^/?#]*@/, '//***@')
    .replace(/#.*/, '')
    .replace(/([?&][^?&=]*=)[^&]*/g, (pair, name) =>
      SECRET_PARAMETER.test(name) ? `${name}***` : pair,
    );
}

/** Names a request in a message, without its secrets. */
export function describeRequest(method: string, url: string): string {
  return `${method} ${redact(url)}`;
}

/** Whether a URL has a user, a password or a token-like parameter. A fragment does not count. */
export function holdsSecret(url: string): boolean {
  return /[?@]/.test(url) && redact(url).includes('***');
}

/** Whether an attribute, or a member of `meta`, is named like a credential. */
export function isSecretField(name: string): boolean {
  return SECRET_FIELD.test(name);
}

/** Free-form data without the members that are named like credentials, or are URLs that hold one. */
export function withoutSecrets<T>(value: T): T {
  if (Array.isArray(value)) return value.map(withoutSecrets) as T;
  if (!isPlain(value)) return value;
  const members = Object.entries(value).filter(([key, member]) => {
    const url = isObject(member) ? member.href : member;
    return !isSecretField(key) && !(typeof url === 'string' && holdsSecret(url));
  });
  return Object.fromEntries(members.map(([key, member]) => [key, withoutSecrets(member)])) as T;
}
