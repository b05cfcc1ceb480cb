import type { ErrorObject, Limits } from '@jsonapi-live/document';
import type { Answer, Verdict } from './verdict';

/** Whatever a call passed as `context`, for middleware to read. */
export type RequestContext = Readonly<Record<string, unknown>>;

/** One step between the store and `fetch`. It may change the request, the response, or both. */
export type Middleware = (
  request: Request,
  next: (request: Request) => Promise<Response>,
  context: RequestContext,
) => Promise<Response>;

/** The built-in steps, which by default run in this order. */
export interface MiddlewareSteps {
  retry: Middleware;
  timeout: Middleware;
  auth: Middleware;
}

/** Headers in any form that `fetch` takes. A `null` or `undefined` value is left out. */
export type HeaderValues = HeadersInit | Readonly<Record<string, string | null | undefined>>;

/** When to try a request again. */
export interface RetryOptions {
  /** Tries after the first. 2 by default. */
  limit?: number;
  /** The longest first wait in milliseconds, doubled for each later one. 300 by default. */
  delay?: number;
  /** The longest wait of all, 30,000 by default. A longer `Retry-After` ends the tries. */
  maxDelay?: number;
  /** The methods that are safe to repeat. `GET` and `HEAD` by default. */
  methods?: readonly string[];
}

/** How a store talks to its server. */
export interface HttpOptions {
  /** Sends each request, in place of the global `fetch`. Either argument describes all of it. */
  fetch?: (request: Request, init: RequestInit) => Promise<Response>;
  /** Sent to the API's and the trusted origins. A function is asked once for each call. */
  headers?: HeaderValues | (() => HeaderValues | Promise<HeaderValues>);
  /** Whether a browser sends cookies to the API's and the trusted origins. */
  credentials?: RequestCredentials;
  /** Steps to run after the built-in ones, or a function that arranges them all. */
  middleware?: readonly Middleware[] | ((steps: MiddlewareSteps) => readonly Middleware[]);
  /** Signs requests to the API's and the trusted origins: `bearer`, `basic` or any middleware. */
  auth?: Middleware;
  /** When to try again, or `false` for never. */
  retry?: RetryOptions | false;
  /** Milliseconds for each try, body included, or `false` for no limit. 60,000 by default. */
  timeout?: number | false;
  /** Origins besides the API's that links may lead to, and that get its credentials. */
  trustedOrigins?: readonly string[];
  /** Corrects each link, as the server wrote it, before it is followed. */
  rewriteLink?: (href: string) => string;
}

interface RequestEvent {
  /** The same in every event of one request and its further tries, and in no other of the store's. */
  id: number;
  method: string;
  /** With its secrets hidden. */
  url: string;
}

/** What the network layer reports, by event name. */
export interface HttpEvents {
  /** A try is about to leave. */
  request: RequestEvent;
  /** A try ended, after `duration` ms. `status` is 0 with no answer; `error` says why it broke off. */
  response: RequestEvent & { status: number; duration: number; error?: Error };
  /** Try number `attempt` failed, and another follows in `delay` ms. */
  retry: RequestEvent & { status: number; attempt: number; delay: number };
}

export type Emit = <Name extends keyof HttpEvents>(name: Name, event: HttpEvents[Name]) => void;

export interface ClientOptions extends HttpOptions {
  limits: Limits;
  /** The API's base URLs, the main one first. In a browser they may be relative or empty. */
  origins: readonly string[];
  mediaType?: string;
  /** Sent as `Accept-Language`, unless a header names another. */
  locale?: string;
  /** Reads the body of a failure that is not in JSON:API's form. */
  readErrors?: (body: unknown) => readonly ErrorObject[] | undefined;
  emit: Emit;
}

/** One thing to ask of the server, however many tries it takes. */
export interface Call extends Pick<Answer, 'removal' | 'isAtomic'> {
  /** The type that a write is about. After a redirect, a resource of another is no answer to it. */
  subject?: string;
  method: string;
  url: string;
  /** A value to write as JSON. Text, bytes, blobs and forms go as they are. */
  body?: unknown;
  headers?: HeaderValues;
  signal?: AbortSignal;
  /** Fires when the user signs out. What is kept of that user between calls has to go then. */
  session?: AbortSignal;
  /** Asked just before each try leaves, which it stops by rejecting. */
  confirm?(): Promise<void> | undefined;
  /** The platform's HTTP cache may answer it without asking the server. */
  mayBeCached?: boolean;
  context?: RequestContext;
  mediaType?: string;
}

/** The id of the call that each request belongs to, for a step, which is given only the request. */
export type CallIds = WeakMap<Request, number>;

/** An answer with a 2xx status and no errors. */
export interface Reply {
  status: number;
  headers: Headers;
  /** Where the answer came from, after redirects. */
  url: string;
  verdict: Verdict;
  /** Parsed JSON, or `undefined` for an empty body. */
  body: unknown;
  /** Milliseconds, over all tries. */
  duration: number;
}

export interface Client {
  send(call: Call): Promise<Reply>;
  /** The absolute URL of a link that may be followed. `base` is the API's root by default. */
  resolve(href: string, base?: string): string;
}
