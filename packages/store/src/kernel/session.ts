import { NetworkError } from '@jsonapi-live/document';
import type { Call, Client, Reply } from '@jsonapi-live/http';
import { onAbort } from '@jsonapi-live/http';

/**
 * One user's time with a store, which `reset()` ends. Work that takes a while holds on to the
 * session that it began in and sends through it, so that none of it goes on as the next user.
 */
export class Session {
  readonly requests = new Set<AbortController>();
  readonly #controller = new AbortController();
  readonly #client: Client;

  constructor(client: Client) {
    this.#client = client;
  }

  /** Sends a request that its caller, or the end of the session, can abort. */
  async send(call: Call): Promise<Reply> {
    this.check();
    const controller = new AbortController();
    const forget = onAbort(call.signal, () => controller.abort(call.signal?.reason));
    this.requests.add(controller);
    try {
      const session = this.#controller.signal;
      return await this.#client.send({ ...call, signal: controller.signal, session });
    } finally {
      this.requests.delete(controller);
      forget();
    }
  }

  /** Throws if the session has ended. Call it between a wait and a change to the store. */
  check(): void {
    if (this.#controller.signal.aborted)
      throw new NetworkError('The store was reset.', undefined, 'aborted');
  }

  end(): void {
    for (const controller of [this.#controller, ...this.requests]) controller.abort();
  }
}
