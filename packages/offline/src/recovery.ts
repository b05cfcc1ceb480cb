import type { Context } from './context';
import { isEdits, isWrite, parse } from './format/checks';
import { subjectOf } from './format/edits';
import { EDITS, type StoredEdits, type StoredWrite } from './format/format';
import type { Queue } from './outbox/queue';
import type { Unsaved } from './unsaved';

/**
 * Takes over the unsaved edits of closed tabs, or of one of them, with the refused writes that they
 * came from. The rows change hands in one transaction, so two tabs that open at once get each once.
 */
export function recover(context: Context, queue: Queue, unsaved: Unsaved, only?: string) {
  const { disk, cache, tabs, tab, references } = context;
  return disk.use(async (database) => {
    const orphans: [string, StoredEdits][] = [];
    for (const [key, text] of await database.list(only ? `${EDITS}${only}/` : EDITS)) {
      const row = parse(text, isEdits);
      if (row) orphans.push([key, row]);
    }
    const returned = queue.items.filter(
      ({ stored }) => stored.state === 'returned' && stored.tab === (only ?? stored.tab),
    );
    const owners = [...orphans.map(([, row]) => row), ...returned.map((item) => item.stored)];
    const closed = new Set<string>();
    for (const owner of new Set(owners.map((row) => row.tab))) {
      if (!(await tabs.isOpen(owner))) closed.add(owner);
    }
    if (!closed.size) return;

    const editKeys = orphans.filter(([, row]) => closed.has(row.tab)).map(([key]) => key);
    const writeKeys = returned.map(({ key }) => key);
    const edits = new Map<string, StoredEdits>();
    const writes = new Map<string, StoredWrite>();
    await database.update([...editKeys, ...writeKeys], (texts) => {
      const rows = new Map<string, string | undefined>();
      const left = editKeys.flatMap((key, index) => {
        const row = parse(texts[index], isEdits);
        return row ? { key, row } : [];
      });
      const fits = clashCheck(context, unsaved);
      const stayed = new Set<string>();
      const nameOf = (row: StoredEdits | StoredWrite) => row.tab + references.keyOf(row.record);
      for (const { key, row } of left.sort((a, b) => b.row.stamp - a.row.stamp)) {
        if (fits(row)) {
          edits.set(unsaved.nextKey(), { ...row, tab });
          rows.set(key, undefined);
        } else stayed.add(nameOf(row));
      }
      writeKeys.forEach((key, index) => {
        const write = parse(texts[editKeys.length + index], isWrite);
        if (write?.state !== 'returned' || !closed.has(write.tab)) return;
        if (!stayed.has(nameOf(write))) writes.set(key, { ...write, tab });
      });
      for (const [key, row] of [...edits, ...writes]) rows.set(key, JSON.stringify(row));
      return rows;
    });
    cache.quietly(() => {
      queue.merge(writes);
      unsaved.restore(edits);
    });
  });
}

/** A row that would overrule an edit stays where it is, for the next tab that opens. */
function clashCheck({ references }: Context, unsaved: Unsaved): (row: StoredEdits) => boolean {
  const claims = new Map<string, string>();
  const claimsOf = (row: StoredEdits | undefined) =>
    row?.edits.map((edit): [string, string] => [
      references.keyOf(row.record) + subjectOf(references, edit),
      JSON.stringify([edit.kind, edit.value, edit.members?.map((each) => references.keyOf(each))]),
    ]) ?? [];
  return (row) => {
    const entry = references.find(row.record);
    for (const claim of claimsOf(entry && unsaved.toRow(entry))) claims.set(...claim);
    const own = new Map(claimsOf(row));
    if ([...own].some(([subject, value]) => (claims.get(subject) ?? value) !== value)) return false;
    for (const claim of own) claims.set(...claim);
    return true;
  };
}
