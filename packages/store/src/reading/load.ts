import { hrefOf } from '@jsonapi-live/document';
import {
  EDITED,
  type Entry,
  isComplete,
  LOADED,
  membersAt,
  NEW,
  SERVER,
  type Slot,
} from '@jsonapi-live/graph';
import { timeOf } from '../ages';
import { coreOf, INTERNALS } from '../core';
import type { RequestOptions } from '../options';
import { describe, identifierOf } from '../records/handle';
import { changeStatus, type Load, statusOf } from '../records/status';
import { fetchInBatch } from './batching';
import { relationshipRead } from './endpoints';
import { keyOf, read } from './read';
import type { DocumentResponse } from './response';
import { unlessAborted } from './sharing';
import { targetTypes } from './urls';

/** Fetches what a relationship lacks: its linkage, its targets, or both. */
export async function load(entry: Entry, slot: Slot, given: RequestOptions = {}): Promise<void> {
  const core = coreOf(entry);
  const { maxAge = 60_000, force, signal, ...options } = given;
  const { include, fields, filter, sort, page, params } = options;
  const key = keyOf(core, {
    url: JSON.stringify([include, fields, filter, sort, page, params]),
    options,
  });
  const members = membersAt(entry, slot, EDITED)?.map((member) => member.entry);
  const isFresh = (stamp = 0, types: string[] = [], time?: number) =>
    !force && core.results.isFresh({ types, stamp, time }, maxAge);
  const targets = members?.filter(isFetchable) ?? [];
  const last = lastLoad(entry, slot);
  const types = [entry.table.type, ...targetTypes(slot), ...targets.map(({ table }) => table.type)];
  const isLoaded = targets.every((target) => target.state === LOADED) || last?.response?.next;
  const isRepeat = members && last?.key === key && !last.error;
  if (isRepeat && isLoaded && isFresh(last.stamp, types)) return;

  const viaLink = () =>
    read(core, relationshipRead(entry, slot, 'related', { ...options, signal }));
  const hasLink = !!hrefOf(entry.edge(slot)?.links, 'related');
  const isKnown = isComplete(entry, slot) || (slot.kind === 'one' && members?.length);
  // What came through the link is read that way again, since its members may have changed.
  const isListWanted = filter || sort || page || last?.response || (force && hasLink);
  if (entry.state !== NEW && (!isKnown || isListWanted)) return track(entry, slot, viaLink, key);

  // With the linkage known, the targets are read by id, so that many rows share one request.
  const wanted = targets.filter(
    (target) =>
      target.state !== LOADED ||
      include ||
      fields ||
      !isFresh(target.stamp, [target.table.type], timeOf(target, target.stamp)),
  );
  if (!wanted.length && !last?.error) return;
  const isAsServer = membersAt(entry, slot, SERVER)?.[0]?.entry === wanted[0];
  if (hasLink && wanted.length > 1 && core.dialect.several === false) {
    return track(entry, slot, viaLink, key);
  }
  const alone = hasLink && slot.kind === 'one' && isAsServer ? viaLink : undefined;
  const fetchAll = () =>
    Promise.all(wanted.map((target) => fetchInBatch(core, target, options, alone)));
  const subject = `Loading "${slot.name}" of ${describe(entry)}`;
  return track(
    entry,
    slot,
    async () => void (await unlessAborted(fetchAll(), signal, subject)),
    key,
  );
}

/** Fetches the next page of a relationship, or its first if none is loaded. */
export async function loadMore(entry: Entry, slot: Slot): Promise<void> {
  const last = lastLoad(entry, slot);
  const next = nextPageOf(entry, slot);
  if (!next) return last?.response ? undefined : load(entry, slot);
  const withTargets = async () => {
    const response = await next();
    // A page of identifiers has nothing to show until their resources are there too.
    const missing = response[INTERNALS].entries.filter(
      (target) => target.state !== LOADED && !target.isVoid,
    );
    const wanted = missing.filter(isFetchable);
    await Promise.all(wanted.map((target) => fetchInBatch(coreOf(entry), target, {})));
    return response;
  };
  return track(entry, slot, withTargets, last?.key);
}

/** How to fetch the page after the last one loaded, or after the one in the owner's resource. */
export function nextPageOf(
  entry: Entry,
  slot: Slot,
): (() => Promise<DocumentResponse>) | undefined {
  const response = lastLoad(entry, slot)?.response;
  const edge = entry.edge(slot);
  if (response) return response.next && (() => response.fetchLink('next', { signal: undefined }));
  if (!edge || edge.isComplete || !hrefOf(edge.links, 'next')) return;
  return async () => {
    const request = relationshipRead(entry, slot, 'next', {});
    const gathered = hrefOf(edge.links, 'prev') ? undefined : membersAt(entry, slot, SERVER);
    const walk = { gathered: gathered?.map(identifierOf), since: entry.stamp };
    return read(coreOf(entry), {
      ...request,
      linkage: request.linkage && { ...request.linkage, ...walk },
    });
  };
}

/** A load from before its owner was evicted and read again no longer counts. */
function lastLoad(entry: Entry, slot: Slot): Load | undefined {
  const last = statusOf(entry)?.loads.get(slot);
  return (last?.stamp ?? Infinity) < entry.loadedAt ? { active: 0, error: last?.error } : last;
}

function isFetchable(entry: Entry): boolean {
  return entry.state !== NEW && coreOf(entry).dialect.isFetchable?.(entry.id as string) !== false;
}

/** Shows a load in its field's state. */
async function track(
  entry: Entry,
  slot: Slot,
  run: () => Promise<DocumentResponse | undefined>,
  key: string | undefined,
): Promise<void> {
  const stamp = entry.table.graph.now();
  const change = (step: number, outcome: Partial<Load>) =>
    changeStatus(entry, ({ loads }) => {
      const last = loads.get(slot);
      loads.set(slot, { ...last, ...outcome, active: (last?.active ?? 0) + step });
    });
  change(1, { error: undefined });
  try {
    change(-1, { response: await run(), key, stamp });
  } catch (error) {
    // Giving up on a load says nothing of the relationship.
    change(-1, (error as { code?: string })?.code === 'aborted' ? {} : { error });
    throw error;
  }
}
