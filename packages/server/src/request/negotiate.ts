import { ATOMIC_EXTENSION, ATOMIC_MEDIA_TYPE, MEDIA_TYPE } from '@jsonapi-live/document';
import type { Api } from '../api';
import { fault, reject } from './faults';

interface MediaType {
  name: string;
  parameters: Map<string, string>;
}

/** Refuses media types that the API cannot read or write. Returns the profiles that were named. */
export function negotiate(api: Api, headers: Headers, body: 'none' | 'plain' | 'atomic'): string[] {
  const [sent] = parseMediaTypes(headers.get('Content-Type'));
  const isJsonApi = sent?.name === MEDIA_TYPE;
  const expected = body === 'atomic' ? ATOMIC_MEDIA_TYPE : MEDIA_TYPE;
  const unsupported = (reason: string) =>
    reject(fault(415, `${reason} Send the Content-Type ${expected}.`, { header: 'Content-Type' }));
  const problem = isJsonApi && problemOf(api, sent);
  if (problem) unsupported(problem);
  if (body !== 'none' && !isJsonApi) unsupported('The body is not marked as JSON:API.');
  if (body === 'atomic' && !urisOf(sent, 'ext').length) unsupported('The extension is not named.');

  const wanted = parseMediaTypes(headers.get('Accept'))
    .filter(({ name }) => name === MEDIA_TYPE)
    .sort((a, b) => weightOf(b) - weightOf(a));
  const problems = wanted.map((mediaType) => {
    const weight = weightOf(mediaType);
    mediaType.parameters.delete('q');
    return weight === 0 ? 'JSON:API has the weight 0.' : problemOf(api, mediaType);
  });
  const accepted = wanted.find((_, index) => !problems[index]);
  if (wanted.length && !accepted) {
    reject(fault(406, `${problems[0]} Accept ${expected}.`, { header: 'Accept' }));
  }
  return [
    ...new Set([
      ...urisOf(isJsonApi ? sent : undefined, 'profile'),
      ...urisOf(accepted, 'profile'),
    ]),
  ];
}

function weightOf({ parameters }: MediaType): number {
  return Number(parameters.get('q') ?? 1);
}

function problemOf(api: Api, mediaType: MediaType): string | undefined {
  for (const name of mediaType.parameters.keys()) {
    if (name !== 'ext' && name !== 'profile') return `The parameter "${name}" is not allowed.`;
  }
  for (const uri of urisOf(mediaType, 'ext')) {
    if (uri !== ATOMIC_EXTENSION || !api.options.atomic) return `"${uri}" is not supported.`;
  }
}

function urisOf(mediaType: MediaType | undefined, parameter: string): string[] {
  return mediaType?.parameters.get(parameter)?.match(/\S+/g) ?? [];
}

/** Commas and semicolons divide a header only outside quotes, and URIs may hold both. */
function parseMediaTypes(header: string | null): MediaType[] {
  return (header?.match(/(?:"(?:\\.|[^"\\])*"?|[^,"])+/g) ?? []).map((text) => {
    const [name = '', ...parts] = text.match(/(?:"(?:\\.|[^"\\])*"?|[^;"])+/g) ?? [];
    const parameters = new Map<string, string>();
    for (const part of parts) {
      const [key = '', value = ''] = part.trim().split(/=(.*)/s);
      if (key) parameters.set(key.toLowerCase(), value.replace(/^"|"$|\\(.)/g, '$1'));
    }
    return { name: name.trim().toLowerCase(), parameters };
  });
}
