import { getOwn } from '@jsonapi-live/document';
import type { RequestContext } from '../context';
import { toSegment } from '../router';

/** Puts Drupal's language prefix into the API's root, and takes it out of the link of a DELETE. */
export function languagePrefixes(prefixes: Readonly<Record<string, string>> | undefined) {
  const stepOf = (locale: string | undefined) => {
    const prefix = locale && (getOwn(prefixes, locale) ?? locale);
    return prefix && toSegment(prefix);
  };
  return {
    /** The language goes between the site and the API's own prefix: `/site/fr/jsonapi`. */
    root(root: string, locale: string | undefined, context?: RequestContext): string {
      const step = stepOf(locale);
      if (!step || needsOriginal(context)) return root;
      const steps = root.split('/');
      const hasPrefix = !/^((\w+:)?\/\/[^/]*)?$/.test(root);
      steps.splice(hasPrefix ? -1 : steps.length, 0, step);
      return steps.join('/');
    },
    link(self: string, context?: RequestContext): string {
      const step = stepOf(context?.locale);
      if (!step || !needsOriginal(context)) return self;
      const url = new URL(self);
      url.pathname = url.pathname.replace(`/${step}/`, '/');
      return url.href;
    },
  };
}

/**
 * An entity is deleted only in the language that it was first written in. That is taken to be the
 * site's default, which has no prefix, unless the resource says that it is the store's own.
 */
function needsOriginal(context: RequestContext | undefined): boolean {
  const { operation, attributes, locale } = context ?? {};
  const isOriginal = attributes?.default_langcode === true && attributes.langcode === locale;
  return operation === 'delete' && !isOriginal;
}
