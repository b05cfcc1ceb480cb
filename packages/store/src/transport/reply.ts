import type { JsonApiDocument } from '@jsonapi-live/document';
import { DocumentError } from '@jsonapi-live/document';
import type { Reply } from '@jsonapi-live/http';
import { describeRequest } from '@jsonapi-live/http';
import { checkDocument } from '../ingest/check-document';
import type { Core } from '../kernel/core';

/** The checked document of a reply, which is empty if it has no body. Faults name the request. */
export function readReply(
  core: Core,
  method: string,
  { body, url, status }: Reply,
  expects?: 'one' | 'many',
): JsonApiDocument {
  try {
    const document = body === undefined ? {} : checkDocument(core, body);
    if (expects && document.data === undefined) {
      throw new DocumentError('The document has no "data".');
    }
    return document;
  } catch (error) {
    if (error instanceof DocumentError) {
      error.message = `${describeRequest(method, url)} answered ${status}: ${error.message}`;
    }
    throw error;
  }
}
