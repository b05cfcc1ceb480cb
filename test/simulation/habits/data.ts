import { hasMany, hasOne, resource } from 'jsonapi-live';

// An id starts with its type's first letter, so it names a resource on its own.

export const IDS = ['a1', 'a2', 'a3', 'a4', 'p1', 'p2', 't1', 't2', 't3', 't4'];

/** The relationships of each type, with the type of their targets. */
export const FIELDS: Record<string, Record<string, string>> = {
  articles: { author: 'people', tags: 'tags' },
  people: { articles: 'articles' },
  tags: { articles: 'articles' },
};

export const resources = [
  resource('articles', {
    author: hasOne('people', { inverse: 'articles' }),
    tags: hasMany('tags', { inverse: 'articles' }),
  }),
  resource('people', { articles: hasMany('articles') }),
  resource('tags', { articles: hasMany('articles') }),
];

export const typeOf = (id: string) => Object.keys(FIELDS).find((type) => type[0] === id[0]) ?? '';
export const idsOf = (type: string) => IDS.filter((id) => typeOf(id) === type);
export const keysOf = (id: string) => Object.keys(FIELDS[typeOf(id)] ?? {});
export const targetOf = (id: string, key: string) => FIELDS[typeOf(id)]?.[key] ?? '';
export const ref = (id: string) => ({ type: typeOf(id), id });

/** Names the link between two resources, from either end. */
export const linkOf = (one: string, other: string) => [one, other].sort().join('-');

/** What the server holds: its links, each with the revision that made it. */
export class Database {
  readonly links = new Map<string, number>();
  /** The links as each revision left them. */
  readonly revisions: Map<string, number>[] = [new Map()];

  get revision(): number {
    return this.revisions.length - 1;
  }

  members(id: string, key: string, revision = this.revision): string[] {
    const links = this.revisions[revision];
    return idsOf(targetOf(id, key)).filter((other) => links?.has(linkOf(id, other)));
  }

  /** Makes one revision. An article that gets an author loses the one that it had. */
  change(id: string, added: string[], removed: string[] = []): void {
    for (const other of removed) this.links.delete(linkOf(id, other));
    for (const link of added.map((other) => linkOf(id, other))) {
      if (this.links.has(link)) continue;
      for (const held of this.links.keys()) {
        if (link.includes('p') && held.startsWith(link.slice(0, 4))) this.links.delete(held);
      }
      this.links.set(link, this.revisions.length);
    }
    this.revisions.push(new Map(this.links));
  }
}
