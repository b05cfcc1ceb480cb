import { type ErrorObject, type Path, ResponseError, toPointer } from '@jsonapi-live/document';
import { statusOf, toResponse } from '../respond';

const TITLES: Readonly<Record<number, string>> = {
  400: 'Bad Request',
  403: 'Forbidden',
  404: 'Not Found',
  405: 'Method Not Allowed',
  406: 'Not Acceptable',
  409: 'Conflict',
  412: 'Precondition Failed',
  413: 'Content Too Large',
  415: 'Unsupported Media Type',
  422: 'Unprocessable Content',
  500: 'Internal Server Error',
};

/** A request that cannot be carried out, with the answer to send. */
export interface Refusal {
  ok: false;
  status: number;
  document: { errors: ErrorObject[] };
  /** The status and the document, ready to send. */
  response: Response;
}

/** An error object. A path is the place in the request's body. */
export function fault(
  status: number,
  detail: string,
  source?: Path | ErrorObject['source'],
): ErrorObject {
  const error = { status: `${status}`, title: TITLES[status] ?? 'Error', detail };
  if (!source) return error;
  return { ...error, source: isPath(source) ? { pointer: toPointer(source) } : source };
}

function isPath(source: unknown): source is Path {
  return Array.isArray(source);
}

/** Tells a refusal from a `ResponseError` that a user's function throws, which is not for the client. */
class Rejection extends ResponseError {}

/** Ends the handling of a request, from any depth. `toRefusal` makes the answer. */
export function reject(errors: ErrorObject | readonly ErrorObject[], headers?: HeadersInit): never {
  const list = [errors].flat();
  const failure = { status: statusOf(list), errors: list, headers: new Headers(headers) };
  throw new Rejection('The request was refused', failure);
}

/** The answer for what `reject` threw. Any other error is a fault of the program, and is rethrown. */
export function toRefusal(error: unknown): Refusal {
  if (!(error instanceof Rejection)) throw error;
  const { status, headers } = error;
  const document = { errors: [...error.errors] };
  return { ok: false, status, document, response: toResponse(document, { status, headers }) };
}
