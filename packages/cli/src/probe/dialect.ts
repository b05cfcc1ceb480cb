import { toId } from '@jsonapi-live/document';
import { fieldsOf } from '../input/resources';
import { refuseFilters, writeFilter } from './filter-code';
import { BARE_LISTS } from './filter-syntaxes';
import { FilterTrials, type Subject } from './filter-trials';
import { type Filters, findFilters } from './filters';
import { isFromJsonapiServer, markedBy } from './marks';
import { notesOnFilters, notesOnPaging } from './notes';
import { findPaging, type Paging } from './paging';
import { writePaging } from './paging-code';
import { Plan } from './plan';
import { type Survey, withPath } from './survey';
import type { Visitor } from './visitor';

/** What the trials showed, and the dialect that follows from it. */
export interface Findings {
  plan: Plan;
  paging?: Paging;
  filters?: Filters;
}

/** Tries paging and filters on the collection that can show the most, and plans the dialect. */
export async function findDialect(survey: Survey, visitor: Visitor): Promise<Findings> {
  const [subject, second] = subjectsOf(survey);
  const canPage = !!subject && subject.page.rows.length > 1;
  const paging = canPage ? await findPaging(subject, visitor) : undefined;
  const unknown = subject && (await visitor.try(subject.home, [['filter[noSuchField]', '1']]));
  const pages = [subject?.page, paging?.page].flatMap((page) => page ?? []);
  const marked = markedBy(pages, survey.specimens, unknown?.errors);

  const candidates = [subject, second]
    .flatMap((each) => (each ? new FilterTrials(each, visitor) : []))
    .filter(({ keys }) => keys.length);
  let filters: Filters | undefined;
  for (const trials of candidates) filters ??= await findFilters(trials, marked, !!unknown?.page);

  const plan = new Plan(filters?.dialect ?? marked ?? 'generic');
  Object.assign(plan.options, filters?.options);
  if (visitor.mediaType) plan.members.set('mediaType', `'${visitor.mediaType}'`);
  if (paging) writePaging(plan, paging);
  if (filters?.forms) writeFilter(plan, filters.forms, filters);
  else if (!filters && !marked && candidates.length) refuseFilters(plan);
  const doubts = [
    ...notesOnPaging(paging, canPage),
    ...notesOnFilters(filters, candidates.length > 0, marked),
  ];
  for (const doubt of doubts) survey.api.notes.add(doubt);

  // The plan's router lacks a `filter` that was written here, and writes just the bare lists alike.
  const hasList = !plan.members.has('filter') || BARE_LISTS.includes(filters?.forms?.in ?? '');
  if (canPage) await checkSeveral(plan, subject, visitor, hasList);
  else if (plan.members.has('filter')) plan.members.set('several', 'false');
  readJsonapiServer(survey, plan);
  return { plan, paging, filters };
}

/** The collections that were listed: in the order found, but first those with enough rows for any trial. */
function subjectsOf({ sightings }: Survey): Subject[] {
  const size = ({ page }: Subject) => Math.min(page.rows.length, 3);
  return [...sightings]
    .flatMap(([type, { home, page }]) => (home && page?.rows.length ? { type, home, page } : []))
    .sort((a, b) => size(b) - size(a));
}

/** Finds how several resources are read by id at once. An ignored filter would bring the wrong ones. */
async function checkSeveral(
  plan: Plan,
  { type, home, page }: Subject,
  visitor: Visitor,
  hasList: boolean,
) {
  const ids = page.rows.slice(page.rows.length > 2 ? -2 : -1).map(({ id }) => toId(id));
  const finds = async (url: URL, params?: URLSearchParams) => {
    const rows = (await visitor.try(url, params)).page?.rows ?? [];
    return `${rows.map(({ id }) => toId(id)).sort()}` === `${[...ids].sort()}`;
  };
  const url = hasList ? plan.router.several(type, ids) : undefined;
  if (url && (await finds(home, new URLSearchParams(url.replace(/[^?]*/, ''))))) return;
  const isPlain = ids.length > 1 && ids.every((id) => /^[\w-]+$/.test(id));
  const path = home.pathname.replace(/\/?$/, (slash) => `/${ids}${slash}`);
  const isByPath = isPlain && plan.name === 'generic' && (await finds(withPath(home, path)));
  plan.members.set('several', isByPath ? "'path'" : 'false');
}

/** That server marks the relationships that cannot be written, and adds one member a request. */
function readJsonapiServer({ api, specimens }: Survey, plan: Plan): void {
  for (const { type, relationships } of specimens) {
    for (const [key, relationship] of fieldsOf(relationships)) {
      if (!isFromJsonapiServer(relationship?.meta)) continue;
      plan.members.set('toMany', "'each'");
      const readOnly = relationship.meta?.readOnly === true;
      api.addRelationship(type, key, { types: new Set(), readOnly });
    }
  }
}
