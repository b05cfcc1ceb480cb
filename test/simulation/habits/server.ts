import { type Database, idsOf, keysOf, ref, targetOf, typeOf } from './data';
import { type Habits, keep, PAGE_SIZE } from './habits';

export const baseUrl = 'https://api.example.com';

type Identifier = { id: string; method?: string };
type Linkage = Identifier | Identifier[] | null;
type Answer = [status: number, body?: object];

/** The members that a document lists, by `id key`. */
type Lists = Map<string, Set<string>>;

const toList = (data: Linkage) => [data ?? []].flat();
const refuse = (status: number): Answer => [status, { errors: [{ status: `${status}` }] }];

/** Answers one request, as a server with some habits would. */
export class Exchange {
  readonly params: URLSearchParams;

  constructor(
    readonly database: Database,
    readonly habits: Habits,
    readonly hidden: string[],
    readonly url: URL,
  ) {
    this.params = url.searchParams;
  }

  answer(method: string, body?: { data: never }): Answer {
    const { database, habits, params } = this;
    const [type = '', id, ...rest] = this.url.pathname.split('/').filter(Boolean);
    const key = rest.at(-1);
    if (!id) return this.#list(type);
    if (this.hidden.includes(id)) return refuse(403);
    if (key && habits.links === 'naming') return refuse(404);
    if (body && !key) return this.#update(id, body.data);
    if (!key) return [200, this.#document([id], true)];
    if (body) {
      this.#write(id, key, method, toList(body.data));
      return [204];
    }
    const pinned = params.get('resourceVersion')?.slice(3);
    const members = database.members(id, key, pinned ? Number(pinned) : undefined);
    if (rest[0] !== 'relationships') return this.#related(members, key === 'author');
    const listed = habits.cutsEndpoint ? members.slice(0, PAGE_SIZE) : members;
    return [200, this.#relationship(id, key, listed)];
  }

  #list(type: string): Answer {
    const owner = this.params.get('filter[owner]');
    if (owner) return this.#related(this.database.members(owner, type), false);
    return [200, this.#document(this.#filtered(idsOf(type)), false)];
  }

  /** The primary data obey each filter that names their own type's ids. */
  #filtered(ids: string[]): string[] {
    const own = new RegExp(`\\b${ids[0]?.[0]}\\d`);
    const filters = [...this.params].filter(
      ([name, value]) => /^filter(?!\[owner)/.test(name) && own.test(value),
    );
    return keep(ids, filters.length ? `${filters.map(([, value]) => value)}` : null);
  }

  #related(all: string[], isOne: boolean): Answer {
    const members = this.#filtered(all);
    if (isOne || this.habits.isUnpaged) return [200, this.#document(members, isOne)];
    const number = Number(this.params.get('page[number]') ?? 1);
    const next = new URL(this.url);
    next.searchParams.set('page[number]', `${number + 1}`);
    const end = number * PAGE_SIZE;
    // This server leaves its clients to count the pages.
    const links = this.habits.links !== 'naming' && end < members.length ? { next } : undefined;
    return [200, { ...this.#document(members.slice(end - PAGE_SIZE, end), false), links }];
  }

  #update(id: string, data: { relationships?: Record<string, { data: Linkage }> }): Answer {
    const echo: Lists = new Map();
    for (const [key, relationship] of Object.entries(data.relationships ?? {})) {
      const sent = toList(relationship.data);
      if (!this.habits.echoesAdded) this.#write(id, key, 'PATCH', sent);
      else {
        const added = sent.filter(({ method }) => !method);
        this.#write(
          id,
          key,
          'DELETE',
          sent.filter(({ method }) => method),
        );
        this.#write(id, key, 'POST', added);
        if (added.length) echo.set(`${id} ${key}`, new Set(added.map((each) => each.id)));
      }
    }
    return [200, this.#document([id], true, echo)];
  }

  #write(id: string, key: string, method: string, identifiers: Identifier[]): void {
    const ids = identifiers.map((each) => each.id);
    if (method === 'DELETE') this.database.change(id, [], ids);
    else {
      const held = method === 'PATCH' ? this.database.members(id, key) : [];
      this.database.change(
        id,
        ids,
        held.filter((member) => !ids.includes(member)),
      );
    }
  }

  #document(asked: string[], isOne: boolean, lists: Lists = new Map()): object {
    const { database, habits, params } = this;
    const isVisible = (id: string) => !this.hidden.includes(id);
    const list = (id: string, key: string, members: string[]) =>
      lists.set(`${id} ${key}`, new Set([...(lists.get(`${id} ${key}`) ?? []), ...members]));
    const membersOf = (id: string, key: string, path?: string) => {
      const members = database.members(id, key);
      return habits.cut?.(members, { id, key, path, params }) ?? members;
    };
    const primary = asked.filter(isVisible);
    const named = new Set(asked);
    for (const include of params.get('include')?.split(',') ?? []) {
      const keys = include.split('.');
      let level = primary;
      for (const [depth, key] of keys.entries()) {
        level = level.flatMap((id) => {
          const members = membersOf(id, key, keys.slice(0, depth + 1).join('.'));
          list(id, key, members);
          for (const member of members) {
            named.add(member);
            const inverse = keysOf(member).find((each) => targetOf(member, each) === typeOf(id));
            if (habits.linksBack) list(member, `${inverse}`, [id]);
          }
          return members.filter(isVisible);
        });
      }
    }
    const resourceOf = (id: string) => {
      const relationships = keysOf(id).map((key) => {
        const members = habits.linksAll ? membersOf(id, key) : lists.get(`${id} ${key}`);
        return [key, this.#relationship(id, key, members && [...members])];
      });
      return { ...ref(id), attributes: {}, relationships: Object.fromEntries(relationships) };
    };
    const data = primary.map(resourceOf);
    return {
      data: isOne ? (data[0] ?? null) : data,
      included: [...named].filter((id) => isVisible(id) && !asked.includes(id)).map(resourceOf),
      meta: [...named].every(isVisible) ? undefined : { omitted: { detail: 'Not for you.' } },
    };
  }

  #relationship(id: string, key: string, members: string[] | undefined): object {
    const identifiers = members?.map(ref);
    const data = key === 'author' ? identifiers && (identifiers[0] ?? null) : identifiers;
    return { data, links: this.#links(id, key) };
  }

  #links(id: string, key: string): object | undefined {
    const { database, habits } = this;
    if (habits.links === 'none') return;
    if (habits.links === 'naming') {
      if (key !== 'author') return { related: `${baseUrl}/${key}?filter[owner]=${id}` };
      const [author] = database.members(id, key);
      return { related: author ? `${baseUrl}/people/${author}` : null };
    }
    const root = `${baseUrl}/${typeOf(id)}/${id}`;
    const query = habits.links === 'pinned' ? `?resourceVersion=id:${database.revision}` : '';
    return { self: `${root}/relationships/${key}${query}`, related: `${root}/${key}${query}` };
  }
}
