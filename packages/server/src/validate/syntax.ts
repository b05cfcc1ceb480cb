/** A form that a string must have, and how a message names it. */
export interface Syntax {
  expected: string;
  test(text: string): boolean;
}

export const TEXT: Syntax = { expected: 'a string', test: () => true };

export const NAME: Syntax = {
  expected: 'a legal name: use letters and digits, with "-", "_" or spaces only between them',
  test: (text) => !!text && !/[^\w \u0080-\uffff-]|^[_ -]|[_ -]$/.test(text),
};

export const URI_REFERENCE: Syntax = {
  expected: 'a URI reference: percent-encode spaces and other special characters',
  // Square brackets pass, since the specification's own examples leave `page[size]` unencoded.
  test: (text) =>
    !/[^\w.~:/?#[\]@!$&'()*+,;=%-]|%(?![\da-f]{2})|#[^#]*#/i.test(text) &&
    (hasScheme(text) || !/^[^/?#]*:/.test(text)),
};

export const URI: Syntax = {
  expected: 'an absolute URI, with special characters percent-encoded',
  test: (text) => hasScheme(text) && URI_REFERENCE.test(text),
};

export const POINTER: Syntax = {
  expected: 'a JSON pointer, such as "/data/id"',
  test: (text) => !/^[^/]|~(?![01])/.test(text),
};

export const STATUS: Syntax = {
  expected: 'an HTTP status code in a string, such as "404"',
  test: (text) => /^[1-5]\d\d$/.test(text),
};

export const RELATION_TYPE: Syntax = {
  expected: 'a link relation type: a word such as "next", or a URI',
  test: (text) => /^[a-z][a-z\d.-]*$/i.test(text) || URI.test(text),
};

export const MEDIA_TYPE_NAME: Syntax = {
  expected: 'a media type, such as "text/html"',
  test: (text) => /^[\w!#$&^.+-]+\/[\w!#$&^.+-]+\s*(;|$)/.test(text),
};

export const LANGUAGE_TAG: Syntax = {
  expected: 'a language tag, such as "en-GB"',
  // `Intl` refuses tags that RFC 5646 allows, such as "zh-yue" and "x-private".
  test: (text) => /^([a-z]{2,8}|[xi](?=-))(-[a-z\d]{1,8}){0,40}$/i.test(text),
};

function hasScheme(text: string): boolean {
  return /^[a-z][a-z\d+.-]*:/i.test(text);
}
