import type { Path } from './pointer';
import { printable } from './printable';
import { isObject, toList } from './values';
import type { ErrorObject, Meta } from './wire';

/** What went wrong, as a word that programs can rely on. */
export type ErrorCode =
  | 'document'
  | 'limit'
  | 'validation'
  | 'response'
  | 'network'
  | 'timeout'
  | 'aborted'
  | 'link'
  | 'query'
  | 'schema'
  | 'conversion'
  | 'storage'
  | 'unconfirmed'
  | 'usage';

/** One fault of a record, from its rules or from the server. */
export interface FieldError {
  /** The field at fault, or `undefined` for the record as a whole. */
  field: string | undefined;
  /** The way to the value at fault, starting with the field. */
  path: Path;
  message: string;
}

// The ESM and CJS builds hold separate classes, so `instanceof` goes by a shared brand.
const KINDS = Symbol.for('jsonapi-live.error');

// A body can be as large as its limit, and neither a message nor a list of errors should multiply it.
const MAX_MESSAGE_LENGTH = 1e4;
const MAX_ERRORS = 1e5;

/** The base of every error that this library throws. Its message is one line that is safe to print. */
export class JsonApiError extends Error {
  protected static readonly kind: string = 'JsonApiError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(printable(`${message}`.slice(0, MAX_MESSAGE_LENGTH)), options);
    this.code = code;
    this.name = new.target.kind;
    Object.defineProperty(this, KINDS, { value: new.target.kind });
  }

  static override [Symbol.hasInstance](value: unknown): boolean {
    if (!Object.hasOwn(this, 'kind'))
      return Object.prototype.isPrototypeOf.call(this.prototype, value as object);
    const kind = (value as { [KINDS]?: string } | null | undefined)?.[KINDS];
    return this === JsonApiError ? !!kind : kind === this.kind;
  }
}

/** A document cannot be read, or is past a limit. */
export class DocumentError extends JsonApiError {
  protected static override readonly kind: string = 'DocumentError';
  /** Where the fault is, as a JSON pointer. Empty for the document as a whole. */
  readonly pointer: string;

  constructor(message: string, pointer = '', code: 'document' | 'limit' = 'document') {
    super(code, message);
    this.pointer = pointer;
  }
}

/** A record broke its rules, so nothing was sent. */
export class ValidationError extends JsonApiError {
  protected static override readonly kind: string = 'ValidationError';
  readonly errors: readonly FieldError[];

  constructor(subject: string, errors: readonly FieldError[]) {
    const faults = errors.map(({ path, message }) => `${path.join('.')} ${message}`.trim());
    super('validation', `${subject} is not valid: ${faults.join('; ')}`);
    this.errors = errors;
  }
}

/** A request got no complete answer: the connection failed, it timed out, or it was aborted. */
export class NetworkError extends JsonApiError {
  protected static override readonly kind: string = 'NetworkError';

  constructor(
    message: string,
    cause?: unknown,
    code: 'network' | 'timeout' | 'aborted' = 'network',
  ) {
    super(code, message, { cause });
  }
}

/** What a `ResponseError` is made from. */
export interface Failure {
  /** Absent for a document that did not come from a request. */
  status?: number;
  headers?: Headers;
  meta?: Meta;
  /** The `errors` member as sent. */
  sent?: unknown;
  /** The same as error objects, where a dialect has read them already. */
  errors?: readonly ErrorObject[];
}

/** The server refused a request, or a document holds `errors`. */
export class ResponseError extends JsonApiError {
  protected static override readonly kind: string = 'ResponseError';
  /** The HTTP status; for a synced document, that of its first error, or 0. */
  readonly status: number;
  declare readonly headers: Headers;
  readonly meta: Meta | undefined;
  /** Always a list of error objects, whatever the server sent. */
  readonly errors: readonly ErrorObject[];
  /** The `errors` member exactly as sent, else `{ status, message }`. */
  readonly error: unknown;

  constructor(summary: string, failure: Failure = {}) {
    const errors = failure.errors ?? toErrorObjects(failure.sent);
    const details = errors.slice(0, 3).map(messageOf).join('; ');
    super('response', details ? `${summary}: ${details}` : summary);
    const status = failure.status ?? (Number(toWords(errors[0]?.status)) || 0);
    this.status = status;
    this.meta = failure.meta;
    this.errors = errors.length ? errors : [{ status: `${status}`, title: summary }];
    this.error = failure.sent ?? { status, message: this.message };
    // Not enumerable: a logged error must not print a cookie.
    Object.defineProperty(this, 'headers', { value: failure.headers ?? new Headers() });
  }
}

/** The words of an error object, whatever shape the server gave its `detail`. */
export function messageOf(error: ErrorObject): string {
  return (
    toWords(error.detail ?? (error as { message?: unknown }).message) ||
    toWords(error.title ?? error.code ?? error.status ?? 'Unknown error')
  );
}

/** Any JSON as text. An object is never coerced: a member named `toString` would make that throw. */
function toWords(value: unknown): string {
  if (Array.isArray(value)) return value.map(toWords).join('; ');
  return isObject(value) ? toWords(value.message ?? JSON.stringify(value)) : `${value ?? ''}`;
}

/** Reads an `errors` member: a list, one error object, a string, or messages keyed by field. */
export function toErrorObjects(sent: unknown): ErrorObject[] {
  if (isObject(sent) && !['title', 'detail', 'code', 'status'].some((key) => isScalar(sent[key]))) {
    return Object.entries(sent).flatMap(([key, messages]) =>
      toErrorObjects(messages).map((error) => ({
        source: { pointer: `/data/attributes/${key}` },
        ...error,
      })),
    );
  }
  return toList(sent)
    .slice(0, MAX_ERRORS)
    .map((error) => (isObject(error) ? error : { detail: toWords(error) }));
}

function isScalar(value: unknown): boolean {
  return typeof value === 'string' || typeof value === 'number';
}

/** Stops a call that the library cannot carry out as asked. */
export function refuse(message: string, code: ErrorCode = 'usage'): never {
  throw new JsonApiError(code, message);
}
