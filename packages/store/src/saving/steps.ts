import { hrefOf, type ResourceObject, refuse, setOwn } from '@jsonapi-live/document';
import {
  type Edit,
  type Entry,
  type Extent,
  isComplete,
  isFiled,
  type Member,
  membersAt,
  NEW,
  REMOVED,
  redundancyCheck,
  rivalEdits,
  SENT,
  SERVER,
  type Slot,
  targetsOf,
} from '@jsonapi-live/graph';
import type { LinkageUse } from '@jsonapi-live/query';
import { coreOf } from '../kernel/core';
import { describe, identifierOf } from '../kernel/handle';
import { shaped } from '../model/read-field';
import { mergedLinkage } from './merged-linkage';
import { memberOf, setAttribute, setLinkage } from './payload';
import { editsOf } from './staging';
import { entryFor, type Write } from './write';

/** One request of a write, or one of its atomic operations. */
export interface SaveRequest {
  write: Write;
  method: 'POST' | 'PATCH' | 'DELETE';
  /** The relationship whose endpoint it goes to; absent for the resource's own. */
  slot?: Slot;
  data?: unknown;
  /** The edits that it carries. */
  edits: Edit[];
  /** The linkage that the server holds once it succeeds. */
  links: [slot: Slot, members: Member[], extent: Extent][];
  /** The write needs no other. */
  isOnly?: boolean;
}

/** What has been planned already, where several steps go into one request. */
export interface Progress {
  created: Set<Entry>;
  planned: Set<Edit>;
}

export function isRemoval({ method, slot }: SaveRequest): boolean {
  return method === 'DELETE' && !slot;
}

export function isCreation({ method, slot }: SaveRequest): boolean {
  return method === 'POST' && !slot;
}

/** The types whose results a step may change. */
export function typesOf({ write, links }: SaveRequest): string[] {
  const entries = [write, ...links.flatMap(([, members]) => members)].map(entryFor);
  return entries.map((entry) => entry.table.type);
}

/** The records as a write finds them: with its edits and those under way, and none that are queued. */
export function asOf(write: Write): (edit: Edit) => boolean {
  return ({ layer, write: other }) =>
    layer === SENT &&
    (other === write ||
      !other?.isQueued ||
      (!!write.batch && (other as Write).batch === write.batch));
}

/** The fewest requests that bring the server in line with a write. */
export function planSteps(write: Write, progress?: Progress): SaveRequest[] {
  const { options, isRelationship, kind } = write;
  const entry = entryFor(write);
  const { dialect } = coreOf(entry);
  const view = asOf(write);
  const exists = (target?: Entry | null) =>
    target?.state !== NEW || !!progress?.created.has(target);
  const isCreate = kind === 'create' && !progress?.created.has(entry);
  const sent = write.edits.filter((edit) => isFiled(edit) && !progress?.planned.has(edit));
  if (kind === 'remove')
    return sent.length ? [{ write, method: 'DELETE', edits: sent, links: [] }] : [];
  const waiting = new Set(sent.filter((edit) => !exists(edit.target)).map((edit) => edit.slot));
  const isHeld = redundancyCheck(SERVER, view);
  // While a job runs, what the server last showed is not what it is going to hold.
  const followsJob = (edit: Edit) =>
    rivalEdits(edit, SENT).some(([rival]) => rival.write?.state === 'job');
  // A read may show what a first try did, and a repeat under its key or id has to be the same.
  const isSentAsIs = (isCreate && entry.state !== NEW) || (write.batch && write.key);
  const edits = sent.filter(
    (edit) =>
      (edit.kind === 'order' ? !waiting.has(edit.slot) : exists(edit.target)) &&
      (isSentAsIs || !isHeld(edit) || followsJob(edit)),
  );
  const members = (slot: Slot) =>
    (membersAt(entry, slot, view) ?? []).filter(
      (member) => exists(member.entry) && isLinkable(member),
    );
  const slots = new Set(edits.filter((edit) => edit.kind !== 'value').map((edit) => edit.slot));
  const [forced] = (isRelationship && options.replace && write.slots) || [];
  if (forced?.isWritable && forced.isRelationship && membersAt(entry, forced, view))
    slots.add(forced);

  const steps: SaveRequest[] = [];
  const inResource: Slot[] = [];
  for (const slot of slots) {
    const own = edits.filter((edit) => edit.slot === slot);
    // An atomic operation can name any relationship, with or without a link.
    const hasEndpoint =
      dialect.hasEndpoint?.({
        type: entry.table.type,
        key: slot.key,
        kind: slot.kind as 'one' | 'many',
        members: membersAt(entry, slot, SERVER)?.map(identifierOf) ?? [],
        hasDeleted: targetsOf(entry.edge(slot)).some(({ state }) => state === REMOVED),
      }) ?? !!(isRelationship || progress || hrefOf(entry.edge(slot)?.links, 'self'));
    if (dialect.unlinked) inResource.push(slot);
    else if (!isCreate && slot.kind === 'many' && !isSentWhole(write, slot, own, hasEndpoint)) {
      steps.push(...differenceSteps(write, slot, own, dialect.toMany === 'each'));
    } else if (isRelationship && hasEndpoint && !isCreate) {
      const list = members(slot);
      const data = shaped(slot, toLinkage(entry, list, 'replace'));
      steps.push({
        write,
        method: 'PATCH',
        slot,
        data,
        edits: own,
        links: [[slot, list, 'whole']],
      });
    } else inResource.push(slot);
  }
  const own = edits.filter((edit) => edit.kind === 'value' || inResource.includes(edit.slot));
  if (isCreate || own.length || inResource.length) {
    steps.unshift(resourceStep(write, isCreate, inResource, own, members));
  }
  return steps.map((step) => ({ ...step, isOnly: steps.length === 1 }));
}

