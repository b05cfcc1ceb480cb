import { isObject } from '@jsonapi-live/document';
import { parse } from '../format/checks';
import { LANGUAGES, type Languages } from '../format/format';
import type { StorageConnection } from './storage';

// A server may give every language the same ids, so each has a database of its own. They are all one
// user's, though. The database with the bare name lists them, so that a reset can reach each.

export function databaseFor(name: string, locale: string | undefined): string {
  return locale ? `${name} (${locale})` : name;
}

/** The locale whose database has this name, if it is one of an app's. */
export function localeOf(name: string, database: string): string | undefined {
  const locale = database.slice(name.length + 2, -1);
  if (database !== databaseFor(name, locale)) return;
  try {
    // Not any word: "app (new)" is more likely the name of another app than Newari.
    return Intl.DateTimeFormat.supportedLocalesOf(locale.replaceAll('_', '-'))[0] && locale;
  } catch {
    return;
  }
}

export function readLanguages(text: string | undefined): Languages {
  const isList = (list: unknown) => Array.isArray(list) && list.every((each) => each === `${each}`);
  const isSound = (value: unknown): value is Languages =>
    isObject(value) && isList(value.all) && isList(value.due);
  return parse(text, isSound) ?? { all: [], due: [] };
}

/** Changes the list in one transaction. */
export async function changeLanguages(
  connection: StorageConnection,
  change: (held: Languages) => Languages,
): Promise<void> {
  await connection.update([LANGUAGES], ([text]) => {
    const next = JSON.stringify(change(readLanguages(text)));
    return { rows: new Map(next === text ? [] : [[LANGUAGES, next]]) };
  });
}
