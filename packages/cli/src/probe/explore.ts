import { unescape as unescapeUrl } from 'node:querystring';
import { refuse } from '@jsonapi-live/document';
import { HomeFinder } from './homes';
import type { Secrets } from './secrets';
import { parentOf, type Survey, stepsOf, withPath } from './survey';
import { isNarrowed } from './targets';
import type { Page, Visitor } from './visitor';

const STANDARD_LINKS = /^(self|related|describedby|first|last|prev|next|me)$/;

/** Finds the types behind the pages that were given, and every type that they lead to. */
export async function explore(
  pages: readonly Page[],
  survey: Survey,
  visitor: Visitor,
  secrets: Secrets,
): Promise<void> {
  for (const page of pages) await startFrom(page, survey, visitor, secrets);
  if (!survey.sightings.size) {
    refuse('No resources were found. Give the URL of a collection, such as /articles.', 'schema');
  }
  const homes = new HomeFinder(survey, visitor, secrets);
  // The map grows while it is walked, so the nearest types come first.
  for (const type of survey.sightings.keys()) {
    if (visitor.mustStop()) return;
    await homes.find(type);
    await findTargets(type, survey, visitor);
  }
}

async function startFrom(given: Page, survey: Survey, visitor: Visitor, secrets: Secrets) {
  const { url, document, isList } = given;
  const index = Object.keys(document.links ?? {}).filter((name) => !STANDARD_LINKS.test(name));
  const settle = (types: string[], home: URL, page?: Page) => {
    if (secrets.isIn(unescapeUrl(home.pathname))) return;
    for (const seen of types.map((type) => survey.of(type))) {
      if (!seen.page) Object.assign(seen, { home, page });
    }
  };
  if (!given.rows.length && index.length) {
    // The root of Drupal or Fortune, which links to each collection.
    for (const name of index) {
      const link = visitor.linkOf(document.links, name, url);
      const page = link && (await visitor.try(link)).page;
      if (page?.isList) settle(survey.take(page), withPath(url, page.url.pathname), page);
    }
    return;
  }
  const types = survey.take(given);
  const home = isList ? withPath(url, url.pathname) : parentOf(url);
  const plain = isList && !isNarrowed(url) ? given : (await visitor.try(home)).page;
  if (plain?.isList && plain !== given) {
    const listed = survey.take(plain);
    if (isList) types.push(...listed);
  }
  const name = unescapeUrl(stepsOf(home).at(-1) ?? '');
  if (isList && !types.length && name && !secrets.isIn(name)) {
    survey.api.notes.add(
      `The collection "${name}" is empty, so its type is named after it. Check it.`,
    );
    types.push(name);
  }
  settle(types, home, plain?.isList ? plain : undefined);
}

/** Finds what each relationship holds, where no linkage has shown it: by an include, or by its link. */
async function findTargets(type: string, survey: Survey, visitor: Visitor): Promise<void> {
  const { home, page, related } = survey.of(type);
  const { relationships } = survey.api.type(type);
  const isOpen = (key: string) => relationships.get(key)?.types.size === 0;
  const include = async (keys: string[]) => {
    const names = keys.filter((key) => !/[,.]/.test(key)).join();
    if (!home || !page || !names) return false;
    const answer = await visitor.try(home, [['include', names]]);
    if (answer.page) survey.take(answer.page);
    return !!answer.page;
  };
  // Linkage that is empty on the whole page would be just as empty with an include.
  const unlinked = [...related.keys()].filter(isOpen);
  const isIncluded = await include(unlinked);
  for (const key of unlinked) {
    for (const link of related.get(key) ?? []) {
      if (!isOpen(key) || (isIncluded && relationships.get(key)?.isMany !== undefined)) break;
      const answer = (await visitor.try(link)).page;
      if (!answer) break;
      if (answer.document.data === undefined) continue;
      const types = survey.take(answer);
      survey.api.addRelationship(type, key, { isMany: answer.isList, types: new Set(types) });
      for (const target of types) survey.of(target).inbound.unshift(link);
    }
    if (isOpen(key) && !isIncluded && unlinked.length > 1) await include([key]);
  }
}
