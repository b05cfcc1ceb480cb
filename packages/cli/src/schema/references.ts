import { resolve } from 'node:path';
import { unescape as unescapeUrl } from 'node:querystring';
import { pathToFileURL } from 'node:url';
import { fromPointer, getOwn, isObject } from '@jsonapi-live/document';
import type { Input } from '../input/read';
import { ensure } from '../maps';

export type Node = Record<string, unknown>;

/** An object in a file of schemas. */
interface Site {
  input: Input;
  /** The key that it stands under, if any. */
  name?: string;
  base: URL;
}

/** Follows `$ref`s within and between the inputs. It never opens a file or a URL of its own. */
export class References {
  readonly sites = new Map<Node, Site>();
  readonly unresolved = new Set<string>();
  private readonly addresses = new Map<string, Node>();
  private readonly targets = new Map<URL | undefined, Map<string, unknown>>();

  constructor(inputs: readonly Input[]) {
    for (const input of inputs) this.index(input);
  }

  /** What `ref`, written in `from`, stands for. */
  follow(from: Node, ref: string): unknown {
    const target = this.targetOf(from, ref);
    if (target === undefined) this.unresolved.add(ref);
    return target;
  }

  /** Everything that some values hold or refer to, at any depth, the subtypes of a discriminator too. */
  reach(values: readonly unknown[]): Set<unknown> {
    const reached = new Set(values);
    for (const value of reached) {
      if (typeof value !== 'object' || !value) continue;
      const node = value as Node;
      const subtypes = node.propertyName && isObject(node.mapping) ? node.mapping : {};
      const refs = [node.$ref, ...Object.values(subtypes).map(toSubtypeRef)];
      const targets = refs.map((ref) => typeof ref === 'string' && this.targetOf(node, ref));
      for (const next of [...Object.values(node), ...targets]) {
        if (typeof next === 'object') reached.add(next);
      }
    }
    return reached;
  }

  private targetOf(from: Node, ref: string): unknown {
    const base = this.sites.get(from)?.base;
    const targets = ensure(this.targets, base, () => new Map<string, unknown>());
    return ensure(targets, ref, () => this.find(toUrl(ref, base)));
  }

  private find(url: URL | undefined): unknown {
    if (!url) return;
    const [address = '', fragment = ''] = url.href.split('#');
    const step = (node: unknown, key: string) => getOwn(Object(node) as Node, key);
    return (
      this.addresses.get(url.href) ??
      fromPointer(unescapeUrl(fragment)).reduce(step, this.addresses.get(address))
    );
  }

  private index(input: Input): void {
    const location = input.url ?? pathToFileURL(resolve(input.name));
    if (isObject(input.value)) this.addresses.set(location.href, input.value);
    const queue: [unknown, Site][] = [[input.value, { input, base: location }]];
    for (const [value, site] of queue) {
      const node = value as Node;
      if (typeof value !== 'object' || !value || this.sites.has(node)) continue;
      const id = typeof node.$id === 'string' ? toUrl(node.$id, site.base) : undefined;
      const base = id ?? site.base;
      if (id) this.addresses.set(id.href.replace(/#$/, ''), node);
      if (typeof node.$anchor === 'string')
        this.addresses.set(new URL(`#${node.$anchor}`, base).href, node);
      this.sites.set(node, { ...site, base });
      for (const [key, member] of Object.entries(node)) {
        queue.push([member, { input, base, name: Array.isArray(value) ? undefined : key }]);
      }
    }
  }
}

/** A value of a discriminator's mapping as a `$ref`. It may be just the name of a schema. */
export function toSubtypeRef(mapped: unknown): string | undefined {
  if (typeof mapped !== 'string') return;
  return /[#/]/.test(mapped) ? mapped : `#/components/schemas/${mapped}`;
}

function toUrl(ref: string, base?: URL): URL | undefined {
  return URL.canParse(ref, base?.href) ? new URL(ref, base) : undefined;
}
