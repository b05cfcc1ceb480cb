import { refuse } from '@jsonapi-live/document';
import { type Entry, effectiveEdits, membersAt, NEW, SERVER, type Slot } from '@jsonapi-live/graph';
import { describe } from '../records/handle';
import { editsOf, isSendable, layerOf, type Write } from './staging';
import { isMarked } from './write';

/** A write, and the entries whose writes have to succeed before it. */
export interface Task {
  write: Write;
  needs: Entry[];
}

/** A link from one write's entry to another's. */
type Link = [slot: Slot, target: Entry];

/**
 * Orders some writes, with those of the new and owned records they reach. A record comes after the
 * new ones it points at. Where that goes in a circle, a to-many gives way before a to-one, and the
 * links that had to wait are sent by a second write. Removals come last, children first.
 */
export function planTasks(roots: readonly Write[]): Task[] {
  const writes = new Map(roots.map((write) => [write.entry, write]));
  const links = new Map<Entry, Link[]>();
  for (const [entry, write] of writes) {
    const own = isMarked(write) ? [] : unsavedLinks(write);
    const { cascade = true, headers, signal, context } = write.options;
    for (const [slot, target] of own) {
      if (cascade || writes.has(target)) continue;
      refuse(`${describe(entry)}: "${slot.name}" points at an unsaved record. Save that first.`);
    }
    links.set(entry, own);
    for (const target of cascade ? [...own.map((link) => link[1]), ...unsavedOwned(write)] : []) {
      const options = { headers, signal, context };
      if (!writes.has(target)) writes.set(target, { entry: target, options, draft: write.draft });
    }
  }

  const all = [...writes.values()];
  const saves = sort(
    all.filter((write) => !isMarked(write)).map(({ entry }) => entry),
    links,
  );
  const tasks: Task[] = [];
  const later: Task[] = [];
  const done = new Set<Entry>();
  for (const entry of saves) {
    const write = writes.get(entry) as Write;
    const own = links.get(entry) ?? [];
    const waiting = own.filter(([, target]) => !done.has(target));
    tasks.push({ write, needs: own.map((link) => link[1]).filter((target) => done.has(target)) });
    done.add(entry);
    if (!waiting.length) continue;
    const slots = [...new Set(waiting.map((link) => link[0]))];
    later.push({ write: { ...write, slots }, needs: [entry, ...waiting.map((link) => link[1])] });
  }
  return [...tasks, ...later, ...planRemovals(all.filter(isMarked))];
}

function planRemovals(writes: Write[]): Task[] {
  const children = new Map(writes.map((write): [Entry, Link[]] => [write.entry, []]));
  for (const { entry } of writes) {
    for (const slot of entry.table.relationships) {
      const parent = slot.kind === 'one' && membersAt(entry, slot, SERVER)?.[0]?.entry;
      if (parent) children.get(parent)?.push([slot, entry]);
    }
  }
  const byEntry = new Map(writes.map((write) => [write.entry, write]));
  return sort([...children.keys()], children).map((entry) => ({
    write: byEntry.get(entry) as Write,
    needs: (children.get(entry) ?? []).map((link) => link[1]),
  }));
}

/** The new records that a write's edits point at, and for a create, its mirrored to-ones. */
function unsavedLinks(write: Write): Link[] {
  const { entry } = write;
  const edited = editsOf(write).filter((edit) => edit.kind === 'link');
  const links = edited.map(({ slot, target }): [Slot, Entry | null | undefined] => [slot, target]);
  for (const slot of entry.state === NEW ? entry.table.relationships : []) {
    if (slot.kind !== 'one' || !slot.isWritable) continue;
    links.push([slot, membersAt(entry, slot, layerOf(write))?.[0]?.entry]);
  }
  return links.filter((link): link is Link => !isSendable(link[1]));
}

function unsavedOwned(write: Write): Entry[] {
  const { entry, slots = entry.table.relationships } = write;
  const layer = layerOf(write);
  const seen = new Set([entry]);
  // An owned record that is clean may still own one that is not.
  for (const owner of isMarked(write) ? [] : seen) {
    for (const slot of owner === entry ? slots : owner.table.relationships) {
      if (!slot.relationship?.owned) continue;
      for (const member of membersAt(owner, slot, layer) ?? []) seen.add(member.entry);
    }
  }
  return [...seen].filter((each) => !isSendable(each) || effectiveEdits(each, layer).length);
}

/** Each entry after those it links to. A loop, since a chain may be longer than the call stack. */
function sort(entries: Entry[], links: Map<Entry, Link[]>): Entry[] {
  const wanted = new Set(entries);
  const order = new Set<Entry>();
  const open = new Set<Entry>();
  const isBlocked = (start: Entry) => {
    const reached = new Set([start]);
    for (const entry of reached) {
      if (open.has(entry)) return true;
      for (const [slot, target] of links.get(entry) ?? []) {
        if (slot.kind === 'one' && !order.has(target)) reached.add(target);
      }
    }
    return false;
  };
  for (const root of entries) {
    const stack: [Entry, Iterator<Link>][] = [];
    const enter = (entry: Entry) => {
      if (!wanted.has(entry) || order.has(entry) || open.has(entry)) return;
      open.add(entry);
      stack.push([entry, (links.get(entry) ?? []).values()]);
    };
    enter(root);
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const link: Link | undefined = top[1].next().value;
      if (!link) {
        open.delete(top[0]);
        order.add(top[0]);
        stack.pop();
      } else if (link[0].kind === 'one' || !isBlocked(link[1])) enter(link[1]);
    }
  }
  return [...order];
}
