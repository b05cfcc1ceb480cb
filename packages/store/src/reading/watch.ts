import { defineCells } from '@jsonapi-live/graph';
import { after, type Core, enlist, INTERNALS } from '../core';
import type { WatchOptions } from '../options';
import { recordsOf } from '../records/handle';
import { cachedResponse, keyOf, type Read, read } from './read';
import type { DocumentResponse } from './response';
import type { Result } from './results';

/** A query's result that stays current: what the store has at once, and the server's behind it. */
export class Watch {
  declare readonly status: 'loading' | 'success' | 'error';
  declare readonly data: unknown;
  declare readonly error: unknown;
  declare readonly isFetching: boolean;
  declare readonly hasNext: boolean;
  readonly #core: Core;
  readonly #request: Read;
  readonly #options: WatchOptions;
  readonly #changed: () => void;
  #pages: DocumentResponse[] = [];
  /** How many pages to show. */
  #wanted = 1;
  #error: unknown;
  #isFetching: boolean;
  #controller: AbortController | undefined;
  /** When the fetch in progress began, or the last one did. */
  #stamp = 0;
  #running: Promise<void> | undefined;
  #disposers: (() => void)[] = [];
  #cancelPoll: (() => void) | undefined;

  /** Sends nothing and holds nothing until `open`, so that it can be made while rendering. */
  constructor(core: Core, request: Read, options: WatchOptions = {}) {
    this.#core = core;
    this.#request = request;
    this.#options = options;
    this.#isFetching = !this.#showCached();
    const last = () => this.#pages.at(-1);
    this.#changed = defineCells(core.graph, this, {
      status: () => (this.#error ? 'error' : last() ? 'success' : 'loading'),
      data: () => {
        const shape = last()?.[INTERNALS].result.shape;
        // A record that moved between two pages while they were read is listed once.
        const records = [
          ...new Set(recordsOf(this.#pages.flatMap((page) => page[INTERNALS].entries))),
        ];
        return shape === 'many' ? records : shape && (records[0] ?? null);
      },
      error: () => this.#error,
      meta: () => last()?.meta,
      links: () => last()?.links,
      total: () => last()?.total,
      isFetching: () => this.#isFetching,
      hasNext: () => !!last()?.next,
    });
  }

  /** Adds the next page. Like `refetch`, it never rejects: a failure shows in `error`. */
  readonly loadMore = async (): Promise<void> => {
    if (!this.#pages.at(-1)?.next) return this.#running;
    this.#wanted = this.#pages.length + 1;
    return this.#running ?? this.#run(this.#pages);
  };

  /** Reads every page again, and shows them together. */
  readonly refetch = (): Promise<void> => this.#run([]);

  readonly dispose = (): void => {
    for (const dispose of this.#disposers.splice(0)) dispose();
    this.#cancelPoll?.();
    this.#controller?.abort();
    this.#running = undefined;
    this.#isFetching = false;
    this.#changed();
  };

  open(): this {
    const core = this.#core;
    const { refetchOnFocus, refetchOnReconnect } = this.#options;
    if (this.#disposers.length) return this;
    const refresh = () => {
      if (globalThis.document?.visibilityState === 'hidden') return;
      if (!this.#running && !this.#isFresh()) this.refetch();
    };
    const events = [
      ...(refetchOnFocus ? ['focus', 'visibilitychange'] : []),
      ...(refetchOnReconnect ? ['online'] : []),
    ];
    this.#disposers = [
      enlist(core.results.listeners, (result) => this.#hear(result)),
      enlist(core.roots, () =>
        this.#pages.flatMap(({ [INTERNALS]: { result } }) => [
          ...result.primary,
          ...result.included,
        ]),
      ),
      core.on('reset', () => this.#clear()),
      ...events.map((name) => {
        globalThis.addEventListener?.(name, refresh);
        return () => globalThis.removeEventListener?.(name, refresh);
      }),
    ];
    if (this.#stamp < core.resetAt) this.#pages = [];
    if (this.#showCached()) this.#finish();
    else this.refetch();
    return this;
  }

  /** Takes a newer first page from the store, and says whether what it shows is fresh. */
  #showCached(): boolean {
    const cached = this.#pages.length < 2 && cachedResponse(this.#core, this.#request);
    if (cached && cached[INTERNALS].result.stamp > (this.#first()?.stamp ?? 0)) {
      this.#pages = [cached];
      this.#error = undefined;
      this.#stamp = Math.max(this.#stamp, cached[INTERNALS].result.stamp);
    }
    return this.#isFresh();
  }

  #first(): Result | undefined {
    return this.#pages[0]?.[INTERNALS].result;
  }

  #isFresh(): boolean {
    const result = this.#first();
    const { maxAge = this.#request.options.maxAge ?? 0 } = this.#options;
    const isSpared = Date.now() < (result?.freshUntil ?? 0);
    return !!result && this.#core.results.isFresh(result, isSpared ? Infinity : maxAge);
  }

  #hear(result?: Result): void {
    const core = this.#core;
    if (result) {
      // The result of its own fetch arrives with the rest of its pages.
      if (result.key !== keyOf(core, this.#request) || (this.#running && this.#first())) return;
      this.#showCached();
      this.#changed();
      return;
    }
    // Later, so that a burst of writes costs one reload.
    queueMicrotask(() => {
      const asked = { types: this.#request.types ?? [], stamp: this.#stamp };
      if (this.#disposers.length && !core.results.isFresh(asked, Infinity)) this.refetch();
    });
  }

  /** After a reset it shows nothing, and waits to be asked: the next user may not be signed in. */
  #clear(): void {
    this.#controller?.abort();
    this.#cancelPoll?.();
    this.#pages = [];
    this.#wanted = 1;
    this.#error = this.#running = undefined;
    this.#isFetching = false;
    this.#changed();
  }

  #run(kept: DocumentResponse[]): Promise<void> {
    const superseded = this.#controller;
    const controller = new AbortController();
    this.#controller = controller;
    this.#cancelPoll?.();
    if (!kept.length) this.#stamp = this.#core.graph.now();
    this.#isFetching = true;
    // Started before the old one is aborted, so that an identical read in flight carries on.
    this.#running = this.#fetchPages([...kept], controller.signal).then(
      (pages) => this.#end(controller, pages),
      (error) => this.#end(controller, this.#pages, error),
    );
    superseded?.abort();
    this.#changed();
    return this.#running;
  }

  async #fetchPages(pages: DocumentResponse[], signal: AbortSignal) {
    const request = this.#request;
    const options = { signal, force: true };
    while (pages.length < this.#wanted) {
      const last = pages.at(-1);
      if (last && !last.next) break;
      const first = { ...request, options: { ...request.options, ...options } };
      pages.push(await (last ? last.fetchLink('next', options) : read(this.#core, first)));
    }
    return pages;
  }

  #end(controller: AbortController, pages: DocumentResponse[], error?: unknown) {
    if (controller.signal.aborted) return this.#running;
    this.#pages = pages;
    this.#wanted = pages.length || 1;
    this.#error = error;
    this.#finish();
  }

  #finish(): void {
    const { pollInterval } = this.#options;
    this.#running = undefined;
    this.#isFetching = false;
    if (pollInterval && this.#disposers.length)
      this.#cancelPoll = after(pollInterval, this.refetch);
    this.#changed();
  }
}
