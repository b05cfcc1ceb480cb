const SECRET_NAME =
  /token|secret|passw|signature|credential|session|jwt|key(?![a-z])|auth(?!or(?!iz))|\b(sig|code)=/i;

/** A URL that is safe to print: no user, password, fragment or token-like query value. */
export function redact(url: string): string {
  return url
    .replace(/\/\/[^/?#]*@/, '//***@')
    .replace(/#.*/, '')
    .replace(/([?&][^?&=]*=)[^&]*/g, (pair, name) =>
      SECRET_NAME.test(name) ? `${name}***` : pair,
    );
}

/** Names a request in a message, without its secrets. */
export function describeRequest(method: string, url: string): string {
  return `${method} ${redact(url)}`;
}
