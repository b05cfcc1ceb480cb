import { type Entry, filedEdits, NEW } from '@jsonapi-live/graph';

// An entry's status is what the store knows of it beside its fields: errors, writes, loads and its
// lock. Each feature defines its own part. Most entries never have any.

/** What the levels below a feature may ask of its part. */
export interface StatusPart {
  /** A call that writes to the entry has yet to end its turn. */
  readonly isWriting?: boolean;
  readonly isLoading?: boolean;
  /** Drops what the server said, at a reset. */
  forget?(): void;
}

type Status = Record<string, StatusPart>;

/** Defines one feature's part of each entry's status. */
export function statusPart<Part extends object>(name: string, create: () => Part & StatusPart) {
  return {
    of: (entry: Entry) =>
      (entry.status as Status | undefined)?.[name] as Readonly<Part> | undefined,

    /** Changes it, and tells the entry's readers. */
    change(entry: Entry, change: (part: Part) => unknown): void {
      changeStatus(entry, (status) => {
        status[name] ??= create();
        change(status[name] as Part);
      });
    },
  };
}

function changeStatus(owner: Entry, change: (status: Status) => unknown): void {
  const entry = owner.current;
  const { graph } = entry.table;
  graph.write(() => {
    graph.touch(entry, graph.status);
    entry.status ??= {};
    change(entry.status as Status);
  });
}

function partsOf({ status }: Entry): StatusPart[] {
  return status ? Object.values(status) : [];
}

/** Drops what the server said of an entry, which a record that is still held would go on showing. */
export function forgetAnswers(entry: Entry): void {
  if (!entry.status) return;
  changeStatus(entry, () => {
    for (const part of partsOf(entry)) part.forget?.();
  });
}

/** Whether a call that writes to an entry has yet to end its turn. */
export function isBusy(entry: Entry): boolean {
  return partsOf(entry).some((part) => part.isWriting);
}

/** Whether one of an entry's relationships is being loaded. */
export function isLoading(entry: Entry): boolean {
  return partsOf(entry).some((part) => part.isLoading);
}

/** Whether forgetting an entry would lose an edit, in any layer, or disturb a write. */
export function hasUnsavedWork(entry: Entry): boolean {
  const isEdited = filedEdits(entry).some((edit) => edit.owner === entry && edit.slot.isWritable);
  return isEdited || entry.state === NEW || isBusy(entry);
}
