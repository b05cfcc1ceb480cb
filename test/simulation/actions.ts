import type { Exchange, MemoryServer } from 'jsonapi-live/testing';
import { ensure } from './violation';
import { actionOf, callOf, operationsOf, subjectOf } from './wire';

/** `inspect` changes nothing, and `annotate` has the server write the record's note. */
export const ACTIONS = ['inspect', 'annotate'];

/** The memory server has no actions, so each reaches it as a PATCH that answers with the resource. */
export function withActions(fetch: MemoryServer['fetch'], newNote: () => string): typeof fetch {
  return (input, init) => {
    const { url, headers, signal, redirect } = input as Request;
    const [, root, type, id, action, query = ''] = ACTION_URL.exec(url) ?? [];
    if (!action) return fetch(input, init);
    const attributes = action === 'annotate' ? { note: newNote() } : {};
    return fetch(`${root}/${type}/${id}${query}`, {
      method: 'PATCH',
      headers: [...headers, ['content-type', 'application/vnd.api+json'], ['x-action', action]],
      body: JSON.stringify({ data: { type, id, attributes } }),
      signal,
      redirect,
    });
  };
}

const ACTION_URL = new RegExp(`^(https://[^/]+)/(\\w+)/(\\w+)/(${ACTIONS.join('|')})(\\?.*)?$`);

/** Holds one user's actions and writes of a record to the order of their calls. */
export class ActionOrder {
  /** For each record, the latest call whose action has left. */
  readonly #lastCalls = new Map<string, number>();

  /** Checks a request as it leaves, while `others` of that user are in flight. */
  check(exchange: Exchange, others: () => Exchange[]): void {
    const rule = 'an action waits for earlier writes';
    const call = callOf(exchange);
    if (actionOf(exchange)) {
      const name = subjectOf(exchange);
      const writes = others().flatMap(operationsOf);
      ensure(!writes.some(({ subject }) => subject === name), rule, () => `${name} is in flight`);
      this.#lastCalls.set(name, call);
    }
    for (const { subject } of this.#lastCalls.size ? operationsOf(exchange) : []) {
      const isOvertaken = call < (this.#lastCalls.get(subject) ?? 0);
      ensure(!isOvertaken, rule, () => `call ${call} writes ${subject} after a later action`);
    }
  }
}
