import type { ErrorObject, JsonApiDocument } from '@jsonapi-live/document';
import type { AtomicResults } from '@jsonapi-live/server';

/** A request with its whole body. */
export interface Message {
  method: string;
  url: string;
  headers: Headers;
  bytes: Uint8Array;
}

/** What the server says to a request. */
export interface Answer {
  status: number;
  headers?: HeadersInit;
  document?: JsonApiDocument | AtomicResults;
  /** The job that a 202 stands for. */
  job?: Job;
}

/** A write that a memory server has accepted with 202. It runs until the test ends it. */
export interface Job {
  /** Where a GET shows its state: the `Content-Location` of the 202. */
  readonly url: string;
  readonly state: 'running' | 'done' | 'failed';
  /** Carries the write out now. If the server refuses it, the job fails with those errors. */
  complete(): void;
  /** Ends the job with nothing applied. */
  fail(options?: { errors?: ErrorObject[] }): void;
}

export function isRead({ method }: Message): boolean {
  return method === 'GET' || method === 'HEAD';
}
