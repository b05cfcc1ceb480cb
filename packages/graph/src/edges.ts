import { isEqual, type Meta } from '@jsonapi-live/document';
import { type Edge, type Entry, LOADED } from './entry';
import type { Slot } from './table';

// The server layer of relationships. Where a relationship has an inverse, a link between two
// entries is in both edges or in neither. Either edge may hold the newest word on it, so a write
// checks both stamps. At equal stamps a link that one side names outweighs the other's silence:
// servers cut long lists short without saying so.

/** How a list relates to the whole: all of it, its start, some of it, or members that left it. */
export type Extent = 'whole' | 'start' | 'part' | 'without';

type Metas = (Meta | undefined)[] | undefined;

/** The targets of an edge, in order. The list is the edge's own: do not change or keep it. */
export function targetsOf(edge: Edge | undefined): readonly Entry[] {
  const value = edge?.value;
  if (!edge || !Array.isArray(value)) return value ? [value as Entry] : [];
  const { dropped } = edge;
  if (!dropped) return value;
  edge.dropped = undefined;
  edge.metas = edge.metas?.filter((_, index) => !dropped.has(value[index] as Entry));
  edge.value = value.filter((target) => !dropped.has(target));
  return edge.value;
}

/** When an edge last said whether it holds `other`. */
export function stampFor(edge: Edge | undefined, other: Entry): number {
  return edge ? Math.max(edge.stamp, edge.memberStamps?.get(other) ?? 0) : 0;
}

/** The slot on `other` that mirrors a link, unless that is the very same end. */
export function mirrorOf(entry: Entry, slot: Slot, other: Entry): Slot | undefined {
  const inverse = slot.inverseOn(other);
  return inverse === slot && other === entry ? undefined : inverse;
}

export function writeOne(
  entry: Entry,
  slot: Slot,
  target: Entry | null,
  meta: Meta | undefined,
  stamp: number,
): void {
  const edge = entry.ensureEdge(slot);
  if (stamp < edge.stamp) return;
  const current = edge.value as Entry | null | undefined;
  if (current !== target || !isEqual(edge.metas?.[0], meta)) {
    if (current && current !== target) {
      const held = mirrorStamp(entry, slot, current);
      if (target ? held > stamp : held >= stamp) return;
    }
    if (target && !mayLink(entry, slot, target, stamp)) return;
    change(entry, slot, stamp);
    if (current !== target) {
      if (current) unmirror(entry, slot, current, stamp);
      if (target) mirror(entry, slot, target, stamp);
    }
    edge.value = target;
    edge.metas = meta && [meta];
  } else if (target && target.removedAt > edge.stamp) change(entry, slot, stamp);
  edge.stamp = stamp;
}

/** The edge may keep `targets` and `metas` as its own. */
export function writeMany(
  entry: Entry,
  slot: Slot,
  targets: Entry[],
  metas: Metas,
  stamp: number,
  extent: Extent,
): void {
  const edge = entry.ensureEdge(slot);
  if (stamp < edge.stamp) return;
  const before = targetsOf(edge);
  const isWhole = extent === 'whole';
  const [next, nextMetas] = isWhole ? [targets, metas] : blend(edge, targets, metas, extent);
  const isSame = !!edge.value && isEqual(before, next) && isEqual(edge.metas, nextMetas);
  // A page with a member that the list lacked shows that the list was not the whole.
  const isComplete = isWhole || (edge.isComplete && (extent !== 'start' || isSame));
  if (!isSame) replace(entry, slot, next, nextMetas, stamp);
  // Naming a member that was deleted since changes the list, though it looks the same.
  else if (isComplete !== edge.isComplete || targets.some((each) => each.removedAt > edge.stamp)) {
    entry.table.graph.touch(entry, slot);
  }
  edge.isCut = !isComplete && edge.stamp > 0;

  if (isWhole) {
    edge.stamp = stamp;
    if (edge.memberStamps)
      edge.memberStamps = new Map([...edge.memberStamps].filter(([, own]) => own > stamp));
  } else {
    edge.memberStamps ??= new Map();
    for (const target of targets)
      edge.memberStamps.set(target, Math.max(stamp, stampFor(edge, target)));
  }
}

