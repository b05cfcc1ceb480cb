import {
  DEFAULT_LIMITS,
  type ErrorObject,
  hrefOf,
  type JsonApiDocument,
  JsonApiError,
  type Links,
  type ResourceObject,
  ResponseError,
  readDocument,
  refuse,
  toList,
} from '@jsonapi-live/document';
import { createClient } from '@jsonapi-live/http';
import type { Secrets } from './secrets';
import type { Targets } from './targets';

/** How long a URL that was given has to answer, and any other. */
const FIRST_TIMEOUT = 30_000;
const TIMEOUT = 10_000;
const MAX_REDIRECTS = 3;
const MAX_UNANSWERED = 3;
const PLAIN_JSON = 'application/json';

/** A document that the API answered with. */
export interface Page {
  /** Where it came from, after any redirect. */
  url: URL;
  document: JsonApiDocument;
  /** The primary data. */
  rows: readonly ResourceObject[];
  isList: boolean;
}

/** What came of one request. It has no `page` if it failed, or was not sent. */
export interface Answer {
  page?: Page;
  errors?: readonly ErrorObject[];
}

/** Sends every request of a probe: only GET, only to one origin, and only so many. */
export class Visitor {
  requests = 0;
  /** Set where the server refuses JSON:API's own. */
  mediaType: string | undefined;
  /** Why some request was not sent. */
  readonly stops = new Set<string>();
  hasForeignLinks = false;
  private limit = { requests: Infinity, time: Infinity };
  private unanswered = 0;
  private isThrottled = false;
  private readonly answers = new Map<string, Answer>();

  constructor(
    private readonly targets: Targets,
    private readonly headers: Headers,
    private readonly secrets: Secrets,
  ) {}

  /** Limits what is sent from now on. */
  allow(requests: number, seconds: number): void {
    this.unanswered = 0;
    this.limit = { requests: this.requests + requests, time: performance.now() + seconds * 1000 };
  }

  /** Reads a URL that was given, and throws if it cannot. */
  async open(url: URL): Promise<Page> {
    try {
      return await this.send(url, FIRST_TIMEOUT).catch((error) => {
        if (error?.status !== 406 && error?.status !== 415) throw error;
        this.mediaType = PLAIN_JSON;
        return this.send(url, FIRST_TIMEOUT);
      });
    } catch (error) {
      if (!(error instanceof JsonApiError)) throw error;
      const code = error.code === 'usage' ? 'network' : error.code;
      return refuse(`GET ${url.origin}${url.pathname} ${this.explain(error, url)}`, code);
    }
  }

  /** Reads a URL with some parameters set. Trials are meant to fail, so this never throws. */
  async try(address: URL, params: Iterable<readonly [string, string]> = []): Promise<Answer> {
    const url = new URL(address);
    for (const [name, value] of params) url.searchParams.append(name, value);
    const known = this.answers.get(this.complete(url).href);
    if (known || this.mustStop()) return known ?? {};
    try {
      const timeout = Math.min(TIMEOUT, Math.ceil(this.limit.time - performance.now()) + 1);
      return { page: await this.send(url, timeout) };
    } catch (error) {
      if (!(error instanceof JsonApiError)) throw error;
      if (error.code === 'timeout' || error.code === 'network') this.unanswered++;
      const refusal = error instanceof ResponseError ? error : undefined;
      this.isThrottled ||= refusal?.status === 429;
      const answer = { errors: refusal?.errors };
      this.answers.set(this.complete(url).href, answer);
      return answer;
    }
  }

  /** The address of a named link, if it stays on the origin. */
  linkOf(links: Links | undefined, name: string, base: URL): URL | undefined {
    const href = hrefOf(links, name);
    const url = href === undefined ? undefined : this.onOrigin(href, base);
    this.hasForeignLinks ||= href !== undefined && !url;
    return url;
  }

