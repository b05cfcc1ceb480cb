import { type Contents, referencesIn } from './format/contents';
import { ID, RESULT, recordKey } from './format/format';

/** How long a deletion, or a new record's id, is kept for whatever may still name the record. */
const MEMORY = 30 * 24 * 60 * 60 * 1000;
/** As many results as a store remembers. */
const RESULTS = 500;

/** Takes what is too old out of the contents, and gives its keys. Unsent work never is. */
export function expire(contents: Contents, maxAge: number): string[] {
  const now = Date.now();
  const expired: string[] = [];
  const work = [...contents.edits, ...contents.writes.values()];
  const named = work.flatMap((row) => (row ? referencesIn(row) : []));
  const lids = new Set(named.map(({ lid }) => lid));
  const needed = new Set(named.map(recordKey));

  for (const [lid, fate] of contents.ids) {
    if (lids.has(lid)) needed.add(recordKey(fate));
    else if (now - fate.stamp > MEMORY) {
      contents.ids.delete(lid);
      expired.push(ID + lid);
    }
  }
  contents.results = contents.results
    .sort((a, b) => b.stamp - a.stamp)
    .filter(({ key, stamp, primary, included }, index) => {
      const isKept = index < RESULTS && now - stamp <= maxAge;
      // A fetch that changes nothing rewrites its result, and not its records.
      if (isKept) for (const each of [...primary, ...included]) needed.add(recordKey(each));
      else expired.push(RESULT + key);
      return isKept;
    });
  contents.records = contents.records.filter((record) => {
    const limit = record.isRemoved ? Math.min(MEMORY, maxAge) : maxAge;
    const isKept = now - record.stamp <= limit || needed.has(recordKey(record));
    if (!isKept) expired.push(recordKey(record));
    return isKept;
  });
  return expired;
}
