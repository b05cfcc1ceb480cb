import { JsonApiError } from 'jsonapi-live';
import { ensure } from '../violation';
import { FIELDS, IDS, idsOf, linkOf, ref, targetOf, typeOf } from './data';
import type { User } from './user';

/** Picks one item of a list, by the next of a step's numbers. */
export type Pick = <T>(items: readonly T[]) => T;

interface Command {
  weight: number;
  /** It may give the revision that its news dates from, if that is not the present one. */
  run(user: User, pick: Pick): Promise<unknown>;
}

type Field = ReturnType<User['relationships']>[number];

const some = (ids: string[], pick: Pick) => [...new Set([pick(ids), pick(ids)])];

/** A read of one resource or a list, with up to two include paths, of which one may be cut. */
function planRead({ store, hidden, world }: User, pick: Pick) {
  const id = pick(IDS.filter((each) => !hidden.includes(each)));
  const paths = Object.entries(FIELDS[typeOf(id)] ?? {}).flatMap(([key, type]) => [
    [key, type],
    ...Object.entries(FIELDS[type] ?? {}).map(([next, end]) => [`${key}.${next}`, end]),
  ]) as [path: string, type: string][];
  const chosen = [pick(paths), pick(paths)].slice(pick([0, 1, 1, 2]));
  const [path = '', type = ''] = chosen[0] ?? [];
  const ways = (path && world.habits.narrow?.(path, type, some(idsOf(type), pick))) || [];
  const options = { include: chosen.map(([each]) => each), params: pick([undefined, ...ways]) };
  const filter = { id: some(idsOf(typeOf(id)), pick) };
  return pick([
    (context?: object) => store.fetch(typeOf(id), id, { ...options, context }),
    (context?: object) => store.request(`/${typeOf(id)}/${id}`, { ...options, context }),
    (context?: object) =>
      store.fetchMany(typeOf(id), { ...options, context, ...(!options.params && { filter }) }),
  ]);
}

/** A command for one relationship of a loaded record. */
function onField(weight: number, run: (field: Field, user: User, pick: Pick) => Promise<unknown>) {
  return {
    weight,
    async run(user: User, pick: Pick) {
      const field = pick(user.relationships());
      if (!field) return;
      user.world.log.push(`  at ${field.id}.${field.key}, shown as [${field.shown}]`);
      return run(field, user, pick);
    },
  };
}

/** Saves an edit, and checks that the server has lost only the links that it was meant to. */
async function save({ id, key, record }: Field, user: User, pick: Pick, meant: RegExp) {
  const { links } = user.world.database;
  const before = new Map(links);
  try {
    await pick([() => record.save(), () => record.save({ include: [key] })])();
  } catch (error) {
    // The store may refuse what it cannot send safely.
    if (!(error instanceof JsonApiError && /Load (all of )?it/.test(error.message))) throw error;
    record.$.rollback();
  }
  for (const [link, madeAt] of before) {
    ensure(
      links.has(link) || meant.test(link) || user.cannotKnow(id, key, madeAt),
      'no save drops a member on the server',
      () => `${user.name} has removed ${link}.`,
    );
  }
}

/** The links that a new one takes the place of, since an article has one author. */
const rivalsOf = (link: string) => new RegExp(link.includes('p') ? `^${link.slice(0, 4)}` : '^$');

export const COMMANDS: Record<string, Command> = {
  read: { weight: 8, run: async (user, pick) => void (await planRead(user, pick)()) },
  readSlowly: { weight: 2, run: (user, pick) => user.delay(planRead(user, pick)) },
  hear: {
    weight: 2,
    async run({ delayed }, pick) {
      const [answer] = delayed.splice(delayed.indexOf(pick(delayed)), 1);
      await answer?.arrive();
      return answer?.revision;
    },
  },
  restart: {
    weight: 1,
    async run(user) {
      if (user.delayed.length) return;
      const state = JSON.parse(JSON.stringify(user.store.dehydrate()));
      user.store = user.open();
      user.store.hydrate(state);
    },
  },
  load: onField(3, async ({ key, relationship }, { world }, pick) => {
    const force = pick([true, false]);
    await relationship.load({ force });
    // A link that names its target is as old as the answer that brought it.
    if (!force && key === 'author' && world.habits.links === 'naming') return 0;
  }),
  // A store cannot know that someone else has shifted the pages, so only its own user does here.
  walk: onField(2, async (field, user, pick) => {
    const { id, relationship } = field;
    await relationship.load({ force: true });
    const member = pick([undefined, ...relationship.identifiers])?.id;
    if (member && relationship.hasNext) {
      relationship.remove(ref(member));
      await save(field, user, pick, new RegExp(linkOf(id, member)));
    }
    if (relationship.hasNext) await relationship.loadMore();
  }),
  followLink: onField(2, async ({ record, key, relationship }, _, pick) => {
    const name = pick(['self', 'related']);
    if (relationship.links.self) await record.fetchRelationshipLink(key, name);
  }),
  add: onField(3, async (field, user, pick) => {
    const { id, key, record, relationship } = field;
    const member = pick(idsOf(targetOf(id, key)));
    if (key === 'author') record.$.set(key, ref(member));
    else relationship.add(ref(member));
    await save(field, user, pick, rivalsOf(linkOf(id, member)));
  }),
  remove: onField(2, async (field, user, pick) => {
    const { id, key, record, relationship, shown } = field;
    const member = pick(shown);
    if (!member) return;
    if (key === 'author') record.$.set(key, null);
    else relationship.remove(ref(member));
    await save(field, user, pick, new RegExp(key === 'author' ? `^${id}-p` : linkOf(id, member)));
  }),
  reorder: onField(3, async (field, user, pick) => {
    if (field.key !== 'tags' || !field.shown.length) return;
    field.record.$.set('tagsId', field.shown.toReversed());
    await save(field, user, pick, /^$/);
  }),
};
