import { toList } from '@jsonapi-live/document';
import { type Entry, REMOVED } from '@jsonapi-live/graph';
import { after, MAX_DELAY } from '@jsonapi-live/http';
import { cachedResponse, read } from '../fetching/read';
import { keyOf, type ReadRequest } from '../fetching/request';
import type { DocumentResponse } from '../fetching/response';
import { entriesOf, isIntact, type Result, resultsOf } from '../fetching/results';
import { defineCopyingCells } from '../kernel/copying-cells';
import { type Core, INTERNALS } from '../kernel/core';
import { recordsOf } from '../kernel/handle';
import { register } from '../kernel/register';
import type { Session } from '../kernel/session';
import { Unwrapped } from '../kernel/vue-mark';
import type { WatchOptions } from '../types';

/** A query's result that stays current: what the store has at once, and the server's behind it. */
export class Watch extends Unwrapped {
  declare readonly status: 'loading' | 'success' | 'error';
  declare readonly data: unknown;
  declare readonly error: unknown;
  declare readonly isFetching: boolean;
  declare readonly hasNext: boolean;
  readonly #core: Core;
  readonly #request: ReadRequest;
  readonly #key: string;
  readonly #options: WatchOptions;
  readonly #changed: () => void;
  readonly #findStandIn: () => Entry | undefined;
  /** What to show until there is a first page. */
  #standIn: Entry | undefined;
  #pages: DocumentResponse[] = [];
  /** The pages of the fetch in progress, which are shown when all are there. */
  #incoming: DocumentResponse[] = [];
  /** How many pages to show. */
  #wanted = 1;
  #error: unknown;
  #isFetching: boolean;
  #controller: AbortController | undefined;
  /** When the fetch in progress began, or the last one did. */
  #stamp = 0;
  #session: Session;
  #running: Promise<void> | undefined;
  #disposers: (() => void)[] = [];
  #cancelPoll: (() => void) | undefined;

