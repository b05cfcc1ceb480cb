import {
  type ErrorObject,
  type JsonApiDocument,
  type Limits,
  parseJson,
  refuse,
  refuseNullOptions,
} from '@jsonapi-live/document';
import { type AtomicResults, fault, resourceLists, toResponse } from '@jsonapi-live/server';
import type { Handler } from './handler';
import { type Answer, isRead, type Job, type Message } from './message';

/** One request to a memory server: an item of its log, and the means to decide its fate. */
export interface Exchange {
  readonly method: string;
  readonly url: string;
  /** The URL's path, without the query. */
  readonly path: string;
  readonly headers: Headers;
  /** The body as parsed JSON, or `undefined` if it has none, is not JSON or is far past a limit. */
  readonly body: (JsonApiDocument & Record<string, unknown>) | undefined;
  /** What the client has seen so far. */
  readonly state: 'pending' | 'answered' | 'dropped' | 'aborted';
  /** Whether the server has acted on it. */
  readonly isHandled: boolean;
  /** The status of the answer, once there is one. */
  readonly status: number | undefined;
  /** The document of the answer, once there is one. */
  readonly document: (JsonApiDocument & Partial<AtomicResults>) | undefined;
  /** The job that carries it out, once it has been accepted. */
  readonly job: Job | undefined;
  /** Lets the server act on it now, and keeps the answer back. The client may have given up already. */
  handle(): Exchange;
  /** Handles a write by starting a `job`, with nothing applied yet. Keeps the answer, a 202, back. */
  accept(): Exchange;
  /** Gives the client its answer, after handling the request if that has not happened. */
  release(): void;
  /** Fails the client's `fetch` as a broken connection does. It took effect only if it was handled. */
  drop(): void;
  /** Gives the client this error instead, 500 by default. It took effect only if it was handled. */
  fail(status?: number, options?: { errors?: ErrorObject[]; headers?: HeadersInit }): void;
  /** Gives the client this response instead, as it is. It took effect only if it was handled. */
  respond(response: Response): void;
  /** The same request arriving once more: logged and pending, with no client waiting for it. */
  duplicate(): Exchange;
}

/** The two ends of an exchange. */
export interface Ends {
  handler: Pick<Handler, 'answer' | 'accept'>;
  limits: Limits;
  /** Logs a second arrival. */
  repeat(message: Message): Exchange;
  settled(exchange: Exchange): void;
  client?: { resolve(response: Response): void; reject(error: unknown): void };
}

export class MemoryExchange implements Exchange {
  readonly method: string;
  readonly url: string;
  readonly path: string;
  readonly headers: Headers;
  readonly body: Exchange['body'];
  state: Exchange['state'] = 'pending';
  isHandled = false;
  job: Job | undefined;
  readonly #message: Message;
  readonly #ends: Ends;
  #answer: Answer | undefined;

  constructor(message: Message, ends: Ends) {
    this.method = message.method;
    this.url = message.url;
    this.path = new URL(message.url).pathname;
    this.headers = message.headers;
    this.body = message.bytes.length ? tryParse(message.bytes, ends.limits) : undefined;
    this.#message = message;
    this.#ends = ends;
  }

  get status() {
    return this.#answer?.status;
  }

  get document() {
    return this.#answer?.document;
  }

  handle(): Exchange {
    if (!this.isHandled) this.#keep(this.#ends.handler.answer(this.#message));
    return this;
  }

  accept(): Exchange {
    const subject = `${this.method} ${this.path}`;
    if (isRead(this.#message)) refuse(`accept() is for writes, not for ${subject}.`);
    if (this.isHandled) refuse(`${subject} has been handled already. Hold it, then accept() it.`);
    this.#keep(this.#ends.handler.accept(this.#message));
    return this;
  }

  release(): void {
    if (this.state !== 'pending') return;
    this.handle();
    this.#deliver(this.#answer as Answer);
  }

  drop(): void {
    this.#settle('dropped')?.reject(new TypeError('fetch failed: the connection was dropped'));
  }

  fail(status = 500, options: Parameters<Exchange['fail']>[1] = {}): void {
    refuseNullOptions(options, 'fail');
    const { errors, headers } = options;
    if (!(status >= 400 && status < 600))
      refuse(`fail() needs a status from 400 to 599, not ${status}.`);
    const document = { errors: errors ?? [fault(status, 'The test made this request fail.')] };
    if (this.state !== 'pending') return;
    this.#answer = { status, headers, document };
    this.#deliver(this.#answer);
  }

  respond(response: Response): void {
    if (typeof response?.status !== 'number') refuse('respond() takes a Response.');
    if (this.state !== 'pending') return;
    this.#answer = { status: response.status };
    this.#resolve(response);
  }

  duplicate(): Exchange {
    return this.#ends.repeat(this.#message);
  }

  abort(reason: unknown): void {
    this.#settle('aborted')?.reject(reason);
  }

  #keep(answer: Answer): void {
    this.isHandled = true;
    this.job = answer.job;
    this.#answer ??= answer;
  }

  #deliver({ document, status, headers }: Answer): void {
    let response = toResponse(document, { status, headers });
    if (this.method === 'HEAD')
      response = new Response(null, { status, headers: response.headers });
    this.#resolve(response);
  }

  #resolve(response: Response): void {
    if (!response.url) Object.defineProperty(response, 'url', { value: this.url });
    this.#settle('answered')?.resolve(response);
  }

  /** Returns the client, if it was still waiting. */
  #settle(state: Exchange['state']): Ends['client'] {
    if (this.state !== 'pending') return;
    this.state = state;
    this.#ends.settled(this);
    return this.#ends.client;
  }
}

function tryParse(bytes: Uint8Array, limits: Limits): Exchange['body'] {
  try {
    return parseJson(bytes, { ...limits, bytes: Infinity }, resourceLists()) as Exchange['body'];
  } catch {
    return undefined;
  }
}