  private onOrigin(href: string, base: URL): URL | undefined {
    if (!URL.canParse(href, base.href)) return;
    const url = new URL(href, base);
    // Servers behind a TLS proxy often write http: links to themselves, as the store knows too.
    if (url.protocol === 'http:' && base.protocol === 'https:') url.protocol = 'https:';
    const isOwn = `${url.protocol}//${url.host}` === this.targets.origin;
    return isOwn && !url.username && !url.password ? url : undefined;
  }

  /** Whether no more may be sent. The reason is kept for the report. */
  mustStop(): boolean {
    const reason =
      (this.isThrottled && 'the server asked for fewer requests (429)') ||
      (this.unanswered >= MAX_UNANSWERED && 'several requests got no answer') ||
      (this.requests >= this.limit.requests && 'the limit on requests was reached') ||
      (performance.now() >= this.limit.time && 'the time limit was reached');
    if (reason) this.stops.add(reason);
    return !!reason;
  }

  /** A URL as it is sent: with the API's own parameters, and spaces as every server reads them. */
  private complete(address: URL): URL {
    const url = new URL(address);
    for (const [name, value] of this.targets.params) {
      if (!url.searchParams.has(name)) url.searchParams.set(name, value);
    }
    url.search = `${url.searchParams}`.replaceAll('+', '%20');
    url.hash = '';
    return url;
  }

  private async send(address: URL, timeout: number): Promise<Page> {
    const { href } = this.complete(address);
    const client = createClient({
      origins: [this.targets.origin],
      limits: DEFAULT_LIMITS,
      mediaType: this.mediaType,
      fetch: (request, init) => this.follow(new URL(request.url), init),
      retry: false,
      timeout,
      emit() {},
    });
    const reply = await client.send({ method: 'GET', url: href, headers: this.headers });
    // Wrapped if it is a string, which would be parsed a second time.
    const read = readDocument(typeof reply.body === 'string' ? [reply.body] : (reply.body ?? []));
    const document = this.secrets.withoutKeys(read);
    const { data } = document;
    const page = {
      url: new URL(reply.url),
      document,
      rows: toList(data),
      isList: Array.isArray(data),
    };
    for (const key of [href, page.url.href]) this.answers.set(key, { page });
    return page;
  }

  /** Follows redirects by hand, since `fetch` would follow one to any host. */
  private async follow(start: URL, init: RequestInit): Promise<Response> {
    let url = start;
    for (let hops = 0; ; hops++) {
      this.requests++;
      const response = await fetch(url, { ...init, redirect: 'manual' });
      const location = response.headers.get('location');
      if (response.status < 300 || response.status > 399 || location === null) return response;
      await response.body?.cancel();
      const target = this.onOrigin(location, url);
      if (!target) refuse('was redirected to another origin. Give the final URL.', 'link');
      if (hops >= MAX_REDIRECTS || this.mustStop()) refuse('was redirected too often.', 'link');
      url = this.complete(target);
    }
  }

  /** Why a URL could not be read. The server's words are left out wherever they could repeat a secret. */
  private explain(error: JsonApiError, url: URL): string {
    const isPrivate = !!url.search || this.targets.params.size > 0 || [...this.headers].length > 0;
    if (error.code === 'link') return error.message;
    if (error.code === 'timeout') return `got no answer in ${FIRST_TIMEOUT / 1000} seconds.`;
    if (error instanceof ResponseError) {
      const words = isPrivate ? '' : (/: .*/s.exec(error.message)?.[0].replace(/\.$/, '') ?? '');
      const advice = [401, 403].includes(error.status) ? ' Check the credentials in --header.' : '';
      return `failed with ${error.status}${words}.${advice}`;
    }
    if (error.code === 'limit') return 'answered with too much. Ask for a smaller page.';
    if (error.code === 'document') return 'did not answer with a JSON:API document.';
    let cause: unknown = error;
    while (cause instanceof Error && cause.cause) cause = cause.cause;
    const { code } = Object(cause);
    return `got no answer${cause !== error && /^[A-Z_]+$/.test(code) ? ` (${code})` : ''}.`;
  }
}
