import {
  getOwn,
  type JsonApiDocument,
  type RelationshipObject,
  type ResourceObject,
  toList,
} from '@jsonapi-live/document';
import {
  alterEdit,
  dropEdit,
  EDITED,
  type Edit,
  type Entry,
  identify,
  ingest,
  isFiled,
  moveEdit,
  ownEdits,
  SERVER,
  valueAt,
  writeMany,
  writeOne,
  writeRelationship,
} from '@jsonapi-live/graph';
import { coreOf } from '../core';
import { clearFaults } from '../records/faults';
import { changeStatus, statusOf } from '../records/status';
import { absorb, absorbRemoval, type Contents } from '../sync';
import type { Step } from './steps';

/** The answer to one step. For a create, its `data` holds at least the new type and id. */
interface Outcome {
  document: JsonApiDocument;
  sentAt: number;
  source: string;
}

export function isRemoval({ method, slot }: Step): boolean {
  return method === 'DELETE' && !slot;
}

export function isCreation({ method, slot }: Step): boolean {
  return method === 'POST' && !slot;
}

/** The entry that a write is for, which changes if a create turns out to be a known resource. */
export function entryFor({ entry }: { entry: Entry }): Entry {
  return entry.successor ?? entry;
}

/**
 * Takes in a step that succeeded. What it sent is stamped now, so that no read which overlapped it
 * can undo it; the rest of the response is only as new as the request.
 */
export function settle(step: Step, { document, sentAt, source }: Outcome): Contents {
  let entry = entryFor(step.write);
  const core = coreOf(entry);
  const { graph } = core;
  const [data] = toList(document.data);
  if (isRemoval(step)) {
    absorbRemoval(core, entry);
    return { primary: [], included: [] };
  }
  return graph.write(() => {
    const stamp = graph.now();
    if (isCreation(step) && data) entry = adopt(entry, data);
    // Some servers answer at a relationship's endpoint with the whole resource.
    const isLinkage = !!step.slot && !data?.attributes && !data?.relationships;
    // This comes first: after the newer stamp, its links and meta would count as old news.
    const contents = absorb(core, document, { stamp: sentAt, source, isLinkage });
    // A deletion that finished meanwhile stands.
    if (sentAt > entry.removedAt) {
      const isSelf = !step.slot && data?.type === entry.table.type && `${data.id}` === entry.id;
      writeOwnFields(entry, step, isSelf ? data : undefined, stamp);
      entry.writtenAt = stamp;
    }
    const isList = Array.isArray(document.data);
    if (step.slot && isLinkage && isList === (step.slot.kind === 'many')) {
      const at = step.method === 'PATCH' ? stamp : sentAt;
      // A list may be only an echo of the members that were sent, so it never takes any away.
      const extent = step.method === 'PATCH' ? undefined : 'part';
      writeRelationship(entry, step.slot, { data: document.data }, at, extent);
    }
    release(entry, step.edits);
    return contents;
  }, 'server');
}

/** Gives a new entry its id. If another has that id already, its writes in flight still count. */
function adopt(entry: Entry, { type, id }: ResourceObject): Entry {
  const table = entry.table.graph.table(type);
  const known = table.find(`${id}`);
  const other = known && known !== entry && statusOf(known);
  const heir = identify(entry, table, `${id}`);
  if (other) {
    changeStatus(heir, (status) => {
      status.saving += other.saving;
      status.removing += other.removing;
      status.queue = other.queue ?? status.queue;
    });
  }
  return heir;
}

function writeOwnFields(entry: Entry, step: Step, echo: ResourceObject | undefined, stamp: number) {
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
  const keys = Object.keys(step.attributes ?? {});
  if (table.model.version) keys.push(table.slot(table.model.version).key);
  const attributes = keys.flatMap((key) => {
    const echoed = getOwn(echo?.attributes, key);
    const value = echoed === undefined ? getOwn(step.attributes, key) : echoed;
    return value === undefined ? [] : [[key, value]];
  });
  const own = {
    attributes: Object.fromEntries(attributes),
    relationships: Object.fromEntries(relationships),
  };
  ingest(entry, { type: table.type, ...own }, stamp);
}

/** Drops edits that the server now has, and rests the later ones on what it holds. */
export function release(entry: Entry, edits: readonly Edit[]): void {
  for (const edit of edits) {
    // A draft's edit passes through the store's layer, to overrule the older edits there.
    if (isFiled(edit) && (edit.home ?? 0) > EDITED) {
      moveEdit(edit, EDITED);
      if (isFiled(edit)) clearFaults(entry, EDITED, edit.slot);
    }
    if (isFiled(edit)) dropEdit(edit);
  }
  for (const { slot, home = EDITED } of edits) {
    if (slot.kind === 'many') continue;
    for (const later of ownEdits(entry, home, slot)) {
      alterEdit(later, { base: valueAt(entry, slot, SERVER) });
    }
  }
}
