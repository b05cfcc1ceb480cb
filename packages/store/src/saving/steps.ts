import { hrefOf, type ResourceObject, refuse, setOwn } from '@jsonapi-live/document';
import {
  type Edit,
  type Entry,
  type Extent,
  effectiveEdits,
  isComplete,
  type Member,
  membersAt,
  NEW,
  SENT,
  type Slot,
} from '@jsonapi-live/graph';
import type { Reply } from '@jsonapi-live/http';
import { coreOf } from '../core';
import { describe, identifierOf } from '../records/handle';
import { shaped } from '../records/read-field';
import { statusOf } from '../records/status';
import { mergedLinkage } from './merged-linkage';
import { memberOf, toResource } from './payload';
import { editsOf, sentEdits, type Write } from './staging';

/** One request of a write, or one of its atomic operations. */
export interface Step {
  write: Write;
  method: 'POST' | 'PATCH' | 'DELETE';
  /** The relationship whose endpoint it goes to; absent for the resource's own. */
  slot?: Slot;
  data?: unknown;
  /** The edits that it carries. */
  edits: Edit[];
  /** What the server holds once it succeeds. */
  attributes?: ResourceObject['attributes'];
  links: [slot: Slot, members: Member[], extent: Extent][];
}

/** A step that the server answered with 202. */
export interface Job {
  step: Step;
  reply: Reply;
  /** Why it failed, once it has. */
  error?: unknown;
}

/** What has been planned already, where several steps go into one request. */
export interface Progress {
  created: Set<Entry>;
  planned: Set<Edit>;
}

/** The fewest requests that bring the server in line with an entry's sent edits. */
export function planSteps(write: Write, progress?: Progress): Step[] {
  const { entry, options, isRelationship } = write;
  const { graph, dialect } = coreOf(entry);
  const exists = (target?: Entry | null) =>
    target?.state !== NEW || !!progress?.created.has(target);
  const isCreate = !exists(entry);
  const sent = sentEdits(entry).filter((edit) => !progress?.planned.has(edit));
  if (sent.some((edit) => edit.slot === graph.removal)) {
    return [{ write, method: 'DELETE', edits: sent, links: [] }];
  }
  const waiting = new Set(sent.filter((edit) => !exists(edit.target)).map((edit) => edit.slot));
  // While a job runs, what the server last showed is not what it is going to hold.
  const effective = new Set(statusOf(entry)?.jobs?.length ? sent : effectiveEdits(entry, SENT));
  const edits = sent.filter(
    (edit) =>
      effective.has(edit) &&
      (edit.kind === 'order' ? !waiting.has(edit.slot) : exists(edit.target)),
  );
  const members = (slot: Slot) =>
    (membersAt(entry, slot, SENT) ?? []).filter((member) => exists(member.entry));
  const slots = new Set(edits.map((edit) => edit.slot));
  const [forced] = (isRelationship && options.replace && write.slots) || [];
  if (forced?.isWritable && membersAt(entry, forced, SENT)) slots.add(forced);

  const steps: Step[] = [];
  const inResource: Slot[] = [];
  for (const slot of slots) {
    const own = edits.filter((edit) => edit.slot === slot);
    // An atomic operation can name any relationship, with or without a link.
    const hasEndpoint = !!(isRelationship || progress || hrefOf(entry.edge(slot)?.links, 'self'));
    if (dialect.unlinked) inResource.push(slot);
    else if (!isCreate && slot.kind === 'many' && !isSentWhole(write, slot, own, hasEndpoint)) {
      steps.push(...differenceSteps(write, slot, own, dialect.toMany === 'each'));
    } else if (isRelationship && !isCreate && slot.isRelationship) {
      const list = members(slot);
      const data = shaped(slot, list.map(identifierOf));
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
  if (isCreate || inResource.length) {
    const own = edits.filter((edit) => inResource.includes(edit.slot));
    steps.unshift(resourceStep(write, isCreate, inResource, own, members));
  }
  return steps;
}

/** Replacing a list drops the members that others added, so it is done only where it must be. */
function isSentWhole(
  { entry, options }: Write,
  slot: Slot,
  edits: Edit[],
  hasEndpoint: boolean,
): boolean {
  if (options.replace) return true;
  const isReordered = edits.some((edit) => edit.kind === 'order');
  if (!isComplete(entry, slot)) {
    if (!isReordered) return false;
    refuse(
      `${describe(entry)}: "${slot.name}" was rearranged, but only a part of it is known. Load all of it, or save with { replace: true }.`,
    );
  }
  return isReordered || !hasEndpoint || coreOf(entry).dialect.toMany === 'replace';
}

function differenceSteps(write: Write, slot: Slot, edits: Edit[], oneByOne: boolean): Step[] {
  return (['link', 'unlink'] as const).flatMap((kind) => {
    const own = edits.filter((edit) => edit.kind === kind);
    const groups = oneByOne ? own.map((edit) => [edit]) : own.length ? [own] : [];
    return groups.map((group): Step => {
      const members = group.map(memberOf);
      const identifiers = members.map(identifierOf);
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
): Step {
  const { entry } = write;
  const isLeftOut = (edit: Edit) => (edit.kind === 'value' ? edit.value : edit.target) === null;
  const nulls =
    isCreate && coreOf(entry).options.nullsOnCreate === false ? edits.filter(isLeftOut) : [];
  const slots = all.filter((slot) => !nulls.some((edit) => edit.slot === slot));
  // A list whose members are all yet to be created starts empty, and so is known in full.
  const begun = isCreate
    ? editsOf(write)
        .filter(({ kind }) => kind === 'order')
        .map(({ slot }) => slot)
    : [];
  const resource = toResource(entry, slots, SENT, 'encode', members);
  const links = [...new Set([...all, ...begun])]
    .filter((slot) => slot.isRelationship)
    .flatMap((slot): Step['links'] => {
      if (isCreate || !coreOf(entry).dialect.unlinked) return [[slot, members(slot), 'whole']];
      const { data, links } = mergedLinkage(entry, slot, edits, members(slot));
      setOwn(resource.relationships as object, slot.key, { data });
      return links;
    });
  return {
    write,
    method: isCreate ? 'POST' : 'PATCH',
    data: entry.table.model.toWire?.(resource) ?? resource,
    edits,
    attributes: toResource(entry, all, SENT, 'present', members).attributes,
    links,
  };
}
