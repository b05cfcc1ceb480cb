import type { ResourceObject } from 'jsonapi-live';
import type { Exchange } from 'jsonapi-live/testing';
import { type Fact, nameOf, namesIn } from './facts';
import type { End } from './schema';

/** What one request, or one of its atomic operations, asks for. */
export interface Operation {
  kind: 'add' | 'update' | 'remove';
  /** A create's is that of its answer, once it has one. */
  subject: string;
  relationship?: string;
  data: ResourceObject;
  /** The resource in its answer. */
  echo?: ResourceObject;
}

const KINDS: Record<string, Operation['kind']> = { POST: 'add', PATCH: 'update', DELETE: 'remove' };

/** The options of `fail` for a 503 that says when to come back. */
export const BUSY = { errors: [{ status: '503', code: 'busy' }], headers: { 'Retry-After': '1' } };

/** The name of the user who sent a request. */
export function senderOf({ url }: Exchange): string {
  return url.slice('https://'.length, url.indexOf('.'));
}

/** When the call was made that a request serves: see `User.callOptions`. */
export function callOf({ headers }: Exchange): number {
  return Number(headers.get('x-request-id'));
}

export function actionOf({ headers }: Exchange): string | null {
  return headers.get('x-action');
}

/** The record that a request's path names. */
export function subjectOf({ path }: Exchange): string {
  return path.split('/').slice(1, 3).join(':');
}

export function isPoll({ path }: Exchange): boolean {
  return path.startsWith('/_jobs/');
}

/** Whether the answer to a request that failed proves that nothing was done. */
export function isRefused({ state, status = 0, document }: Exchange): boolean {
  if (state !== 'answered') return false;
  return (status >= 400 && status < 500) || document?.errors?.[0]?.code === 'busy';
}

/** Every name that a new record is given starts with its first one. */
export function originOf(attributes: Record<string, unknown> | undefined): string {
  return `${attributes?.name}`.split('/')[0] as string;
}

export function operationsOf(exchange: Exchange): Operation[] {
  const { method, path, body } = exchange;
  if (method === 'GET' || actionOf(exchange)) return [];
  const document = exchange.job ? undefined : exchange.document;
  const [, type, id, , relationship] = path.split('/');
  const given = (body?.['atomic:operations'] ?? [
    { op: KINDS[method], data: body?.data, ref: id && { type, id, relationship } },
  ]) as { op: Operation['kind']; data: ResourceObject; ref?: ResourceObject & Operation }[];
  const results = document?.['atomic:results'] ?? [document];
  const ids = new Map<string, unknown>();
  given.forEach(({ data }, at) => {
    const echo = results[at]?.data as ResourceObject | undefined;
    if (data?.lid && echo) ids.set(data.lid, echo.id);
  });
  const withIds = (_: string, value: ResourceObject) =>
    value?.lid && ids.has(value.lid) ? { ...value, id: ids.get(value.lid) } : value;
  const named: typeof given = ids.size ? JSON.parse(JSON.stringify(given), withIds) : given;
  return named.map(({ op, data, ref }, at) => {
    const echo = results[at]?.data as ResourceObject | undefined;
    const subject = nameOf(ref || echo || data);
    return { kind: op, subject, relationship: ref?.relationship, data, echo };
  });
}

export function isCreate({ kind, relationship }: Operation): boolean {
  return kind === 'add' && !relationship;
}

export function isRemoval({ kind, relationship }: Operation): boolean {
  return kind === 'remove' && !relationship;
}

/** The resources in an answer. Those of a relationship's own endpoint are only identifiers. */
export function resourcesOf({ document }: Exchange): ResourceObject[] {
  const results = document?.['atomic:results']?.map(({ data }) => data);
  const all = [results ?? document?.data ?? [], document?.included ?? []].flat();
  return all.filter((resource) => (resource as ResourceObject)?.attributes) as ResourceObject[];
}

function linkageFacts(subject: string, field: string, data: unknown, ends: End[], has = true) {
  const end = ends.find(({ type, name }) => name === field && subject.startsWith(`${type}:`));
  const names = namesIn(data);
  if (end?.isMany) return names.map((value): Fact => ({ subject, field, end, value, has }));
  return [{ subject, field, end, value: names[0] ?? null }];
}

export function factsIn(resource: ResourceObject, ends: End[], subject = nameOf(resource)): Fact[] {
  return [
    ...Object.entries(resource.attributes ?? {}).map(([field, value]) => ({
      subject,
      field,
      value,
    })),
    ...Object.entries(resource.relationships ?? {}).flatMap(([field, { data }]) =>
      data === undefined ? [] : linkageFacts(subject, field, data, ends),
    ),
  ];
}

export function factsAsked({ kind, subject, relationship, data }: Operation, ends: End[]): Fact[] {
  if (relationship) return linkageFacts(subject, relationship, data, ends, kind !== 'remove');
  return kind === 'remove' ? [] : factsIn(data, ends, subject);
}

/** What an answer says, with the linkage that a relationship's endpoints give. */
export function factsAnswered(exchange: Exchange, ends: End[]): Fact[] {
  const facts = resourcesOf(exchange).flatMap((resource) => factsIn(resource, ends));
  const [, type, id, ...rest] = exchange.path.split('/');
  const field = exchange.method === 'GET' && rest.at(-1);
  const linkage = field ? linkageFacts(`${type}:${id}`, field, exchange.document?.data, ends) : [];
  return [...facts, ...linkage];
}
