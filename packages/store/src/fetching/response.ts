import {
  hrefOf,
  type JsonApiDocument,
  type Links,
  type Meta,
  refuse,
} from '@jsonapi-live/document';
import type { Entry } from '@jsonapi-live/graph';
import { untracked } from 'mobx';
import { checkOptions } from '../kernel/check-options';
import { defineCopyingCells } from '../kernel/copying-cells';
import { INTERNALS } from '../kernel/core';
import { addressOf, recordOf, recordsOf } from '../kernel/handle';
import type { AnyRecord, RequestOptions } from '../kernel/options';
import { Unwrapped } from '../kernel/vue-mark';
import type { Answer, ReadRequest } from './request';

type Page = Promise<DocumentResponse> | undefined;

/** A response, with its resources as records. */
export class DocumentResponse extends Unwrapped {
  declare readonly document: JsonApiDocument | undefined;
  declare readonly data: AnyRecord | AnyRecord[] | null | undefined;
  declare readonly included: AnyRecord[];
  declare readonly meta: Meta | undefined;
  declare readonly links: Links | undefined;
  declare readonly status: number;
  declare readonly headers: Headers;
  declare readonly url: string;
  declare readonly total: number | undefined;
  declare readonly gatedCount: number;
  declare readonly duration: number;
  declare readonly first: Page;
  declare readonly prev: Page;
  declare readonly next: Page;
  declare readonly last: Page;
  readonly #answer: Answer;
  readonly #request: ReadRequest;
  readonly #read: (request: ReadRequest) => Promise<DocumentResponse>;
  /** The primary entries that passed the gate. */
  readonly #entries: Entry[];
  readonly #visited: ReadonlyMap<string, number>;
  readonly #position: number;

  constructor(
    answer: Answer,
    request: ReadRequest,
    read: (request: ReadRequest) => Promise<DocumentResponse>,
  ) {
    super();
    const { core, result, reply } = answer;
    const { primary, shape, envelope, status, url } = result;
    const { gate } = request.options;
    const passes = (entry: Entry) => !gate || !entry.exists || gate(recordOf(entry));
    const entries = untracked(() => primary.filter(passes));
    // One map serves a whole walk: a page has seen the URLs up to its own position.
    const visited = (request.visited ?? new Map()) as Map<string, number>;
    const positions = [request.url, url].map((each) => {
      if (!visited.has(each)) visited.set(each, visited.size);
      return visited.get(each) as number;
    });
    this.#position = Math.max(...positions);
    this.#answer = answer;
    this.#request = request;
    this.#read = read;
    this.#entries = entries;
    this.#visited = visited;

    const identifiers = () =>
      shape === 'many' ? primary.map(addressOf) : primary.map(addressOf)[0];
    Object.assign(this, envelope, result.info, {
      document: reply ? reply.body : { ...envelope, data: identifiers() ?? null },
      status,
      url,
      gatedCount: primary.length - entries.length,
      duration: reply?.duration ?? 0,
    });
    // Not enumerable: a logged response must not print a cookie.
    Object.defineProperty(this, 'headers', { value: reply?.headers ?? new Headers() });
    defineCopyingCells(core.graph, this, {
      data: () =>
        shape === 'many' ? recordsOf(entries) : shape && (recordsOf(entries)[0] ?? null),
      included: () => recordsOf(result.included),
    });
    for (const name of ['first', 'prev', 'next', 'last']) {
      Object.assign(this, {
        [name]: this.#href(name) ? lazy(() => this.fetchLink(name)) : undefined,
      });
    }
  }

  get [INTERNALS]() {
    return { result: this.#answer.result, entries: this.#entries };
  }

  /** The included records of one type. */
  includedOf(type: string): AnyRecord[] {
    return this.included.filter((record) => record.type === type);
  }

  async fetchLink(name: string, options?: RequestOptions): Promise<DocumentResponse> {
    const { core, linkage } = this.#answer;
    checkOptions(core, options);
    const { types, options: own, expects, subject } = this.#request;
    const { headers, signal, context, maxAge, force, sync, gate, under } = own;
    const href = this.#href(name) ?? refuse(`The response has no "${name}" link.`, 'link');
    const isPage = /^(self|first|prev|next|last)$/.test(name);
    const url = core.client.resolve(href, this.url);
    const extended = options ? core.router.extend(url, types?.[0], options) : url;
    // Only the next page, as the server named it, carries on a walk; any other is just a part.
    const gathered = name === 'next' && extended === url ? linkage?.gathered : undefined;
    return this.#read({
      url: extended,
      options: {
        headers,
        signal,
        context,
        maxAge,
        force,
        sync,
        ...(isPage && { gate, under }),
        ...options,
      },
      ...(isPage && { types, expects, subject }),
      linkage: isPage && linkage ? { ...linkage, gathered } : undefined,
      visited: name === 'next' ? this.#visited : undefined,
    });
  }

  #href(name: string): string | undefined {
    const { core, result } = this.#answer;
    if (name !== 'next') return hrefOf(result.envelope.links, name);
    const { next, url } = result;
    try {
      const position = next && this.#visited.get(core.client.resolve(next, url));
      if ((position as number) <= this.#position) return;
    } catch {
      // A link that may not be followed says so when it is awaited.
    }
    return next || undefined;
  }
}

/** A promise that starts its work when it is first awaited, and again after a failure. */
function lazy<T>(start: () => Promise<T>): Promise<T> {
  let promise: Promise<T> | undefined;
  const then: Promise<T>['then'] = (resolve, reject) => {
    promise ??= start().catch((error) => {
      promise = undefined;
      throw error;
    });
    return promise.then(resolve, reject);
  };
  return Object.create(Promise.prototype, Object.fromEntries([['then', { value: then }]]));
}
