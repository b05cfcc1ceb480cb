import { JsonApiError, NetworkError, ResponseError, textOf } from '@jsonapi-live/document';
import type { StoredError } from './format';

export function storeError(error: unknown): StoredError {
  if (!(error instanceof JsonApiError)) return { code: 'usage', message: textOf(error) };
  const { code, message } = error;
  const answer = error instanceof ResponseError && { status: error.status, errors: error.errors };
  return { code, message, ...answer };
}

export function restoreError({ code, message, status, errors }: StoredError): JsonApiError {
  if (code === 'response') {
    return Object.assign(new ResponseError(message, { status, sent: errors }), { message });
  }
  const isNetwork = code === 'network' || code === 'timeout' || code === 'aborted';
  return isNetwork ? new NetworkError(message, undefined, code) : new JsonApiError(code, message);
}
