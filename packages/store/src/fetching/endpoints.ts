import { refuse } from '@jsonapi-live/document';
import { type Entry, NEW, type Slot } from '@jsonapi-live/graph';
import { checkOptions } from '../kernel/check-options';
import { type Core, coreOf } from '../kernel/core';
import { describe } from '../kernel/handle';
import { targetTypes } from '../kernel/known-fields';
import type { RequestOptions } from '../kernel/options';
import {
  builtUrl,
  isDeadEnd,
  isSamePath,
  isUnavailable,
  keepsRoot,
  otherRoute,
} from '../transport/routes';
import { addressFor, currentLink, linkOf, selfLink } from '../transport/urls';
import { read } from './read';
import type { ReadRequest } from './request';

// The requests that start from a URL, a record or a relationship, rather than from a query.

export async function request(core: Core, href: string, options: RequestOptions = {}) {
  const { router, client } = core;
  if (typeof href !== 'string') refuse('request() takes a URL, as text.');
  checkOptions(core, options);
  // A path is below the API's root, unless it starts with the root's own path already.
  const root = router.root.replace(/^\w+:\/\/[^/]*/, '');
  const isBelow = !/^(\w+:|\/\/)/.test(href) && !(root && `${href}/`.startsWith(`${root}/`));
  const url = client.resolve(isBelow ? `${router.root}/${href.replace(/^\//, '')}` : href);
  const params = { ...(isBelow && core.dialect.params?.(core.options.locale)), ...options.params };
  return read(core, { url: router.extend(url, undefined, { ...options, params }), options });
}

/** Reads an entry at its `self` link or at a URL that is built for it, and at another if that fails. */
export async function reload(entry: Entry, given: RequestOptions = {}) {
  // Without a `maxAge`, not even the browser's cache may answer.
  const options = { force: given.maxAge === undefined, ...given };
  const core = coreOf(entry);
  const { router, dialect, session } = core;
  const { type, model } = entry.table;
  if (entry.id === undefined) requireSaved(entry);
  const query = { include: model.include, ...options };
  const at = (url: string) =>
    read(core, { url, options, types: [type], expects: 'one', subject: entry });
  const built = (route: RequestOptions) =>
    router.url({ ...addressFor(entry, route), id: entry.id }, query);

  const self = selfLink(entry, options) && currentLink(core, entry, 'self');
  const own = builtUrl(entry, {});
  const atBuilt = () => at(built(options));
  // For the same path the built URL is the better one, since it has the API's own parameters.
  if (!self || isSamePath(self, own)) {
    return atBuilt().catch((error) => {
      const other = otherRoute(entry, options);
      if (!other || !isUnavailable(error)) throw error;
      session.check();
      return at(built(other));
    });
  }

  const params = { ...dialect.params?.(core.options.locale), ...options.params };
  const atSelf = () => at(router.extend(self, type, { ...query, params }));
  if (!own) return atSelf();
  const isSelfFirst = keepsRoot(entry, self);
  try {
    return await (isSelfFirst ? atSelf() : atBuilt());
  } catch (error) {
    if (!isDeadEnd(error)) throw error;
    session.check();
    if (isSelfFirst) return atBuilt();
    // Where neither works, the API's own answer is the one to report, such as a 404 after a deletion.
    return atSelf().catch((second) => Promise.reject(isDeadEnd(second) ? error : second));
  }
}

/** The request for an endpoint under a record's URL. */
export function actionRead(entry: Entry, action: string, options: RequestOptions): ReadRequest {
  requireSaved(entry);
  const url = coreOf(entry).router.url({ ...addressFor(entry, options), action }, options);
  return { url, options, types: [entry.table.type], subject: entry, isAction: true };
}

export async function fetchLink(entry: Entry, name: string, options: RequestOptions = {}) {
  const core = coreOf(entry);
  const link =
    linkOf(core, entry, name) || refuse(`${describe(entry)} has no "${name}" link.`, 'link');
  const type = name === 'self' ? entry.table.type : undefined;
  return read(core, { url: core.router.extend(link, type, options), options, subject: entry });
}

export async function fetchRelationshipLink(
  entry: Entry,
  slot: Slot,
  name: string,
  options: RequestOptions = {},
) {
  const core = coreOf(entry);
  if (!linkOf(core, entry.edge(slot), name)) {
    refuse(`${describe(entry)}: "${slot.name}" has no "${name}" link.`, 'link');
  }
  return read(core, relationshipRead(entry, slot, name, options));
}

/** The request for one of a relationship's links. `related` is built if the server gave none. */
export function relationshipRead(
  entry: Entry,
  slot: Slot,
  name: string,
  options: RequestOptions,
): ReadRequest {
  const core = coreOf(entry);
  const targets = targetTypes(slot);
  const link = currentLink(core, entry.edge(slot), name);
  if (!link) requireSaved(entry);
  const place = name === 'self' ? 'relationship' : 'related';
  const address = { type: entry.table.type, id: entry.id, [place]: slot.name };
  const url = link
    ? core.router.extend(link, targets[1] ? undefined : targets[0], options, {
        operation: 'read',
        address,
      })
    : core.router.url({ ...addressFor(entry, options), related: slot.name }, options);
  const isNarrowed = options.filter || options.sort || options.params;
  const isMidway = Object.keys(options.page ?? {}).some((key) => key !== 'size' && key !== 'limit');
  const isFromStart = /^(self|related|first)$/.test(name) && !isNarrowed && !isMidway;
  const isLinkage = /^(self|related|first|prev|next|last)$/.test(name);
  const size = Number(options.page?.size ?? options.page?.limit) || undefined;
  const gathered = isFromStart ? [] : undefined;
  const linkage = { entry, slot, isBare: name !== 'related', gathered, size };
  return {
    url,
    options,
    types: targets.length ? [...targets, entry.table.type] : [],
    subject: entry,
    linkage: isLinkage ? linkage : undefined,
  };
}

function requireSaved(entry: Entry): void {
  if (entry.state === NEW) refuse(`${describe(entry)} is not on the server yet. Save it first.`);
}
