import { refuse } from '@jsonapi-live/document';
import { type Entry, NEW, type Slot } from '@jsonapi-live/graph';
import { checkOptions } from '../check-options';
import { type Core, coreOf } from '../core';
import type { RequestOptions } from '../options';
import { describe } from '../records/handle';
import { type Read, read } from './read';
import { addressFor, linkOf, targetTypes } from './urls';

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

export async function reload(entry: Entry, options: RequestOptions = {}) {
  const core = coreOf(entry);
  const { type, model } = entry.table;
  if (entry.id === undefined) requireSaved(entry);
  const address = { ...addressFor(entry, options), id: entry.id };
  const url = core.router.url(address, { include: model.include, ...options });
  return read(core, { url, options, types: [type], expects: 'one', subject: entry });
}

/** The request for an endpoint under a record's URL. */
export function actionRead(entry: Entry, action: string, options: RequestOptions): Read {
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
): Read {
  const core = coreOf(entry);
  const targets = targetTypes(slot);
  const link = linkOf(core, entry.edge(slot), name);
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