/** Replacing a list drops the members that others added, so it is done only where it must be. */
function isSentWhole(write: Write, slot: Slot, edits: Edit[], hasEndpoint: boolean): boolean {
  const entry = entryFor(write);
  if (write.options.replace) return true;
  const isReordered = edits.some((edit) => edit.kind === 'order');
  if (!isComplete(entry, slot)) {
    if (!isReordered) return false;
    refuse(
      `${describe(entry)}: "${slot.name}" was rearranged, but only a part of it is known. Load all of it, or save with { replace: true }.`,
    );
  }
  return isReordered || !hasEndpoint || coreOf(entry).dialect.toMany === 'replace';
}

/** Some members as the dialect sends them. */
function toLinkage(owner: Entry, members: Member[], use: LinkageUse) {
  const identifiers = members.map(identifierOf);
  return coreOf(owner).dialect.linkage?.(identifiers, use) ?? identifiers;
}

function isLinkable(member: Member): boolean {
  return toLinkage(member.entry, [member], 'resource').length > 0;
}

function differenceSteps(
  write: Write,
  slot: Slot,
  edits: Edit[],
  oneByOne: boolean,
): SaveRequest[] {
  return (['link', 'unlink'] as const).flatMap((kind) => {
    const own = edits.filter((edit) => edit.kind === kind);
    const groups = oneByOne ? own.map((edit) => [edit]) : own.length ? [own] : [];
    return groups.map((group): SaveRequest => {
      const members = group.map(memberOf);
      const identifiers = toLinkage(write.entry, members, kind === 'link' ? 'add' : 'remove');
      return {
        write,
        method: kind === 'link' ? 'POST' : 'DELETE',
        slot,
        data: oneByOne ? identifiers[0] : identifiers,
        edits: group,
        links: [[slot, members, kind === 'link' ? 'part' : 'without']],
      };
    });
  });
}

function resourceStep(
  write: Write,
  isCreate: boolean,
  all: Slot[],
  edits: Edit[],
  members: (slot: Slot) => Member[],
): SaveRequest {
  const entry = entryFor(write);
  const { options, dialect } = coreOf(entry);
  const isNull = (edit: Edit) => (edit.kind === 'value' ? edit.value : edit.target) === null;
  const nulls = isCreate && options.nullsOnCreate === false ? edits.filter(isNull) : [];
  const isSent = (slot: Slot) => !nulls.some((edit) => edit.slot === slot);
  const resource: ResourceObject = identifierOf({ entry, meta: undefined });
  for (const { slot, wire } of edits)
    if (wire && isSent(slot)) setAttribute(resource, slot, wire.sent);
  for (const slot of all.filter(isSent))
    setLinkage(resource, slot, toLinkage(entry, members(slot), 'resource'));
  // A list whose members are all yet to be created starts empty, and so is known in full.
  const begun = isCreate ? editsOf({ ...write, entry }).filter(({ kind }) => kind === 'order') : [];
  const links = [...new Set([...all, ...begun.map(({ slot }) => slot)])].flatMap(
    (slot): SaveRequest['links'] => {
      if (isCreate || !dialect.unlinked) return [[slot, members(slot), 'whole']];
      const { data, links } = mergedLinkage(
        entry,
        slot,
        edits,
        members(slot),
        write.options.replace,
      );
      setOwn(resource.relationships as object, slot.key, { data });
      return links;
    },
  );
  const data = entry.table.model.toWire?.(resource) ?? resource;
  return {
    write,
    method: isCreate ? 'POST' : 'PATCH',
    // Older servers refuse a `lid`, which a single request has no use for.
    data: write.batch ? data : { ...data, lid: undefined },
    edits,
    links,
  };
}
