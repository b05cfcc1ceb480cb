import {
  DEFAULT_LIMITS,
  DocumentError,
  decodeText,
  isObject,
  parseJson,
  SMALL_LENGTH,
  scanLimits,
} from '@jsonapi-live/document';
import { about } from './about';
import { explainEncoding, explainJson } from './explain';
import { readYaml } from './yaml';

interface ParseOptions {
  yaml?: boolean;
  charset?: string;
}

/** Parses JSON, or YAML where that is allowed. A failure names its cause and its line. */
export function parseBytes(name: string, bytes: Uint8Array, options: ParseOptions): unknown {
  return about(name, () => {
    const text = decode(bytes, options.charset);
    // `validate` checks no limit itself, and would make a fault for each of millions of bad items.
    if (text.length > SMALL_LENGTH) scanLimits(text, DEFAULT_LIMITS);
    try {
      return parseJson(text);
    } catch (error) {
      if (error instanceof DocumentError && error.code === 'limit') throw error;
      // YAML would accept some broken JSON, and give it another meaning.
      const mayBeYaml = options.yaml && !/^\s*([{[<`]|\/[/*]|HTTP\/|$)/.test(text);
      const value = mayBeYaml ? readYaml(text) : undefined;
      if (isObject(value)) return value;
      throw new DocumentError(explainJson(text));
    }
  });
}

function decode(bytes: Uint8Array, charset?: string): string {
  let text: string;
  try {
    text = decodeText(bytes, charset);
  } catch (error) {
    throw new DocumentError(explainEncoding(bytes) ?? (error as Error).message);
  }
  const problem = text.slice(0, 4).includes('\0') && explainEncoding(bytes);
  if (problem) throw new DocumentError(problem);
  return text;
}
