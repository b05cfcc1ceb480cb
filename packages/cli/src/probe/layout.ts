import { unescape as unescapeUrl } from 'node:querystring';
import { hrefOf, type ResourceObject } from '@jsonapi-live/document';
import { lastStep } from '@jsonapi-live/http';
import { fieldsOf } from '../input/resources';
import { lettersOf } from '../schema/names';
import { rootOf } from './homes';
import type { Plan } from './plan';
import type { Secrets } from './secrets';
import { type Sighting, type Survey, stepsOf } from './survey';

/** Gives each type its path, and the dialect the options for URLs. Returns the path of the root. */
export function layOut(survey: Survey, plan: Plan, secrets: Secrets): string {
  const { api, sightings, specimens } = survey;
  const placed = [...sightings].flatMap(([type, seen]) => {
    const { home, ids } = seen;
    if (home) return { type, home, ids, items: itemsApart(seen, secrets) };
    api.notes.add(`The path of "${type}" was not found. Give its URL too, or set its path.`);
    return [];
  });
  const [root = [], ...others] = placed.flatMap(({ type, home, items }) =>
    (items ? [home, items] : [home]).map((url) => rootOf(type, url)),
  );
  const end = root.findIndex((step, index) => others.some((other) => other[index] !== step));
  const shared = end < 0 ? root : root.slice(0, end);
  const below = (url: URL) => stepsOf(url).slice(shared.length).join('/');

  const templates = placed.flatMap(({ type, home, items }) =>
    items ? [[type, { collection: below(home), item: `${below(items)}/{id}` }]] : [],
  );
  if (templates.length) plan.options.paths = Object.fromEntries(templates);
  for (const { type, home, items } of placed) {
    if (!items) api.type(type).path = unescapeUrl(below(home));
  }

  const hasSlash = placed.length > 0 && placed.every(({ home }) => home.pathname.endsWith('/'));
  if (hasSlash !== (plan.name === 'django')) plan.options.trailingSlash = hasSlash;
  const routeCase = routeCaseOf(specimens, plan);
  if (routeCase) plan.options.routeCase = routeCase;
  // API Platform gives a resource its own path as its id.
  const isPath = ({ home, ids }: (typeof placed)[number]) =>
    [...ids].some((id) => id.startsWith(`/${stepsOf(home).join('/')}/`));
  if (placed.some(isPath)) plan.members.set('id', "(id) => id.slice(id.lastIndexOf('/') + 1)");
  return shared.map((step) => `/${step}`).join('');
}

/** Where the items are of a type that is listed under a parent, but read nearer to the root. */
function itemsApart({ home, page, itemsAt }: Sighting, secrets: Secrets): URL | undefined {
  if (!home || !page || !itemsAt || secrets.isIn(unescapeUrl(itemsAt.pathname))) return;
  const { length } = stepsOf(itemsAt);
  return length > 0 && length < stepsOf(home).length ? itemsAt : undefined;
}

/** The case in which links spell a relationship, where the dialect would spell it otherwise. */
function routeCaseOf(specimens: readonly ResourceObject[], plan: Plan): string | undefined {
  for (const [key, relationship] of specimens.flatMap((each) => fieldsOf(each.relationships))) {
    const step = lastStep(hrefOf(relationship?.links, 'self') ?? '');
    if (!/^[a-z][\w-]*$/i.test(key) || lettersOf(step) !== lettersOf(key)) continue;
    if (lastStep(plan.router.url({ type: 'a', id: '1', related: key })) === step) continue;
    return step.includes('_') ? 'snake' : step.includes('-') ? 'kebab' : 'camel';
  }
}
