import { unescape as unescapeUrl } from 'node:querystring';
import { generic } from '@jsonapi-live/query';
import type { Secrets } from './secrets';
import { parentOf, type Survey, stepsOf, withPath } from './survey';
import type { Visitor } from './visitor';

type Spelling = (type: string) => string;

const plural: Spelling = (type) => generic({ pluralize: true }).path?.(type) ?? type;
const joined = (type: string, sign: string) =>
  type
    .replace(/(?<=[a-z\d])(?=[A-Z])/g, '-')
    .replace(/[-_]/g, sign)
    .toLowerCase();

/** The ways in which servers make a path of a type, the commonest first. */
const SPELLINGS: Spelling[] = [
  (type) => type.replace('--', '/'),
  (type) => plural(joined(type, '-')),
  (type) => plural(joined(type, '_')),
  plural,
  (type) => joined(type, '-'),
  (type) => joined(type, '_'),
];

/** Finds the collection of a type. An address counts only once it has answered with that type. */
export class HomeFinder {
  constructor(
    private readonly survey: Survey,
    private readonly visitor: Visitor,
    private readonly secrets: Secrets,
  ) {}

  async find(type: string): Promise<void> {
    const seen = this.survey.of(type);
    // A URL that was given may be a search or a nested list, so its resources' own links come first.
    if (await this.tryLists(type, [seen.itemsAt])) return;
    if (seen.home) return;
    const [likeliest, ...guesses] = this.guessesFor(type);
    if (await this.tryLists(type, [...this.linkedFor(type), likeliest])) return;
    for (const link of seen.inbound) {
      const page = seen.hasSamples ? undefined : (await this.visitor.try(link)).page;
      if (page) this.survey.take(page);
    }
    if (await this.tryLists(type, [seen.itemsAt, ...guesses])) return;
    await this.tryItem(type, seen.itemsAt ?? this.linkedFor(type)[0] ?? likeliest);
  }

  private async tryLists(type: string, candidates: (URL | undefined)[]): Promise<boolean> {
    const seen = this.survey.of(type);
    for (const candidate of candidates) {
      if (!this.isUsable(candidate)) continue;
      if (seen.page && `${stepsOf(candidate)}` === `${stepsOf(seen.page.url)}`) {
        // A server that takes a path with or without a closing slash shows its own form in links.
        if (!candidate.pathname.endsWith('/')) seen.home = candidate;
        return true;
      }
      const { page } = await this.visitor.try(candidate);
      if (!page?.isList || !this.isUsable(page.url)) continue;
      // A list may be empty because this user may see none of it.
      if (!this.survey.take(page).includes(type) && page.rows.length) continue;
      Object.assign(seen, { home: withPath(page.url, page.url.pathname), page });
      return true;
    }
    return false;
  }

  /** Some types can be read by id, but not listed. */
  private async tryItem(type: string, collection: URL | undefined): Promise<void> {
    const seen = this.survey.of(type);
    const id = [...seen.ids].find((each) => /^[\w-]+$/.test(each));
    if (id === undefined || !this.isUsable(collection)) return;
    const path = collection.pathname.replace(/\/?$/, (slash) => `/${id}${slash}`);
    const { page } = await this.visitor.try(withPath(collection, path));
    if (page && !page.isList && this.survey.take(page).includes(type)) seen.home = collection;
  }

  /** Graphiti's links name the target's own collection: `/people/1`, or `/comments?filter[…]=1`. */
  private linkedFor(type: string): URL[] {
    const { inbound, ids } = this.survey.of(type);
    return inbound.slice(0, 1).flatMap((link) => {
      if (ids.has(unescapeUrl(stepsOf(link).at(-1) ?? ''))) return parentOf(link);
      return /[?&]filter/.test(link.search) ? withPath(link, link.pathname) : [];
    });
  }

  /** Where the type would be beside the first that was found, spelt first as that one is. */
  private guessesFor(type: string): URL[] {
    const [known, { home } = {}] = [...this.survey.sightings].find(([, each]) => each.home) ?? [];
    if (known === undefined || !home) return [];
    const path = unescapeUrl(`/${stepsOf(home).join('/')}`);
    const fits = (spell: Spelling) => path.endsWith(`/${spell(known)}`);
    const root = rootOf(known, home);
    const spellings = [...SPELLINGS.filter(fits), ...SPELLINGS].map((spell) => spell(type));
    return [...new Set(spellings)]
      .filter((spelt) => /^[\p{L}\p{N}_-]+(\/[\p{L}\p{N}_-]+)?$/u.test(spelt))
      .map((spelt) => [...root, spelt, ...(home.pathname.endsWith('/') ? [''] : [])].join('/'))
      .map((guess) => withPath(home, `/${guess}`));
  }

  /** A path below one resource is no home for a whole type, and a secret must not be printed. */
  private isUsable(url: URL | undefined): url is URL {
    if (!url || !stepsOf(url).length || /%2f/i.test(url.pathname)) return false;
    if (this.secrets.isIn(url.pathname) || this.secrets.isIn(unescapeUrl(url.pathname)))
      return false;
    return !isNested(url, this.survey);
  }
}

/** The steps of the API's root, to judge by one type's collection. Drupal's take two steps each. */
export function rootOf(type: string, home: URL): string[] {
  const steps = stepsOf(home);
  return steps.slice(0, steps.slice(-2).join('--') === type ? -2 : -1);
}

/** Whether a path goes through a resource that has been seen. */
function isNested(url: URL, { sightings }: Survey): boolean {
  const steps = stepsOf(url);
  return [...sightings.values()].some(({ home, ids }) => {
    const above = home ? stepsOf(home) : steps;
    const id = steps[above.length];
    const isBelow = id !== undefined && above.every((step, index) => step === steps[index]);
    return isBelow && ids.has(unescapeUrl(id));
  });
}
