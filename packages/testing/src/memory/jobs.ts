import type { ErrorObject, JsonApiDocument, ResourceObject } from '@jsonapi-live/document';
import { fault } from '@jsonapi-live/server';
import type { Answer, Job, Message } from './message';

export class MemoryJob implements Job {
  readonly url: string;
  state: Job['state'] = 'running';
  readonly #id: string;
  readonly #carryOut: () => Answer;
  #errors: readonly ErrorObject[] | undefined;
  #result: ResourceObject | undefined;

  constructor(id: string, url: string, carryOut: () => Answer) {
    this.url = url;
    this.#id = id;
    this.#carryOut = carryOut;
  }

  complete(): void {
    if (this.state !== 'running') return;
    const { status, document } = this.#carryOut();
    const { data, errors } = (document ?? {}) as JsonApiDocument;
    this.state = status < 400 ? 'done' : 'failed';
    this.#errors = errors;
    // A create that is answered with 204 had a client id, so its client needs no result.
    if (status === 201) this.#result = data as ResourceObject;
  }

  fail({ errors }: Parameters<Job['fail']>[0] = {}): void {
    if (this.state !== 'running') return;
    this.state = 'failed';
    this.#errors = errors ?? [fault(500, 'The test made this job fail.')];
  }

  /** The job as a resource, as it is now. */
  toDocument(): JsonApiDocument {
    const [errors, result] = [this.#errors, this.#result];
    const data: ResourceObject = {
      type: 'queue-jobs',
      id: this.#id,
      attributes: { status: this.state, ...(errors && { errors }) },
      links: { self: this.url },
    };
    if (result) data.relationships = { result: { data: { type: result.type, id: result.id } } };
    return { data };
  }
}

/** A server's jobs. They live under `_jobs`, which is not a valid name for a type. */
export class Jobs {
  private readonly byPath = new Map<string, MemoryJob>();

  /** `rootPath` is the path of the API's root, with its last slash. */
  constructor(private readonly rootPath: string) {}

  /** Gives the 202 for a write that `carryOut` will apply. */
  start({ url }: Message, carryOut: () => Answer): Answer {
    const id = `${this.byPath.size + 1}`;
    const path = `${this.rootPath}_jobs/${id}`;
    const job = new MemoryJob(id, new URL(path, url).href, carryOut);
    this.byPath.set(path, job);
    const headers = { 'Content-Location': job.url };
    return { status: 202, headers, document: job.toDocument(), job };
  }

  /** Answers a read of a job, and nothing else. */
  read({ url }: Message): Answer | undefined {
    const job = this.byPath.size ? this.byPath.get(new URL(url).pathname) : undefined;
    return job && { status: 200, document: job.toDocument() };
  }
}
