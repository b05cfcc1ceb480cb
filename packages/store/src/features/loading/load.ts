import { hrefOf, JsonApiError } from '@jsonapi-live/document';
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
import { unlessAborted } from '@jsonapi-live/http';
import { toNames } from '@jsonapi-live/query';
import { fetchInBatch } from '../../fetching/batching';
import { relationshipRead } from '../../fetching/endpoints';
import { read } from '../../fetching/read';
import { keyOf } from '../../fetching/request';
import type { DocumentResponse } from '../../fetching/response';
import { resultsOf } from '../../fetching/results';
import { timeOf } from '../../kernel/ages';
import { coreOf, INTERNALS } from '../../kernel/core';
import { describe, identifierOf } from '../../kernel/handle';
import { targetTypes } from '../../kernel/known-fields';
import type { RequestOptions } from '../../kernel/options';
import { isDeadEnd, isUnavailable } from '../../transport/routes';
import { type Load, loadStatus } from './load-status';
import { isDisputed, namedTarget } from './named-target';

/** The requests of a load. They give the last page, if they read the relationship's own link. */
type Loader = () => Promise<DocumentResponse | undefined>;

/** Fetches what a relationship lacks: its linkage, its targets, or both. */
export async function load(entry: Entry, slot: Slot, given: RequestOptions = {}): Promise<void> {
  const { maxAge, ...options } = given;
  const { force } = options;
  const { include, fields, filter, sort, page, params } = options;
  const key = keyOf(coreOf(entry), {
    url: JSON.stringify([include, fields, filter, sort, page, params]),
    options,
  });
  const edge = entry.edge(slot);
  const hasLink = hrefOf(edge?.links, 'related');
  let run = planLoad(entry, slot, given, key);
  // With no link, or one that names its target, only the owner can say what it is linked to now.
  const response = lastLoad(entry, slot)?.response;
  const isRefresh = force || (run && response);
  const asksOwner =
    isDisputed(entry, slot) ||
    (isRefresh && namedTarget(entry, slot)) ||
    (force && !hasLink && !response && isComplete(entry, slot));
  if (asksOwner && entry.state !== NEW && !isNarrowed(options)) {
    // For a server that includes nothing, a link that came after the linkage is the next best.
    const isLinkNewer = hasLink && entry.stamp > (edge?.stamp ?? 0);
    const otherwise = isLinkNewer ? () => viaLink(entry, slot, options) : run;
    run = async () => ((await viaOwner(entry, slot, options)) ? undefined : otherwise?.());
  }
  if (run) return track(entry, slot, run, key);
}

/** The cheapest way to load a relationship, or nothing if the store has all of it. */
function planLoad(
  entry: Entry,
  slot: Slot,
  given: RequestOptions,
  key: string,
): Loader | undefined {
  const core = coreOf(entry);
  const { maxAge = 60_000, signal, ...options } = given;
  const { force } = options;
  const members = membersAt(entry, slot, EDITED)?.map((member) => member.entry);
  const isFresh = (stamp = 0, types: string[] = [], time?: number) =>
    !force && resultsOf(core).isFresh({ types, stamp, time }, maxAge);
  const targets = members?.filter(isFetchable) ?? [];
  const last = lastLoad(entry, slot);
  const types = [entry.table.type, ...targetTypes(slot), ...targets.map(({ table }) => table.type)];
  const isLoaded =
    targets.every((target) => target.state === LOADED || last?.withheld?.has(target)) ||
    last?.response?.next;
  const isRepeat = members && last?.key === key && !last.error;
  if (isRepeat && isLoaded && isFresh(last.stamp, types)) return;

  const byLink = () => viaLink(entry, slot, { ...options, signal });
  const hasLink = !!hrefOf(entry.edge(slot)?.links, 'related');
  const isKnown = isComplete(entry, slot) || (slot.kind === 'one' && members?.length);
  // What came through the link is read that way again, since its members may have changed.
  const isListWanted = isNarrowed(options) || last?.response || (force && hasLink);
  if (entry.state !== NEW && (!isKnown || isListWanted)) return byLink;

  // With the linkage known, the targets are read by id, so that many rows share one request.
  const wanted = targets.filter(
    (target) =>
      target.state !== LOADED ||
      options.include ||
      options.fields ||
      !isFresh(target.stamp, [target.table.type], timeOf(target, target.stamp)),
  );
  if (!wanted.length && !last?.error) return;
  // The link knows nothing of a member that was added here.
  const held = new Set(membersAt(entry, slot, SERVER)?.map((member) => member.entry));
  const canLink = hasLink && wanted.every((target) => held.has(target));
  const cannotBatch = wanted.length > 1 && core.dialect.several === false;
  if ((hasLink && cannotBatch) || (canLink && slot.needsLink)) return byLink;

  const { session } = core;
  let hasLinked = false;
  const alone = () => {
    hasLinked = true;
    return viaLink(entry, slot, options);
  };
  const fetchTarget = (target: Entry) =>
    fetchInBatch(core, target, options, canLink && slot.kind === 'one' ? alone : undefined);
  const subject = `Loading "${slot.name}" of ${describe(entry)}`;
  return async () => {
    try {
      await unlessAborted(Promise.all(wanted.map(fetchTarget)), signal, subject);
    } catch (error) {
      // A target may be hidden from this user, or deleted, or have no route of its own.
      if (!canLink || hasLinked || !isUnavailable(error)) throw error;
      session.check();
      const response = await byLink();
      slot.needsLink ||= wanted.every((target) => target.state === LOADED);
      return response;
    }
  };
}

