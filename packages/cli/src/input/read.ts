import { createReadStream } from 'node:fs';
import { DEFAULT_LIMITS, limitError, refuse } from '@jsonapi-live/document';
import { download, parseHeaders } from './download';
import { parseBytes } from './parse';

/** Standard input, or nothing where it is a terminal that would wait forever. */
export type Stdin = () => AsyncIterable<Uint8Array> | undefined;

export interface Input {
  /** What messages call it. Holds no secret. */
  name: string;
  url?: URL;
  value: unknown;
}

interface ReadOptions {
  stdin: Stdin;
  headers: readonly string[];
  yaml?: boolean;
}

const FILE_PROBLEMS: Record<string, string> = {
  ENOENT: 'There is no such file. A URL starts with http:// or https://.',
  EISDIR: 'This is a folder. Name the files in it.',
  EACCES: 'Reading it is not permitted.',
};

/** Reads and parses each file, URL or `-`, in order. */
export async function readInputs(sources: string[], options: ReadOptions): Promise<Input[]> {
  const headers = parseHeaders(options.headers);
  if (sources.indexOf('-') !== sources.lastIndexOf('-')) refuse('Give "-" only once.');
  const inputs: Input[] = [];
  for (const source of sources.length ? sources : ['-']) {
    const isUrl = /^https?:\/\//i.test(source);
    inputs.push(
      await (isUrl ? download(source, headers, options.yaml) : readLocal(source, options)),
    );
  }
  return inputs;
}

async function readLocal(source: string, { stdin, yaml }: ReadOptions): Promise<Input> {
  const name = source === '-' ? 'standard input' : source;
  const stream = source === '-' ? stdin() : createReadStream(source);
  if (!stream) refuse('There is no input. Name a file or a URL, or pipe a document in.');
  const bytes = await collect(stream).catch(({ code, message }) =>
    refuse(`${name}: ${FILE_PROBLEMS[code] ?? message}`, code === 'limit' ? code : 'document'),
  );
  return { name, value: parseBytes(name, bytes, { yaml }) };
}

async function collect(stream: AsyncIterable<Uint8Array>): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    if (size > DEFAULT_LIMITS.bytes) throw limitError(DEFAULT_LIMITS, 'bytes');
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
