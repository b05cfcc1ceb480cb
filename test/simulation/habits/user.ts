import { Collection, type Dialect } from 'jsonapi-live';
import { ensure } from '../violation';
import { type Database, IDS, keysOf, linkOf, resources, typeOf } from './data';
import type { Habits } from './habits';
import { baseUrl, Exchange } from './server';

/** What the users of one scenario share. */
export interface World {
  database: Database;
  habits: Habits;
  dialect: Dialect;
  log: string[];
}

/** One store, and what the checks remember of what it has shown. */
export class User {
  store: Collection;
  /** The answers that are on their way, each with the revision at which it was made. */
  readonly delayed: { revision: number; arrive(): Promise<unknown> }[] = [];
  #hold: ((release: () => void) => void) | undefined;
  /** Since which revision each relationship has been complete, or has shown each of its members. */
  #since = new Map<string, number>();
  /** When a person's list first showed each article, which tells its author before it is loaded. */
  readonly #inferredAt = new Map<string, number>();

  constructor(
    readonly world: World,
    readonly name: string,
    readonly hidden: string[],
    readonly hasSchema: boolean,
  ) {
    this.store = this.open();
  }

  open(): Collection {
    const { database, habits, dialect, log } = this.world;
    const fetch = async (request: Request) => {
      const hold = this.#hold;
      this.#hold = undefined;
      const text = new TextDecoder().decode(await request.arrayBuffer());
      const exchange = new Exchange(database, habits, this.hidden, new URL(request.url));
      const [status, body] = exchange.answer(request.method, text ? JSON.parse(text) : undefined);
      const path = decodeURIComponent(request.url.slice(baseUrl.length));
      log.push(`    ${request.method} ${path} ${text} (${status})`);
      if (hold) await new Promise<void>(hold);
      const headers = { 'content-type': 'application/vnd.api+json' };
      return new Response(body ? JSON.stringify(body) : null, { status, headers });
    };
    const schema = this.hasSchema ? resources : undefined;
    return new Collection({ baseUrl, fetch, dialect, resources: schema, retry: false } as object);
  }

  /** Starts a read whose answer is made now, and arrives later. */
  async delay(read: (context: object) => Promise<unknown>): Promise<void> {
    const { revision } = this.world.database;
    let reading: Promise<unknown>;
    const release = await new Promise<() => void>((resolve) => {
      this.#hold = resolve;
      // With a context, no later read joins this one and waits for it.
      reading = read({});
    });
    this.delayed.push({ revision, arrive: () => Promise.all([reading, release()]) });
  }

  /** Each relationship of each loaded record. */
  relationships() {
    return IDS.flatMap((id) => {
      const record = this.store.find(typeOf(id), id);
      if (!record) return [];
      return keysOf(id).map((key) => {
        const relationship = record.$.relationship(key);
        const shown = relationship.identifiers.map((each) => `${each.id}`);
        return { id, key, record, relationship, shown };
      });
    });
  }

  /** Holds the store to the server's data. What it has just learned is no older than `revision`. */
  check(revision: number, isLenient = false): void {
    const { database } = this.world;
    const expect = (holds: boolean, rule: string, detail: () => string) =>
      ensure(holds || isLenient, rule, detail);
    const since = new Map<string, number>();
    const note = (name: string, at = revision) => since.set(name, this.#since.get(name) ?? at);
    for (const { id, key, record, relationship, shown } of this.relationships()) {
      const name = `${id}.${key}`;
      const isComplete = relationship.linkage === 'complete';
      if (isComplete) note(name, key === 'author' ? this.#inferredAt.get(id) : undefined);
      for (const member of typeOf(id) === 'people' ? shown : []) {
        if (!this.store.find('articles', member) && !this.#inferredAt.has(member))
          this.#inferredAt.set(member, revision);
      }
      for (const member of shown) note(`${name} ${member}`);
      for (const member of database.members(id, key).filter((each) => !shown.includes(each))) {
        const madeAt = database.links.get(linkOf(id, member)) ?? 0;
        const detail = () => `${this.name} shows ${name} as [${shown}], without ${member}.`;
        const seenAt = this.#since.get(`${name} ${member}`) ?? -1;
        expect(seenAt < madeAt, 'only the server drops a member', detail);
        expect((since.get(name) ?? -1) < madeAt, 'a part is not taken for the whole', detail);
      }
      ensure(
        isComplete || record.$.toResource().relationships?.[key]?.data === undefined,
        'a part is not written as a whole list',
        () => `${this.name} has ${name} in its resource.`,
      );
    }
    this.#since = since;
  }

  /** Whether a link was made after the store last had reason to think a list complete. */
  cannotKnow(id: string, key: string, madeAt: number): boolean {
    return (this.#since.get(`${id}.${key}`) ?? Infinity) < madeAt;
  }
}
