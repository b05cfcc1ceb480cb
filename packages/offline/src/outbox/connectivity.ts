import { NetworkError } from '@jsonapi-live/document';
import { verdictOf } from '@jsonapi-live/http';
import type { Core, QueueItem } from '@jsonapi-live/store';

/** Whether the browser says that it is offline. It can be wrong. */
export function isOffline(): boolean {
  return globalThis.navigator?.onLine === false;
}

/** What this tab knows of whether the API can be reached, and a harmless way to find out. */
export class Connectivity {
  /** The last request got no answer from the API. */
  isInDoubt = false;

  constructor(private readonly core: Core) {}

  noteFailure(error: unknown): void {
    const { applied, retry } = verdictOf(error);
    this.isInDoubt ||=
      retry === 'later' && (applied === 'unknown' || error instanceof NetworkError);
  }

  /** Asks for nothing where a write would go. Gives the error if the API does not answer, yes or no. */
  async probe({ stored, options, write }: QueueItem, method = 'HEAD'): Promise<Error | undefined> {
    const { core } = this;
    const { headers, context } = options ?? {};
    try {
      const url = core.router.url({ type: stored.record.type, under: [] }, {});
      await (write ?? core).session.send({ method, url, headers, context });
    } catch (error) {
      if (verdictOf(error).retry !== 'never') return error as Error;
    }
  }
}