function isNarrowed({ filter, sort, page }: RequestOptions): boolean {
  return !!(filter || sort || page);
}

/** Reads a relationship at its `related` link, or at the URL that is built in place of one. */
async function viaLink(entry: Entry, slot: Slot, options: RequestOptions): ReturnType<Loader> {
  const core = coreOf(entry);
  const { session } = core;
  const start = core.graph.now();
  const has = (name: string) => hrefOf(entry.edge(slot)?.links, name);
  const isAll = !isNarrowed(options) && !options.params;
  let response: DocumentResponse;
  try {
    response = await read(core, relationshipRead(entry, slot, 'related', options));
  } catch (error) {
    // Many servers have no route for related resources, and only include them.
    const hasNoRoute = isAll && !has('related') && isUnavailable(error);
    if (!hasNoRoute) throw error;
    session.check();
    if (await viaOwner(entry, slot, options)) return;
    throw error;
  }
  // An answer that leaves out hidden members cannot show which have left, but the linkage can.
  const isShort = core.dialect.extent && !response.next && !isWholeSince(entry, slot, start);
  if (isAll && isShort && has('self') && options.sync !== false) {
    session.check();
    const plain = { ...options, include: undefined, fields: undefined };
    await read(core, relationshipRead(entry, slot, 'self', plain)).catch(unlessRefused);
  }
  return response;
}

/** Reads the owner with a relationship included. Says whether that gave its whole linkage. */
async function viaOwner(entry: Entry, slot: Slot, given: RequestOptions): Promise<boolean> {
  const core = coreOf(entry);
  const { graph, session } = core;
  const { signal, ...options } = given;
  const start = graph.now();
  const subject = `Loading "${slot.name}" of ${describe(entry)}`;
  const include = [slot.name, ...toNames(options.include).map((path) => `${slot.name}.${path}`)];
  // The owners of many rows share one request, as their targets would.
  const owner = fetchInBatch(core, entry, { force: true, ...options, include, fields: undefined });
  await unlessAborted(owner, signal, subject).catch(unlessRefused);
  session.check();
  if (!isWholeSince(entry, slot, start)) return false;

  // A server may give the linkage and take no notice of `include`.
  const targets = membersAt(entry, slot, EDITED)?.map((member) => member.entry) ?? [];
  const left = targets.filter(
    (target) => isFetchable(target) && (target.state !== LOADED || target.stamp < start),
  );
  const fetchTarget = (target: Entry) =>
    fetchInBatch(core, target, options).catch((error) => {
      // It may also have left a target out because that is hidden from this user.
      if (!isUnavailable(error)) throw error;
    });
  await unlessAborted(Promise.all(left.map(fetchTarget)), signal, subject);
  return true;
}

function isWholeSince(entry: Entry, slot: Slot, stamp: number): boolean {
  return (entry.edge(slot)?.stamp ?? 0) > stamp;
}

/** Lets a load go on without a request that this server does not take, or that has no URL. */
function unlessRefused(error: unknown): void {
  const isUnwritable = error instanceof JsonApiError && error.code === 'query';
  if (!isUnwritable && !isDeadEnd(error)) throw error;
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
  const last = loadStatus.of(entry)?.loads.get(slot);
  return (last?.stamp ?? Infinity) < entry.loadedAt ? { active: 0, error: last?.error } : last;
}

function isFetchable(entry: Entry): boolean {
  return entry.state !== NEW && coreOf(entry).dialect.isFetchable?.(entry.id as string) !== false;
}

/** Shows a load in its field's state. */
async function track(
  entry: Entry,
  slot: Slot,
  run: Loader,
  key: string | undefined,
): Promise<void> {
  const stamp = entry.table.graph.now();
  const change = (step: number, outcome: Partial<Load>) =>
    loadStatus.change(entry, ({ loads }) => {
      const last = loads.get(slot);
      loads.set(slot, { ...last, ...outcome, active: (last?.active ?? 0) + step });
    });
  change(1, { error: undefined });
  try {
    const response = await run();
    const members = response && membersAt(entry, slot, SERVER)?.map((member) => member.entry);
    const withheld = new Set(members?.filter((target) => target.state !== LOADED));
    change(-1, { response, key, stamp, withheld });
  } catch (error) {
    // Giving up on a load says nothing of the relationship.
    change(-1, (error as { code?: string })?.code === 'aborted' ? {} : { error });
    throw error;
  }
}
