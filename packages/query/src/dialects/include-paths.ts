import { getOwn, type ResourceObject, toList } from '@jsonapi-live/document';
import type { LinkageOrigin } from '../extent';

/** What a request's `include` has reached in the document that answers it. */
interface Walk {
  primary: Set<string>;
  /** The paths that end in each relationship. */
  paths: Map<string, Set<string>>;
}

/** One walk serves all the relationships of a document, whose origins share their `params`. */
const walks = new WeakMap<URLSearchParams, Walk>();

/**
 * The paths in the request's `include` that end in a relationship, such as `author.articles`. There
 * are none if the server gave the linkage unasked, or if a sparse fieldset hides the way to it.
 */
export function includePathsOf(origin: LinkageOrigin): string[] {
  return [...(walkOf(origin).paths.get(nameOf(origin.resource, origin.key)) ?? [])];
}

/** Whether a relationship's owner is among the primary data. */
export function isPrimary(origin: LinkageOrigin): boolean {
  return walkOf(origin).primary.has(nameOf(origin.resource));
}

function walkOf(origin: LinkageOrigin): Walk {
  const walk = walks.get(origin.params) ?? followIncludes(origin);
  walks.set(origin.params, walk);
  return walk;
}

function followIncludes({ params, document }: LinkageOrigin): Walk {
  const { data, included } = document;
  // A document may repeat a resource, each time with other relationships.
  const copies = new Map<string, ResourceObject[]>();
  for (const resource of [...toList(data), ...(Array.isArray(included) ? included : [])]) {
    const known = copies.get(nameOf(resource));
    if (known) known.push(resource);
    else copies.set(nameOf(resource), [resource]);
  }
  const primary = new Set(toList(data).map((resource) => nameOf(resource)));
  const paths: Walk['paths'] = new Map();
  for (const include of params.getAll('include').join().split(',')) {
    const keys = include.split('.');
    let level = primary;
    for (const [depth, key] of keys.entries()) {
      const path = keys.slice(0, depth + 1).join('.');
      const next = new Set<string>();
      for (const resource of [...level].flatMap((name) => copies.get(name) ?? [])) {
        const name = nameOf(resource, key);
        paths.set(name, (paths.get(name) ?? new Set<string>()).add(path));
        for (const target of toList(getOwn(resource.relationships, key)?.data)) {
          next.add(nameOf(target));
        }
      }
      level = next;
    }
  }
  return { primary, paths };
}

function nameOf({ type, id }: ResourceObject, key = ''): string {
  return `${type}\n${key}\n${id}`;
}
