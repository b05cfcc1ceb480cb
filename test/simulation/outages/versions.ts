import { attr, codec, hasMany, hasOne, resource, type Schema } from 'jsonapi-live';
import { type End, TYPES } from '../schema';

// Two versions of an app's schema. They differ in one field that nothing else in a scenario uses.

const bracketed = codec({
  decode: (text: string) => `<${text}>`,
  encode: (text) => text.slice(1, -1),
});

const text = () => attr.string().optional();

/** The field in the first version, and what stands in its place in the second. */
export const CHANGES = {
  codec: { field: 'label', after: { label: attr(bracketed).optional() } },
  renamed: { field: 'label', after: { caption: text().key('label') } },
  'renamed with its key': { field: 'label', after: { caption: text() } },
  'read-only': { field: 'label', after: { label: text().readOnly() } },
  'to-many': { field: 'owner', after: { owner: hasMany('people') } },
};

export type Change = keyof typeof CHANGES;

const BEFORE = { label: { label: text() }, owner: { owner: hasOne('people') } };

/** The server keeps the first version's schema, since it still serves that version. */
export function resourcesOf(ends: End[], change?: Change, isUpgraded = false): Schema {
  const { field, after } = change ? CHANGES[change] : {};
  const changing = isUpgraded ? after : BEFORE[field as keyof typeof BEFORE];
  return TYPES.map((type) => {
    const relationships = ends
      .filter((end) => end.type === type)
      .map(({ name, isMany, targets, inverse }) => [
        name,
        (isMany ? hasMany : hasOne)(targets, { inverse }),
      ]);
    const attributes = { name: attr.string(), note: attr.string() };
    return resource(type, { ...attributes, ...Object.fromEntries(relationships), ...changing });
  });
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
