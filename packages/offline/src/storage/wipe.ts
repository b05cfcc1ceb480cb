import { HEAD, type Head, LANGUAGES } from '../format/format';
import { changeLanguages, databaseFor, localeOf, readLanguages } from './languages';
import { isQuotaError, type OfflineStorage, type StorageConnection } from './storage';

/** One database, and the app whose data it holds. */
export interface Place {
  storage: OfflineStorage & { names?(): Promise<string[]> };
  name: string;
  locale?: string;
}

/**
 * Deletes an app's data in every language, also what this version cannot read, and gives the names
 * of the databases. The list is marked first, so that one which is missed is wiped when it is opened.
 */
export async function wipeAll(place: Place, head: Head, own?: StorageConnection) {
  const { storage, name, locale } = place;
  const failures: unknown[] = [];
  const attempt = (each: string | undefined) =>
    wipe(storage, databaseFor(name, each), head, each === locale ? own : undefined).catch(
      (error) => void failures.push(error),
    );
  const listed = (await attempt(undefined)) ?? [];
  // Release 0.1.0 kept no list.
  const found = (await storage.names?.().catch(() => {})) ?? [];
  const locales = new Set([locale, ...listed, ...found.map((each) => localeOf(name, each))]);
  for (const each of locales) if (each) await attempt(each);
  if (failures.length) throw failures[0];
  if (listed.length) await markWiped(place, listed);
  return [...locales.add(undefined)].map((each) => databaseFor(name, each));
}

/** Puts a language's database on the list, and wipes it if a reset did not get that far. */
export async function enter(place: Place, head: Head): Promise<void> {
  const { storage, name, locale } = place;
  if (!locale) return;
  let isDue = false;
  await withDatabase(place, (connection) =>
    changeLanguages(connection, ({ all, due }) => {
      isDue = due.includes(locale);
      return { all: [...new Set([...all, locale])], due };
    }),
  ).catch((error) => {
    // The data has to open on a full disk too. It is listed at a later start.
    if (!isQuotaError(error)) throw error;
  });
  if (!isDue) return;
  await wipe(storage, databaseFor(name, locale), head);
  await markWiped(place, [locale]);
}

function markWiped(place: Place, locales: string[]) {
  return withDatabase(place, (connection) =>
    changeLanguages(connection, ({ all, due }) => ({
      all,
      due: due.filter((each) => !locales.includes(each)),
    })),
  );
}

async function withDatabase<T>(
  { storage, name }: Place,
  task: (connection: StorageConnection) => Promise<T>,
): Promise<T> {
  const connection = await storage.open(name);
  return task(connection).finally(() => connection.close());
}

/** Empties one database but for its list of languages, and gives that list. */
async function wipe(storage: OfflineStorage, name: string, head: Head, own?: StorageConnection) {
  let all: string[] = [];
  const fresh = () => {
    const rows = new Map([[HEAD, JSON.stringify(head)]]);
    return all.length ? rows.set(LANGUAGES, JSON.stringify({ all, due: all })) : rows;
  };
  const replace = (connection: StorageConnection) =>
    connection.update([LANGUAGES], ([text]) => {
      ({ all } = readLanguages(text));
      return { clear: true, rows: fresh() };
    });
  const empty = (connection: StorageConnection) =>
    replace(connection).catch(async (error) => {
      if (!isQuotaError(error)) throw error;
      // On a full disk, Chromium takes only a transaction that adds nothing.
      await connection.update([], () => ({ clear: true, rows: new Map() }));
      await connection.update([], () => ({ rows: fresh() })).catch(() => {});
    });
  try {
    if (own) return await empty(own).then(() => all);
  } catch {
    // That connection may be lost.
  }
  // There may be no connection that this version can make.
  const spare = await storage.open(name).catch((error) => {
    if (!storage.destroy) throw error;
  });
  if (spare) await empty(spare).finally(() => spare.close());
  else await storage.destroy?.(name);
  return all;
}
