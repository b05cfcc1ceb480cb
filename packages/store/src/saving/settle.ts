import {
  getOwn,
  type JsonApiDocument,
  type RelationshipObject,
  type ResourceObject,
  toList,
} from '@jsonapi-live/document';
import {
  doubtsOf,
  type Edit,
  type Entry,
  type Extent,
  endsOf,
  identify,
  ingest,
  isSameBase,
  noteDoubt,
  SERVER,
  type Table,
  valueAt,
  wireValue,
  writeMany,
  writeOne,
  writeRelationship,
} from '@jsonapi-live/graph';
import type { Extents } from '../ingest/extent';
import { absorb, absorbRemoval, type Contents } from '../ingest/sync';
import { coreOf } from '../kernel/core';
import { markSeen } from './locking';
import { outboxOf } from './outbox';
import { listWrite, writesOf } from './record-writes';
import { rebase, release } from './staging';
import { isCreation, isRemoval, type SaveRequest } from './steps';
import { entryFor, turnIntoUpdate } from './write';

/** The answer to one step. For a create, its `data` holds at least the new type and id. */
export interface Outcome {
  document: JsonApiDocument;
  sentAt: number;
  source: string;
  /** The verdicts on the linkage in its resources, and on primary data that are linkage. */
  extents?: Extents;
  extent?: Extent;
}

/**
 * Takes in a step that succeeded. What it sent is stamped now, so that no read which overlapped it
 * can undo it; the rest of the response is only as new as the request.
 */
export function settle(step: SaveRequest, outcome: Outcome): Contents {
  const { document, sentAt, source, extents, extent } = outcome;
  const { write } = step;
  let entry = entryFor(write);
  const core = coreOf(entry);
  const { graph } = core;
  const [data] = toList(document.data);
  if (isRemoval(step)) {
    const contents = absorb(core, document, { stamp: sentAt, source, extents });
    absorbRemoval(core, entry);
    return contents;
  }
  return graph.write(() => {
    const stamp = graph.now();
    if (isCreation(step) && data) {
      entry = adopt(entry, graph.table(data.type), `${data.id}`);
      turnIntoUpdate(write);
    }
    if (!step.slot) write.frozen = undefined;
    const before = core.options.locking && { ...entry.attributes };
    const resting = step.edits.flatMap(restingAtOtherEnd);
    // Some servers answer at a relationship's endpoint with the whole resource.
    const isLinkage = !!step.slot && !data?.attributes && !data?.relationships;
    // This comes first: after the newer stamp, its links and meta would count as old news.
    const contents = absorb(core, document, { stamp: sentAt, source, isLinkage, extents });
    // A deletion that finished meanwhile stands.
    if (sentAt > entry.removedAt) {
      const isSelf = !step.slot && data?.type === entry.table.type && `${data.id}` === entry.id;
      writeOwnFields(entry, step, isSelf ? data : undefined, stamp, extents);
      entry.writtenAt = stamp;
    }
    const isList = Array.isArray(document.data);
    if (step.slot && isLinkage && isList === (step.slot.kind === 'many')) {
      const at = step.method === 'PATCH' ? stamp : sentAt;
      writeRelationship(entry, step.slot, { data: document.data }, at, extent);
    }
    release(write, step.edits);
    for (const edit of resting) rebase(edit, valueAt(edit.owner, edit.slot, SERVER));
    if (before) markSeen(entry, before);
    outboxOf(core)?.note(write);
    return contents;
  }, 'server');
}

/** Gives a new entry its id. If another has that id already, its writes still count. */
export function adopt(entry: Entry, table: Table, id: string): Entry {
  const known = table.find(id);
  const writes = [...(known ? writesOf(known) : []), ...writesOf(entry)];
  const newOwner = identify(entry, table, id);
  if (newOwner !== entry) writes.forEach(listWrite);
  return newOwner;
}

/** The edits to the to-one that mirrors a link, for which the link's own success is no conflict. */
function restingAtOtherEnd(edit: Edit): Edit[] {
  const [, [entry, slot] = []] = endsOf(edit);
  if (!entry || slot?.kind !== 'one') return [];
  const held = valueAt(entry, slot, SERVER);
  return [...(entry.edits?.get(slot) ?? [])].filter(
    (each) =>
      each.owner === entry && each.write !== edit.write && isSameBase(slot, each.base, held),
  );
}

function writeOwnFields(
  entry: Entry,
  step: SaveRequest,
  echo: ResourceObject | undefined,
  stamp: number,
  extents?: Extents,
) {
  const { table } = entry;
  const relationships: [string, RelationshipObject][] = [];
  for (const [{ name, kind }, members, extent] of step.links) {
    const slot = table.slot(name);
    const targets = members.map(entryFor);
    const metas = members.map((member) => member.meta);
    table.setKind(slot, kind ?? 'one');
    if (slot.kind === 'one') writeOne(entry, slot, targets[0] ?? null, metas[0], stamp);
    else writeMany(entry, slot, targets, metas.some(Boolean) ? metas : undefined, stamp, extent);
    relationships.push([slot.key, getOwn(echo?.relationships, slot.key) ?? {}]);
  }
  if (step.slot) return;
  const echoOf = (key: string) => getOwn(echo?.attributes, key);
  // A field that went out as an attribute may have come back as a relationship.
  const sent = step.edits.filter(
    ({ slot, wire }) => wire && !slot.isRelationship && !slot.attribute?.writeOnly,
  );
  const isFull = !!echo?.attributes && !step.write.options.fields;
  const unechoed = sent.filter((edit) => isUnechoed(entry, edit, echoOf(edit.slot.key), isFull));
  const version = table.model.version && table.slot(table.model.version).key;
  const attributes = [
    ...sent.map(({ slot, wire }) => [slot.key, wire?.held] as const),
    [version] as const,
  ]
    .map(([key, held]) => [key, key && echoOf(key) !== undefined ? echoOf(key) : held])
    .filter(([, value]) => value !== undefined);
  const own = {
    attributes: Object.fromEntries(attributes),
    relationships: Object.fromEntries(relationships),
  };
  ingest(entry, { type: table.type, ...own }, stamp, extents);
  for (const edit of unechoed) noteDoubt(edit, entry.stampOf(edit.slot.key), true);
}

/** Whether the server has never returned an attribute that it took, such as a password or a command. */
function isUnechoed(entry: Entry, { slot }: Edit, echoed: unknown, isFull: boolean): boolean {
  const wasReturned =
    wireValue(entry, slot) !== undefined &&
    !doubtsOf(entry).some((doubt) => doubt.slot === slot && doubt.isUnechoed);
  // An answer with no body says nothing of the field, but other records of the type may have.
  const isUnknown = isFull || !slot.isShown || slot.isUnechoed;
  slot.isUnechoed = echoed === undefined && !wasReturned && isUnknown;
  return slot.isUnechoed;
}
