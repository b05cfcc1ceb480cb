import type { Schema } from 'jsonapi-live';
import { type End, relationshipsOf, TYPES } from '../schema';
import type { Release } from './release';

// Two versions of an app's schema. They differ in one field that nothing else in a scenario uses.

const text = ({ attr }: Release) => attr.string().optional();

const bracketed = ({ attr, codec }: Release) =>
  attr(codec({ decode: (wire: string) => `<${wire}>`, encode: (value) => value.slice(1, -1) }));

const BEFORE = {
  label: (release: Release) => ({ label: text(release) }),
  owner: ({ hasOne }: Release) => ({ owner: hasOne('people') }),
};

/** The field in the first version, and what stands in its place in the second. */
export const CHANGES = {
  codec: ['label', (release) => ({ label: bracketed(release).optional() })],
  renamed: ['label', (release) => ({ caption: text(release).key('label') })],
  'renamed with its key': ['label', (release) => ({ caption: text(release) })],
  'read-only': ['label', (release) => ({ label: text(release).readOnly() })],
  'to-many': ['owner', ({ hasMany }) => ({ owner: hasMany('people') })],
} satisfies Record<string, [keyof typeof BEFORE, (release: Release) => object]>;

export type Change = keyof typeof CHANGES;

/** The server keeps the first version's schema, since it still serves that version. */
export function resourcesOf(release: Release, ends: End[], change?: Change, isUpgraded = false) {
  const { attr, resource } = release;
  const [field, after] = change ? CHANGES[change] : [];
  const changing = (isUpgraded ? after : field && BEFORE[field])?.(release);
  return TYPES.map((type) => {
    const attributes = { name: attr.string(), note: attr.string() };
    return resource(type, { ...attributes, ...relationshipsOf(type, ends, release), ...changing });
  }) as Schema;
}

/** An answer as the version with the to-many gets it. */
export async function withOwnerAsList(response: Response): Promise<Response> {
  const { status, headers, url } = response;
  if (status >= 300 || !headers.get('content-type')?.includes('json')) return response;
  const body = new TextDecoder().decode(await response.arrayBuffer());
  const toList = (key: string, value: { data?: unknown }) =>
    key === 'owner' ? { ...value, data: [value.data ?? []].flat() } : value;
  const changed = body ? JSON.stringify(JSON.parse(body, toList)) : null;
  return Object.defineProperty(new Response(changed, { status, headers }), 'url', { value: url });
}
