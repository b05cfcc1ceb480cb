import { type Contents, neededBy } from './format/contents';
import { ID, RESULT, recordKey } from './format/format';

/** How long a deletion, or a new record's id, is kept for whatever may still name the record. */
const MEMORY = 30 * 24 * 60 * 60 * 1000;
/** As many results as a store remembers. */
const RESULTS = 500;

/** Takes what is too old out of the contents, and gives its keys. Unsent work never is. */
export function expire(contents: Contents, maxAge: number): string[] {
  // A date in the future is from a clock that was wrong, so it too is dropped if it is far off.
  const ageOf = ({ stamp, time = stamp }: { stamp: number; time?: number }) =>
    Math.abs(Date.now() - time);
  const expired: string[] = [];
  const needed = neededBy(contents);

  for (const [lid, assignedId] of contents.ids) {
    if (!needed.has(ID + lid) && Date.now() - assignedId.stamp > MEMORY) {
      contents.ids.delete(lid);
      expired.push(ID + lid);
    }
  }
  contents.results = contents.results
    .sort((a, b) => b.stamp - a.stamp)
    .filter((result, index) => {
      const { key, primary, included } = result;
      const isKept = index < RESULTS && ageOf(result) <= maxAge;
      // A fetch that changes nothing rewrites its result, and not its records.
      if (isKept) for (const each of [...primary, ...included]) needed.add(recordKey(each));
      else expired.push(RESULT + key);
      return isKept;
    });
  contents.records = contents.records.filter((record) => {
    const limit = record.isRemoved ? Math.min(MEMORY, maxAge) : maxAge;
    const isKept = ageOf(record) <= limit || needed.has(recordKey(record));
    if (!isKept) expired.push(recordKey(record));
    return isKept;
  });
  return expired;
}
