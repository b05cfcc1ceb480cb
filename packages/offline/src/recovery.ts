import {
  interrupted,
  type References,
  referencesIn,
  type StoredEdit,
  type StoredEdits,
  type StoredWrite,
} from '@jsonapi-live/store';
import type { Context } from './context';
import { fromDisk, toDisk } from './format/atomic';
import { type Check, isEdits, isWrite, parse } from './format/checks';
import { readContents } from './format/contents';
import { EDITS, WRITE } from './format/format';
import type { Loader } from './loader';
import type { Unsaved } from './unsaved';

/**
 * Takes over what closed tabs left, or one of them: unsaved edits, the refused writes that those
 * came from, and the writes that were cut short, which those may rest on. The rows change hands in
 * one transaction, so that two tabs which open at once get each of them once.
 */
export function recover(context: Context, loader: Loader, unsaved: Unsaved, only?: string) {
  const { core, disk, tabs, tab, references } = context;
  return disk.use(async (database) => {
    const list = async () => [...(await database.list(EDITS)), ...(await database.list(WRITE))];
    const { edits: all, writes } = readContents(core, await list());
    const owners = [...all, ...writes.values()].flatMap((row) => (row && ownerOf(row)) ?? []);
    const closed = new Set<string | undefined>();
    for (const owner of new Set(only ? [only] : owners)) {
      if (!(await tabs.isOpen(owner))) closed.add(owner);
    }
    if (!closed.size) return;

    // Listed again, since a tab can write until it closes.
    const keys = (await list()).map(([key]) => key);
    const taken = new Map<string, StoredEdits>();
    await database.update(keys, (texts) => {
      const all = <T>(prefix: string, check: Check<T>) =>
        keys.flatMap((key, index) => {
          const row = key.startsWith(prefix) && parse(texts[index], check);
          return row ? { key, row } : [];
        });
      const writes = all(WRITE, isWrite).map(({ key, row }) => ({ key, row: fromDisk(row) }));
      const left = all(EDITS, isEdits).filter(({ row }) => closed.has(row.tab));
      const owners = new Map(
        writes.map(({ key, row }) => [key, row.state === 'returned' && row.tab]),
      );
      const rows = new Map<string, unknown>();
      const fits = clashCheck(context, unsaved);
      const stayed = new Set<string>();
      const nameOf = (row: StoredEdits | StoredWrite) => row.tab + references.keyOf(row.record);
      for (const { key, row: whole } of left.sort((a, b) => b.row.stamp - a.row.stamp)) {
        // Another tab may have taken a refused write over, and saved something newer in its place.
        const own = whole.edits.filter(
          ({ refusal }) => !refusal || owners.get(refusal) === whole.tab,
        );
        // A draft's save that was cut short is queued now, and so overrules what lay beneath it.
        const sent = writes.flatMap(({ row }) =>
          row.isFromDraft && nameOf(row) === nameOf(whole) ? row.edits : [],
        );
        const overrules = (edit: StoredEdit, older: StoredEdit) =>
          edit.stamp > older.stamp && subjectOf(references, edit) === subjectOf(references, older);
        const edits = own.filter((older) => !sent.some((edit) => overrules(edit, older)));
        const row = {
          ...whole,
          tab,
          edits,
          errors: own.length < whole.edits.length ? undefined : whole.errors,
        };
        if (fits(row)) {
          taken.set(unsaved.nextKey(), row);
          rows.set(key, undefined);
        } else stayed.add(nameOf(whole));
      }
      for (const { key, row } of writes.filter((each) => closed.has(ownerOf(each.row)))) {
        if (row.sender) {
          const { next, warning } = interrupted(
            row,
            writes.map((each) => each.row),
          );
          if (warning) core.warn(warning.message, warning);
          rows.set(key, toDisk({ ...next, tab: closed.has(row.tab) ? tab : row.tab }));
        } else if (!stayed.has(nameOf(row))) {
          // Of a record that was deleted, only the write's own row may have the edits.
          const hasEdits =
            !references.isRemoved(row.record) ||
            left.some((each) => nameOf(each.row) === nameOf(row));
          rows.set(key, { ...row, tab, state: hasEdits ? row.state : 'refused' });
        }
      }
      return new Map([...rows, ...taken].map(([key, row]) => [key, JSON.stringify(row)]));
    });
    const named = [...taken.values()].flatMap(referencesIn);
    await loader.loadWritesFrom(database, named, () => unsaved.restore(taken));
  });
}

/** The tab that a row is of no use without. A write that only waits is any tab's to send. */
function ownerOf(row: StoredEdits | StoredWrite): string | undefined {
  return 'state' in row && row.state !== 'returned' ? row.sender : row.tab;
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

/** What an edit is about: two edits with one subject cannot both hold. */
function subjectOf(references: References, { kind, field, members }: StoredEdit): string {
  const member = (kind === 'add' || kind === 'remove') && members?.[0];
  return JSON.stringify([field, member ? references.keyOf(member) : kind]);
}
