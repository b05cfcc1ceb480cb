import { refuse } from '@jsonapi-live/document';
import { type Entry, effectiveEdits, membersAt, NEW, SERVER, type Slot } from '@jsonapi-live/graph';
import { describe } from '../kernel/handle';
import { isBeingSaved, writesOf } from './record-writes';
import { editsOf, isMarked, isSendable } from './staging';
import { layerOf, type WriteRequest } from './write';

/** A write, and the entries whose writes have to succeed before it. */
export interface Task<Subject = WriteRequest> {
  write: Subject;
  needs: Entry[];
  /** The entry whose write has to end before it, well or not. */
  after?: Entry;
  /** A DELETE, which waits until every save has ended. */
  isLast?: boolean;
}

/** A link from one write's entry to another's. */
type Link = [slot: Slot, target: Entry];

/**
 * Orders some writes, with those of the new and owned records they reach. A record comes after the
 * new ones it points at. Where that goes in a circle, the weakest link gives way, and is sent by a
 * second write. Removals come last, children first; those that need no request come first, so that
 * nothing waits for an id that will never come.
 */
export function planTasks(roots: readonly WriteRequest[]): Task[] {
  const writes = new Map(roots.map((write) => [write.entry, write]));
  const links = new Map<Entry, Link[]>();
  const owners = new Set<Entry>();
  for (const [entry, write] of writes) {
    const own = isMarked(write) ? [] : unsavedLinks(write);
    const { cascade = true, headers, signal, context } = write.options;
    for (const [slot, target] of own) {
      if (cascade || writes.has(target)) continue;
      refuse(`${describe(entry)}: "${slot.name}" points at an unsaved record. Save that first.`);
    }
    links.set(entry, own);
    const reached = cascade ? [...own.map((link) => link[1]), ...unsavedOwned(write, owners)] : [];
    for (const target of reached) {
      const options = { headers, signal, context };
      if (!writes.has(target)) writes.set(target, { entry: target, options, draft: write.draft });
    }
  }

  const all = [...writes.values()];
  const marked = all.filter(isMarked);
  const drops = marked.filter(({ entry }) => !isSendable(entry));
  const saves = all.filter((write) => !isMarked(write)).map(({ entry }) => entry);
  const tasks: Task[] = drops.map((write) => ({ write, needs: [] }));
  const later: Task[] = [];
  const done = new Set(drops.map(({ entry }) => entry));
  const elders = findElders(links);
  const ahead = new Map(links);
  for (const [entry, elder] of elders) ahead.set(entry, [...(links.get(entry) ?? []), elder]);
  for (const entry of sort(saves, ahead)) {
    const write = writes.get(entry) as WriteRequest;
    const own = links.get(entry) ?? [];
    const waiting = own.filter(([, target]) => !done.has(target));
    const needs = own.map((link) => link[1]).filter((target) => done.has(target));
    tasks.push({ write, needs, after: elders.get(entry)?.[1] });
    done.add(entry);
    if (!waiting.length) continue;
    const slots = [...new Set(waiting.map((link) => link[0]))];
    later.push({ write: { ...write, slots }, needs: [entry, ...waiting.map((link) => link[1])] });
  }
  const removals = marked.filter(({ entry }) => !done.has(entry));
  return [...tasks, ...later, ...planRemovals(removals, writes)];
}

/**
 * For each new member of a list, the one before it. Those that join the list by their own create
 * are sent one by one, or the list would end up in the order in which their requests arrived.
 */
function findElders(links: Map<Entry, Link[]>): Map<Entry, Link> {
  const elders = new Map<Entry, Link>();
  for (const own of links.values()) {
    const lasts = new Map<Slot, Entry>();
    for (const [slot, target] of own) {
      if (slot.kind !== 'many' || slot.inverseOn(target)?.kind !== 'one') continue;
      const last = lasts.get(slot);
      if (last) elders.set(target, [slot, last]);
      lasts.set(slot, target);
    }
  }
  return elders;
}

/** A server may delete children with their parent, so those that move or go have to do so first. */
function planRemovals(removals: WriteRequest[], writes: Map<Entry, WriteRequest>): Task[] {
  const children = new Map(removals.map((write): [Entry, Link[]] => [write.entry, []]));
  for (const entry of writes.keys()) {
    for (const slot of entry.table.relationships) {
      const parent = slot.kind === 'one' && membersAt(entry, slot, SERVER)?.[0]?.entry;
      if (parent) children.get(parent)?.push([slot, entry]);
    }
  }
  return sort([...children.keys()], children).map((entry) => ({
    write: writes.get(entry) as WriteRequest,
    needs: (children.get(entry) ?? []).map((link) => link[1]),
    isLast: true,
  }));
}

/** The new records that a write's edits point at, and for a create, its mirrored to-ones. */
function unsavedLinks(write: WriteRequest): Link[] {
  const { entry } = write;
  // The edits of an atomic save in flight may come back, with their new targets.
  const sending = writesOf(entry).flatMap((each) =>
    each.turn && !each.isQueued ? each.edits : [],
  );
  const edited = [...sending, ...editsOf(write)].filter((edit) => edit.kind === 'link');
  const links = edited.map(({ slot, target }): [Slot, Entry | null | undefined] => [slot, target]);
  for (const slot of entry.state === NEW ? entry.table.relationships : []) {
    const isInBody = slot.kind === 'one' && slot.isWritable;
    if (!isInUrl(entry, slot) && !isInBody) continue;
    links.push([slot, membersAt(entry, slot, layerOf(write))?.[0]?.entry]);
  }
  return links.filter((link): link is Link => !isSendable(link[1]));
}

/** The owned records with something to save, but for those below the `owners` seen already. */
function unsavedOwned(write: WriteRequest, owners: Set<Entry>): Entry[] {
  const { entry, slots = entry.table.relationships } = write;
  const layer = layerOf(write);
  const seen = new Set(isMarked(write) ? [] : [entry]);
  // An owned record that is clean may still own one that is not.
  for (const owner of seen) {
    if (owners.has(owner)) continue;
    owners.add(owner);
    for (const slot of owner === entry ? slots : owner.table.relationships) {
      if (!slot.relationship?.owned) continue;
      for (const member of membersAt(owner, slot, layer) ?? []) seen.add(member.entry);
    }
  }
  return [...seen].filter(
    (each) =>
      !isSendable(each) || isBeingSaved(each, write.draft) || effectiveEdits(each, layer).length,
  );
}

/** How badly a create needs a link: a parent is in its URL, and a to-one is often required. */
function strength(entry: Entry, slot: Slot): number {
  if (isInUrl(entry, slot)) return 2;
  return slot.kind === 'one' ? 1 : 0;
}

function isInUrl({ table }: Entry, slot: Slot): boolean {
  return slot.name === table.model.parent;
}

/** Each entry after those it links to. A loop, since a chain may be longer than the call stack. */
function sort(entries: Entry[], links: Map<Entry, Link[]>): Entry[] {
  const wanted = new Set(entries);
  const order = new Set<Entry>();
  const open = new Set<Entry>();
  const isBlocked = (start: Entry, by: number) => {
    const reached = new Set([start]);
    for (const entry of reached) {
      if (open.has(entry)) return true;
      for (const [slot, target] of links.get(entry) ?? []) {
        if (strength(entry, slot) > by && !order.has(target)) reached.add(target);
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
      } else if (!isBlocked(link[1], strength(top[0], link[0]))) enter(link[1]);
    }
  }
  return [...order];
}
