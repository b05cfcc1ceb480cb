import type { Filters } from './filters';
import type { Paging } from './paging';
import type { DialectName } from './plan';
import { isPublic, type Targets } from './targets';
import type { Visitor } from './visitor';

// What a probe tells the user that it could not find out, or has left out.

export function notesOnPaging(paging: Paging | undefined, wasTried: boolean): string[] {
  if (!wasTried) return ['Paging could not be tried, since no collection lists two resources.'];
  if (!paging) return ['No way of paging was obeyed. The keys of "page" are sent as they are.'];
  return paging.size ? [] : ['No size of a page was obeyed, so the server decides it.'];
}

export function notesOnFilters(
  filters: Filters | undefined,
  wasTried: boolean,
  marked: DialectName | undefined,
): string[] {
  if (!wasTried)
    return ['Filters could not be tried, since no collection has a value to look for.'];
  if (!filters) {
    const outcome = marked
      ? `The answers look like those of ${marked}, where the app may have to declare each.`
      : 'The dialect refuses them all.';
    return [`No filter was obeyed. ${outcome}`];
  }
  const { type, key, forms, ignored, untested, findsParts } = filters;
  const others = ignored
    ? 'The server ignores a filter that it does not know, so check any other that you use.'
    : 'Other fields and types may differ.';
  const refused = forms ? ' The dialect refuses those.' : '';
  return [
    `Filters were tried on "${key}" of "${type}". ${others}`,
    ignored?.length && `Filters on ${ignored.join(', ')} of "${type}" were not obeyed.${refused}`,
    untested?.length && `No value was fit to try ${untested.join(', ')}.${refused}`,
    findsParts && `A filter on "${key}" also finds a value by a part of it.`,
  ].filter((note) => typeof note === 'string');
}

export function notesOnRequests(visitor: Visitor, { params }: Targets, headers: Headers): string[] {
  return [
    ...[...visitor.stops].map(
      (reason) => `Some requests were not sent, since ${reason}. More may work than was found.`,
    ),
    visitor.hasForeignLinks &&
      'Some links lead to another origin, and were not followed. The store needs "rewriteLink" or "trustedOrigins" for them.',
    ![...params.keys()].every(isPublic) &&
      "The URLs' own parameters are left out, as they may be secret. Add them to baseUrl.",
    [...headers].length > 0 && 'The headers are left out. Give them to the store as "headers".',
  ].filter((note) => typeof note === 'string');
}
