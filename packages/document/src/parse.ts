import { DocumentError } from './errors';
import { DEFAULT_LIMITS, type Limits, limitError } from './limits';
import { isAffordable, type ListsResources, SMALL_LENGTH, scanLimits } from './scan';

/** What text that is not JSON may be instead. */
const CAUSES = [
  [/^\s*$/, 'it is empty'],
  [/^\s*</, 'it looks like HTML'],
  [/^.{0,3}\0/, 'it looks like UTF-16 read as UTF-8. Pass its bytes'],
] as const;

/** Decodes UTF-8 or UTF-16, told apart by a byte-order mark or by JSON's ASCII first character. */
export function decodeText(bytes: Uint8Array, charset = 'utf-8'): string {
  const [first, second] = bytes;
  let encoding = charset;
  if (first === 0xef) encoding = 'utf-8';
  else if ((first === 0xff && second === 0xfe) || (first && second === 0)) encoding = 'utf-16le';
  else if ((first === 0xfe && second === 0xff) || (first === 0 && second)) encoding = 'utf-16be';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new DocumentError(`The document is not valid ${encoding}. Send or save it as UTF-8.`);
  }
}

/**
 * Parses JSON text or bytes. Anything else is taken as parsed already. Depth and resources are
 * checked only where parsing could exhaust the heap, so the caller still checks the value. A server
 * passes `listsResources`, and has all but short texts scanned.
 */
export function parseJson(
  input: unknown,
  limits: Limits = DEFAULT_LIMITS,
  listsResources?: ListsResources,
): unknown {
  let text = input;
  if (input instanceof ArrayBuffer) text = new Uint8Array(input);
  if (ArrayBuffer.isView(text)) {
    if (text.byteLength > limits.bytes) throw limitError(limits, 'bytes');
    text = decodeText(new Uint8Array(text.buffer, text.byteOffset, text.byteLength));
  } else if (typeof text === 'string' && text.length > limits.bytes) {
    throw limitError(limits, 'bytes');
  }
  if (typeof text !== 'string') return input;
  const needsScan = listsResources ? text.length > SMALL_LENGTH : !isAffordable(text);
  if (needsScan) scanLimits(text, limits, listsResources);
  try {
    return JSON.parse(text[0] === '\ufeff' ? text.slice(1) : text);
  } catch (error) {
    // The engine's message quotes the text, which may hold a secret: keep only the position.
    const position = /position \d+/.exec(`${error}`)?.[0];
    const cause = CAUSES.find(([sign]) => sign.test(text as string))?.[1];
    const hint = cause ? `: ${cause}` : position ? ` at ${position}` : '';
    throw new DocumentError(`The document is not complete, valid JSON${hint}.`);
  }
}
