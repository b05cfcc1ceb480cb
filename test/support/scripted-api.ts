import type { IncomingHttpHeaders, ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import { DEFAULT_LIMITS } from '@jsonapi-live/document';
import { type ClientOptions, createClient } from '@jsonapi-live/http';
import { onTestFinished } from 'vitest';
import { serve } from './socket-server';

export interface Seen {
  method?: string;
  url?: string;
  headers: IncomingHttpHeaders;
  body: string;
}
type Answer = (response: ServerResponse, request: Seen) => unknown;

export const json =
  (status: number, body: unknown = { data: null }, headers = {}): Answer =>
  (response) =>
    response
      .writeHead(status, { 'content-type': 'application/vnd.api+json', ...headers })
      .end(JSON.stringify(body));
export const reset: Answer = (response) => response.socket?.resetAndDestroy();
export const stall: Answer = () => {};

/** A loopback server for one test. It gives these answers in turn, then repeats the last. */
export async function scriptedApi(...answers: Answer[]) {
  const seen: Seen[] = [];
  const { baseUrl, close } = await serve(async (request, response) => {
    const { method, url, headers } = request;
    const received = { method, url, headers, body: await text(request) };
    const answer = answers[seen.push(received) - 1] ?? answers.at(-1);
    answer?.(response, received);
  });
  onTestFinished(close);

  /** A client of this server whose retries do not keep a test waiting. */
  function client(options: Partial<ClientOptions> = {}) {
    const events: object[] = [];
    const { send } = createClient({
      origins: [baseUrl],
      limits: DEFAULT_LIMITS,
      retry: { delay: 1 },
      emit: (name, event) => events.push({ name, ...event }),
      ...options,
    });
    const url = `${baseUrl}/articles`;
    return {
      events,
      get: (call = {}) => send({ method: 'GET', url, ...call }),
      post: (call = {}) => send({ method: 'POST', url, body: { data: null }, ...call }),
    };
  }
  return { baseUrl, close, seen, client };
}

/** The error that a promise must reject with. */
export function failureOf(promise: Promise<unknown>) {
  return promise.then(
    () => Promise.reject(new Error('Expected a failure.')),
    (error) => error,
  );
}
