const SIGNATURES: [RegExp, string][] = [
  [/^1f8b/, 'This is compressed with gzip. Unpack it first.'],
  [/^504b0304/, 'This is a zip archive or an office file. Give the JSON itself.'],
  [/^(fffe0000|0000feff|..000000|000000)/, 'This is UTF-32 or binary. Save it as UTF-8.'],
];

const WHOLE_TEXT: [RegExp, string][] = [
  [/^\s*$/, 'This is empty.'],
  [/^\s*</, 'This looks like HTML or XML, not JSON.'],
  [/^\s*```/, 'This is inside a Markdown code fence. Remove the lines of backticks.'],
  [/^HTTP\//, 'This starts with HTTP headers. Give the body alone (curl without -i).'],
  [/^\{\\rtf/, 'This is rich text. Save it as plain text.'],
];

/** By what stands where the parser stopped. */
const AT_FAULT: [RegExp, string][] = [
  [/^\s*$/, 'the text ends too early. Was it cut off?'],
  [/^(\/[/*]|#)/, 'JSON has no comments.'],
  [/^['‘’“”„]/, 'JSON needs straight double quotes.'],
  [/^(NaN|Infinity|undefined|None|True|False)\b/, 'JSON has only numbers, true, false and null.'],
  [/^[\t\r\n]/, 'a line break or tab inside a string must be escaped, or a quote is missing.'],
];

/** Why bytes are not text, where more can be said than that they are not. */
export function explainEncoding(bytes: Uint8Array): string | undefined {
  const signature = firstMatch(SIGNATURES, Buffer.from(bytes.subarray(0, 4)).toString('hex'));
  if (signature || bytes.includes(0)) return signature;
  const text = Buffer.from(bytes).toString();
  const place = placeOf(text, text.indexOf('\ufffd'));
  return `The text at ${place} is not UTF-8. It may be in a legacy code page: save it as UTF-8.`;
}

/** Why a text is not JSON. Quotes none of it, since it may hold a secret. */
export function explainJson(text: string): string {
  const whole = firstMatch(WHOLE_TEXT, text);
  if (whole) return whole;
  const position = faultPosition(text);
  return `This is not valid JSON at ${placeOf(text, position)}: ${causeAt(text, position)}`;
}

/** Why a text is not YAML. The parser blames a space that only looks like one on something else. */
export function explainYaml(text: string, error: Error): string {
  const space = /(^ *-?|:)(?! )\p{Zs}/mu.exec(text);
  const hint = space
    ? ` There is a no-break or other special space at ${placeOf(text, space.index + space[0].length - 1)}.`
    : '';
  return `This is neither JSON nor valid YAML: ${error.message.split(/:?\n/)[0]}.${hint}`;
}

function causeAt(text: string, position: number): string {
  const before = text.slice(0, position);
  const rest = text.slice(position);
  const known = firstMatch(AT_FAULT, rest);
  if (known) return known;
  if (/^[\p{C}\p{Z}]/u.test(rest) && rest[0] !== ' ') {
    const code = rest.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0');
    return `remove the invisible character U+${code}.`;
  }
  if (!syntaxError(before)) return 'more follows the document. Keep one document in each file.';
  if (/^[\]}]/.test(rest) && before.trimEnd().endsWith(',')) return 'remove the trailing comma.';
  if (before.endsWith('\\')) return 'a backslash inside a string must be doubled.';
  return 'check the quotes, commas and brackets here.';
}

/** The engine gives no position for some faults. There, find the shortest start that has one. */
function faultPosition(text: string): number {
  const stated = statedPosition(text);
  if (stated !== undefined) return stated;
  let [good, bad] = [0, text.length];
  while (bad - good > 1) {
    const middle = (good + bad) >>> 1;
    if (statedPosition(text.slice(0, middle)) === middle) good = middle;
    else bad = middle;
  }
  return good;
}

function statedPosition(text: string): number | undefined {
  const message = syntaxError(text);
  if (!message || message.startsWith('Unexpected end')) return text.length;
  const position = /at position (\d+)( \(line.*\))?$/.exec(message)?.[1];
  return position === undefined ? undefined : Number(position);
}

function syntaxError(text: string): string | undefined {
  try {
    JSON.parse(text);
  } catch (error) {
    return (error as Error).message;
  }
}

function placeOf(text: string, position: number): string {
  const before = text.slice(0, position);
  // Counted, since a list of millions of lines would not fit a small heap.
  const lineEnd = /\r\n?|\n/g;
  let [line, start] = [1, 0];
  for (; lineEnd.test(before); line++) start = lineEnd.lastIndex;
  return `line ${line}, column ${before.length - start + 1}`;
}

function firstMatch(table: [RegExp, string][], text: string): string | undefined {
  return table.find(([pattern]) => pattern.test(text))?.[1];
}
