import { isObject } from '@jsonapi-live/document';
import { type Check, checkedElsewhere, child, oneOrMany, orNull, string } from './checker';
import { checkMeta } from './free-form';
import { LANGUAGE_TAG, MEDIA_TYPE_NAME, RELATION_TYPE, URI, URI_REFERENCE } from './syntax';

export const PAGE_LINKS = ['first', 'last', 'prev', 'next'];

export const checkTopLevelLinks: Check = (checker, links, at) => {
  checker.shape(links, at, { ...collectionLinks(), describedby: checker.isModern && checkLink });
};

export const checkResourceLinks: Check = (checker, links, at) => {
  checker.shape(links, at, { self: checkLink });
};

export const checkRelationshipLinks: Check = (checker, links, at) => {
  if (checker.shape(links, at, collectionLinks())) {
    checker.requireAny(links, at, ['self', 'related']);
  }
};

export const checkErrorLinks: Check = (checker, links, at) => {
  checker.shape(links, at, { about: checkLink, type: checker.isModern && checkLink });
};

function collectionLinks() {
  const page = orNull(checkLink);
  return { self: checkLink, related: checkLink, first: page, last: page, prev: page, next: page };
}

const checkLink: Check = (checker, first, firstAt) => {
  const { isModern } = checker;
  const href = string(isModern ? URI_REFERENCE : URI);
  const chain = new Set<object>();
  let link = first;
  let at = firstAt;
  // A loop, because `describedby` nests links to any depth.
  while (isObject(link)) {
    if (chain.has(link)) return checker.report('invalid-value', at, 'contains itself.');
    chain.add(link);
    checker.shape(link, at, {
      href,
      meta: checkMeta,
      rel: isModern && string(RELATION_TYPE),
      describedby: isModern && checkedElsewhere,
      title: isModern && string(),
      type: isModern && string(MEDIA_TYPE_NAME),
      hreflang: isModern && oneOrMany(string(LANGUAGE_TAG)),
    });
    if (!isModern) return;
    checker.require(link, at, 'href', 'A link object needs its address.');
    link = link.describedby ?? null;
    at = child(at, 'describedby');
  }
  if (typeof link === 'string') href(checker, link, at);
  else if (link !== null || !isModern) checker.mismatch(at, 'a string or a link object');
};
