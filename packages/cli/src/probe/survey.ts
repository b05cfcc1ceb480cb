import { type ResourceObject, toId, toList } from '@jsonapi-live/document';
import { fieldsOf } from '../input/resources';
import { ensure } from '../maps';
import { Api } from '../schema/api';
import { readSamples } from '../schema/samples';
import type { Secrets } from './secrets';
import type { Page, Visitor } from './visitor';

/** What has been seen of one type. */
export interface Sighting {
  /** Its collection, once a request has shown that to be right. */
  home?: URL;
  /** The first page there, if it could be listed. */
  page?: Page;
  /** The collection that `self` links put its resources under. */
  itemsAt?: URL;
  /** The `related` links that lead to it. */
  inbound: URL[];
  ids: Set<string>;
  hasSamples: boolean;
  /** The `related` links of its relationships, by key. */
  related: Map<string, URL[]>;
}

const LINKS_KEPT = 3;

/** Everything that the answers so far have shown. */
export class Survey {
  readonly api = new Api();
  readonly sightings = new Map<string, Sighting>();
  /** One resource of each type, for what it shows of the server. */
  readonly specimens: ResourceObject[] = [];

  constructor(
    private readonly visitor: Visitor,
    private readonly secrets: Secrets,
  ) {}

  of(type: string): Sighting {
    this.api.type(type);
    return ensure(this.sightings, type, () => ({
      inbound: [],
      ids: new Set(),
      hasSamples: false,
      related: new Map(),
    }));
  }

  /** Learns from a page, and returns the types of its primary data. */
  take({ document, rows, url }: Page): string[] {
    const included = Array.isArray(document.included) ? document.included : [];
    const resources = [...rows, ...included]
      .filter((resource) => this.isReal(resource))
      .map((resource) => this.withRealTargets(resource));
    readSamples(this.api, resources);
    for (const resource of resources) this.note(resource, url);
    this.visitor.linkOf(document.links, 'next', url);
    return [...new Set(rows.filter((row) => this.isReal(row)).map(({ type }) => type))];
  }

  private note(resource: ResourceObject, base: URL): void {
    const seen = this.of(resource.type);
    seen.ids.add(toId(resource.id));
    if (!seen.hasSamples) this.specimens.push(resource);
    seen.hasSamples = true;
    const self = seen.itemsAt ? undefined : this.visitor.linkOf(resource.links, 'self', base);
    if (self) seen.itemsAt = parentOf(self);
    for (const [key, relationship] of fieldsOf(resource.relationships)) {
      const targets = toList(relationship?.data);
      const link = this.visitor.linkOf(relationship?.links, 'related', base);
      const keep = (links: URL[]) => {
        if (link && links.length < LINKS_KEPT && !links.some(({ href }) => href === link.href)) {
          links.push(link);
        }
      };
      for (const { type, id } of targets) {
        this.of(type).ids.add(toId(id));
        keep(this.of(type).inbound);
      }
      // The link of a relationship that is known to be empty would show nothing.
      if (relationship?.data === undefined) keep(ensure(seen.related, key, () => []));
    }
  }

  /** Drupal gives a target that was deleted the type `unknown`. */
  private isReal({ type, id }: Pick<ResourceObject, 'type' | 'id'>): boolean {
    return !this.secrets.isIn(type) && !(type === 'unknown' && id === 'missing');
  }

  private withRealTargets(resource: ResourceObject): ResourceObject {
    const relationships = fieldsOf(resource.relationships).map(([key, relationship]) => {
      const data = relationship?.data;
      if (toList(data).every((target) => this.isReal(target))) return [key, relationship];
      const kept = Array.isArray(data) ? data.filter((target) => this.isReal(target)) : null;
      return [key, { ...relationship, data: kept }];
    });
    return { ...resource, relationships: Object.fromEntries(relationships) };
  }
}

/** A URL with neither a query nor its last step. A closing slash stays. */
export function parentOf(url: URL): URL {
  return withPath(url, url.pathname.replace(/\/[^/]+(\/?)$/, '$1'));
}

/** Another path on the same origin, even where it starts with two slashes. */
export function withPath({ origin }: URL, path: string): URL {
  const url = new URL(origin);
  url.pathname = path;
  return url;
}

/** The steps of a URL's path, still encoded. */
export function stepsOf({ pathname }: URL): string[] {
  return pathname.split('/').filter(Boolean);
}