  /** Sends nothing and holds nothing until `open`, so that it can be made while rendering. */
  constructor(
    core: Core,
    request: ReadRequest,
    findStandIn: () => Entry | undefined,
    options: WatchOptions = {},
  ) {
    super();
    this.#core = core;
    this.#session = core.session;
    this.#request = request;
    this.#key = keyOf(core, request);
    this.#options = options;
    this.#findStandIn = findStandIn;
    this.#isFetching = !this.#showCached();
    const last = () => this.#pages.at(-1);
    const standIn = () => recordsOf(toList(this.#standIn))[0];
    this.#changed = defineCopyingCells(core.graph, this, {
      status: () => (this.#error ? 'error' : last() || standIn() ? 'success' : 'loading'),
      data: () => {
        if (!last()) return standIn();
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
  readonly refetch = (): Promise<void> => this.#run([], true);

  readonly dispose = (): void => {
    for (const dispose of this.#disposers.splice(0)) dispose();
    this.#rest();
  };

  open(): this {
    const core = this.#core;
    const { refetchOnFocus, refetchOnReconnect } = this.#options;
    if (this.#disposers.length) return this;
    const refresh = ({ type }: Event) => {
      if (type !== 'online' && globalThis.document?.visibilityState === 'hidden') return;
      if (!this.#running && (this.#error || !this.#isFresh())) this.refetch();
    };
    const events = [
      ...(refetchOnFocus ? ['focus', 'visibilitychange'] : []),
      ...(refetchOnReconnect ? ['online'] : []),
    ];
    this.#disposers = [
      register(resultsOf(core).listeners, (result) => this.#hear(result)),
      register(core.roots, () => [
        ...toList(this.#request.subject ?? this.#standIn),
        ...[...this.#pages, ...this.#incoming].flatMap((page) => entriesOf(page[INTERNALS].result)),
      ]),
      core.on('reset', () => this.#clear()),
      ...events.map((name) => {
        globalThis.addEventListener?.(name, refresh);
        return () => globalThis.removeEventListener?.(name, refresh);
      }),
    ];
    core.graph.batch(() => {
      if (this.#session !== core.session) this.#clear();
      if (this.#showCached()) this.#rest();
      else this.#run([]);
    });
    return this;
  }

  /** Takes a newer first page from the store, and says whether what it shows is fresh. */
  #showCached(): boolean {
    try {
      this.#takeCached();
    } catch (error) {
      // The query's gate threw.
      this.#error = error;
      return false;
    }
    return this.#isFresh();
  }

  #takeCached(): void {
    const cached = this.#pages.length < 2 && cachedResponse(this.#core, this.#request);
    if (cached && cached[INTERNALS].result.stamp > (this.#first()?.stamp ?? 0)) {
      this.#pages = [cached];
      this.#error = undefined;
      this.#stamp = Math.max(this.#stamp, cached[INTERNALS].result.stamp);
    }
    this.#standIn = this.#first() ? undefined : this.#findStandIn();
  }

  #first(): Result | undefined {
    return this.#pages[0]?.[INTERNALS].result;
  }

  #isFresh(): boolean {
    const result = this.#first();
    const { maxAge = this.#request.options.maxAge ?? 0 } = this.#options;
    return (
      !!result &&
      resultsOf(this.#core).isFresh(result, Math.max(maxAge, result.grace ?? 0)) &&
      this.#pages.every((page) => isIntact(page[INTERNALS].result))
    );
  }

  #hear(result?: Result): void {
    const core = this.#core;
    if (result) {
      // The result of its own fetch arrives with the rest of its pages.
      if (result.key !== this.#key || (this.#running && this.#first())) return;
      this.#showCached();
      this.#changed();
      return;
    }
    // Later, so that a burst of writes costs one reload.
    queueMicrotask(() => {
      const { types = [], subject, expects } = this.#request;
      // Asking about a deleted record could only bring a 404.
      const about = subject ?? (expects === 'one' ? this.#first()?.primary[0] : undefined);
      if (about?.state === REMOVED) return;
      const asked = { types, stamp: this.#stamp };
      if (this.#disposers.length && !resultsOf(core).isCurrent(asked)) this.refetch();
    });
  }

  /** After a reset it shows nothing, and waits to be asked: the next user may not be signed in. */
  #clear(): void {
    this.#pages = [];
    this.#standIn = undefined;
    this.#wanted = 1;
    this.#error = undefined;
    this.#session = this.#core.session;
    this.#stamp = this.#core.graph.now();
    this.#rest();
    this.#cancelPoll?.();
  }

  #run(kept: DocumentResponse[], force = this.#request.options.force): Promise<void> {
    this.#stop();
    const controller = new AbortController();
    const end = (pages: DocumentResponse[], error?: unknown) => {
      // Whoever waits for a superseded fetch waits for its successor.
      if (controller !== this.#controller) return this.#running;
      this.#controller = undefined;
      this.#pages = pages;
      this.#wanted = pages.length || 1;
      this.#error = error;
      this.#rest();
    };
    this.#controller = controller;
    this.#incoming = [...kept];
    if (!kept.length) this.#stamp = this.#core.graph.now();
    this.#isFetching = true;
    const options = { signal: controller.signal, force, maxAge: 0 };
    const running = this.#fetchPages(this.#incoming, options).then(end, (error) =>
      end(this.#pages, error),
    );
    this.#running = running;
    this.#changed();
    return running;
  }

  async #fetchPages(pages: DocumentResponse[], options: ReadRequest['options']) {
    const request = this.#request;
    while (pages.length < this.#wanted) {
      const last = pages.at(-1);
      if (last && !last.next) break;
      const first = { ...request, options: { ...request.options, ...options } };
      pages.push(await (last ? last.fetchLink('next', options) : read(this.#core, first)));
    }
    return pages;
  }

  /** Gives up the fetch in progress, and the next poll. */
  #stop(): void {
    const controller = this.#controller;
    // Later, so that a watch which is reopened or replaced at once takes the request over.
    if (controller) queueMicrotask(() => controller.abort());
    this.#cancelPoll?.();
    this.#controller = this.#running = undefined;
    this.#incoming = [];
  }

  /** Shows that nothing is in flight, and if it is open, waits for the next poll. */
  #rest(): void {
    const { pollInterval } = this.#options;
    this.#stop();
    this.#isFetching = false;
    if (pollInterval && pollInterval <= MAX_DELAY && this.#disposers.length) {
      this.#cancelPoll = after(pollInterval, this.refetch);
    }
    this.#changed();
  }
}
