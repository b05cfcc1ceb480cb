import { catchUp, referencesIn, type StoredReference, type WriteQueue } from '@jsonapi-live/store';
import type { Context } from './context';
import type { Access } from './disk';
import { expire } from './expiry';
import { type Contents, readContents, stampedIn } from './format/contents';
import { ID, recordIn, recordKey, WRITE } from './format/format';

type Row = readonly [key: string, text: string | undefined];

/** Brings what is stored into the store, each time as one transaction. */
export class Loader {
  readonly #context: Context;
  readonly #queue: WriteQueue;

  constructor(context: Context, queue: WriteQueue) {
    this.#context = context;
    this.#queue = queue;
  }

  loadAll(maxAge: number): Promise<void> {
    const { core, disk } = this.#context;
    return disk.use(async (database) => {
      const contents = readContents(core, await database.list(''));
      const expired = expire(contents, maxAge);
      for (const key of expired) if (!disk.isAhead(key)) disk.put(key, { value: undefined });
      if (contents.damaged) {
        core.warn(`Left out ${contents.damaged} damaged stored row(s), and did not delete them.`);
      }
      this.#apply(contents);
    });
  }

  /** Reads the whole outbox again. */
  loadWrites(): Promise<void> {
    return this.#context.disk.use((database) => this.loadWritesFrom(database));
  }

  /** The same, with the news of some more records, and with more to do in the same transaction. */
  async loadWritesFrom(
    database: Access,
    more?: StoredReference[],
    then?: () => void,
  ): Promise<void> {
    const known = this.#queue.items.map(({ key }): Row => [key, undefined]);
    const rows = new Map([...known, ...(await database.list(WRITE))]);
    this.#apply(await this.#complete(database, [...rows], more), then);
  }

  /**
   * Takes in rows that another tab wrote. A write's row is read again, since messages can arrive
   * out of order, and only server data has stamps to tell by.
   */
  load(rows: readonly Row[]): Promise<void> {
    const { core, disk, serverData } = this.#context;
    for (const [key, text] of rows) {
      const record = text === undefined && recordIn(key);
      if (record) serverData.noteDeleted(record);
    }
    return disk.use(async (database) => {
      const keys = rows.map(([key]) => key).filter((key) => disk.isOpen && key.startsWith(WRITE));
      const rest = rows.filter(([key]) => !key.startsWith(WRITE));
      // A write that is over by now may have ended in a tab that died before it could tell.
      const heard = readContents(
        core,
        rows.filter(([key]) => key.startsWith(WRITE)),
      ).writes.values();
      const named = [...(disk.isOpen ? heard : [])].flatMap((write) =>
        write ? referencesIn(write) : [],
      );
      this.#apply(
        await this.#complete(database, [...rest, ...(await readRows(database, keys))], named),
      );
    });
  }

  /** Adds the ids and records that the writes among some rows name, which a lost message had. */
  async #complete(
    database: Access,
    rows: readonly Row[],
    more: StoredReference[] = [],
  ): Promise<Contents> {
    const { core, references } = this.#context;
    const contents = readContents(core, rows);
    const named = [...contents.writes]
      .flatMap(([key, write]) => {
        const row = write ?? this.#queue.get(key)?.stored;
        return row && write?.state !== 'direct' ? referencesIn(row) : [];
      })
      .concat(more);
    const idKeys = references.awaitedLids(named).map((lid) => ID + lid);
    const { ids } = readContents(core, await readRows(database, idKeys));
    const saved = [...named.map((each) => references.resolve(each)), ...ids.values()];
    const keys = saved.filter(({ id }) => id !== undefined).map(recordKey);
    const { records } = readContents(core, await readRows(database, [...new Set(keys)]));
    return {
      ...contents,
      ids: new Map([...contents.ids, ...ids]),
      records: [...contents.records, ...records],
    };
  }

  #apply(contents: Contents, then?: () => void): void {
    const { core, serverData, references } = this.#context;
    serverData.quietly(() => {
      catchUp(core, stampedIn(contents));
      for (const [lid, assignedId] of contents.ids) references.learn(lid, assignedId);
      serverData.restore(contents);
      this.#queue.merge(contents.writes);
      then?.();
    });
  }
}

export async function readRows(database: Access, keys: readonly string[]): Promise<Row[]> {
  let rows: Row[] = [];
  if (!keys.length) return rows;
  await database.update(keys, (texts) => {
    rows = keys.map((key, index) => [key, texts[index]]);
    return new Map();
  });
  return rows;
}
