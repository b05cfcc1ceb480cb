import { JsonApiError } from '@jsonapi-live/document';

/** Runs a step on one input, and names that input if it fails. */
export function about<T>(name: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    if (error instanceof JsonApiError) error.message = `${name}: ${error.message}`;
    throw error;
  }
}