/** The whole list that results from news about a part of it. */
function blend(edge: Edge, targets: Entry[], metas: Metas, extent: Extent): [Entry[], Metas] {
  const pair = (list: readonly Entry[], of: Metas) =>
    list.map((target, index) => [target, of?.[index]] as const);
  const held = pair(targetsOf(edge), edge.metas);
  const named = pair(targets, metas);
  const known = new Set(extent === 'part' ? targetsOf(edge) : targets);
  const others = (pairs: typeof held) => pairs.filter(([target]) => !known.has(target));
  const pairs =
    extent === 'part'
      ? [...held, ...others(named)]
      : [...(extent === 'start' ? named : []), ...others(held)];
  const merged = pairs.map(([, meta]) => meta);
  return [pairs.map(([target]) => target), merged.some(Boolean) ? merged : undefined];
}

/** Makes a list the edge's value, but for the links that something newer has spoken of. */
function replace(entry: Entry, slot: Slot, next: Entry[], metas: Metas, stamp: number): void {
  const edge = change(entry, slot, stamp);
  const before = targetsOf(edge);
  const had = before.length ? new Set(before) : undefined;
  const isStampedLater = (target: Entry) => (edge.memberStamps?.get(target) ?? 0) > stamp;
  let count = 0;
  for (let index = 0; index < next.length; index++) {
    const target = next[index] as Entry;
    if (!had?.has(target)) {
      if (isStampedLater(target) || !mayLink(entry, slot, target, stamp)) continue;
      mirror(entry, slot, target, stamp);
    }
    if (metas) metas[count] = metas[index];
    next[count++] = target;
  }
  if (count < next.length) {
    next.length = count;
    if (metas) metas.length = count;
  }
  if (had) {
    for (const target of next) had.delete(target);
    for (const target of had) {
      if (isStampedLater(target) || mirrorStamp(entry, slot, target) >= stamp) next.push(target);
      else unmirror(entry, slot, target, stamp);
    }
  }
  edge.value = next;
  edge.metas = metas;
}

function change(entry: Entry, slot: Slot, stamp: number): Edge {
  entry.table.graph.touch(entry, slot);
  const edge = entry.ensureEdge(slot);
  edge.changedAt = stamp;
  return edge;
}

/** When the other end last spoke of this link; -1 if there is no other end. */
function mirrorStamp(entry: Entry, slot: Slot, other: Entry): number {
  const inverse = mirrorOf(entry, slot, other);
  return inverse ? stampFor(other.edge(inverse), entry) : -1;
}

/** Whether nothing newer, at the other end or from a rival for it, rules this link out. */
function mayLink(entry: Entry, slot: Slot, other: Entry, stamp: number): boolean {
  const inverse = mirrorOf(entry, slot, other);
  const edge = inverse && other.edge(inverse);
  if (!inverse || !edge) return true;
  const rival = inverse.kind === 'one' && (edge.value as Entry | null | undefined);
  if (rival === entry) return true;
  return stampFor(edge, entry) <= stamp && (!rival || mirrorStamp(other, inverse, rival) <= stamp);
}

function mirror(entry: Entry, slot: Slot, other: Entry, stamp: number): void {
  // The server knows an id that a new or discarded record has.
  if (other.state > LOADED && !other.removedAt) other.isNamed = true;
  const inverse = mirrorOf(entry, slot, other);
  if (!inverse) return;
  const edge = change(other, inverse, stamp);
  const { value } = edge;
  if (inverse.kind === 'one') {
    if (value === entry) return;
    if (value) unmirror(other, inverse, value as Entry, stamp);
    edge.value = entry;
    edge.metas = undefined;
  } else if (!Array.isArray(value)) edge.value = [entry];
  // A list that repeats an identifier mirrors it once.
  else if (!edge.dropped?.delete(entry) && value[value.length - 1] !== entry) value.push(entry);
}

function unmirror(entry: Entry, slot: Slot, other: Entry, stamp: number): void {
  const inverse = mirrorOf(entry, slot, other);
  if (!inverse) return;
  const edge = change(other, inverse, stamp);
  if (inverse.kind === 'one') {
    edge.value = null;
    edge.metas = undefined;
  } else edge.dropped = (edge.dropped ?? new Set<Entry>()).add(entry);
}
