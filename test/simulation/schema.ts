import { attr, hasMany, hasOne, resource, type Schema } from 'jsonapi-live';

export const TYPES = ['people', 'articles'];
export const ATTRIBUTES = ['name', 'note'];

/** One end of a relationship. */
export interface End {
  type: string;
  name: string;
  isMany: boolean;
  targets: string[];
  inverse?: string;
}

const one = (type: string, name: string, targets: string[], inverse?: string): End => ({
  type,
  name,
  isMany: false,
  targets,
  inverse,
});
const many = (...end: Parameters<typeof one>): End => ({ ...one(...end), isMany: true });

/** Every kind of inverse. A scenario takes one or two, so that its edits meet each other. */
export const RELATIONSHIPS = {
  oneToMany: [
    one('articles', 'author', ['people'], 'articles'),
    many('people', 'articles', ['articles'], 'author'),
  ],
  manyToMany: [
    many('articles', 'readers', ['people'], 'reading'),
    many('people', 'reading', ['articles'], 'readers'),
  ],
  oneToOne: [
    one('people', 'biography', ['articles'], 'subject'),
    one('articles', 'subject', ['people'], 'biography'),
  ],
  tree: [
    one('articles', 'parent', ['articles'], 'replies'),
    many('articles', 'replies', ['articles'], 'parent'),
  ],
  symmetricOne: [one('people', 'partner', ['people'], 'partner')],
  symmetricMany: [many('people', 'friends', ['people'], 'friends')],
  polymorphic: [
    one('articles', 'about', TYPES, 'mentions'),
    many('people', 'mentions', ['articles'], 'about'),
    many('articles', 'mentions', ['articles'], 'about'),
  ],
  noInverse: [one('articles', 'editor', ['people']), many('people', 'pins', TYPES)],
};

export type RelationshipKind = keyof typeof RELATIONSHIPS;

/** The relationships of one type, made with the builders of this source or of another release. */
export function relationshipsOf(type: string, ends: End[], builders = { hasMany, hasOne }) {
  return Object.fromEntries(
    ends
      .filter((end) => end.type === type)
      .map(({ name, isMany, targets, inverse }) => [
        name,
        (isMany ? builders.hasMany : builders.hasOne)(targets, { inverse }),
      ]),
  );
}

export function toResources(ends: End[]): Schema {
  return TYPES.map((type) =>
    resource(type, {
      name: attr.string(),
      note: attr.string().require((note) => !note.endsWith('!'), 'is too loud'),
      ...relationshipsOf(type, ends),
    }),
  );
}
