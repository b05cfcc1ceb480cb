import {
  getOwn,
  hrefOf,
  isEqual,
  parseJson,
  type ResourceObject,
  ResponseError,
} from '@jsonapi-live/document';
import {
  fault,
  type Intent,
  type Keyed,
  parseHead,
  reject,
  type Write,
} from '@jsonapi-live/server';
import type { Database, Stored } from './database';
import type { Jobs } from './jobs';
import { type Answer, isRead, type Message } from './message';
import type { Behaviour } from './options';
import { Reader, requireStored } from './reads';
import { Transaction } from './writes';

/** Turns requests into answers. It never waits, so a test decides the order of everything. */
export class Handler {
  private readonly reader: Reader;
  private readonly answered = new Map<string, { request: unknown; answer: Answer }>();

  constructor(
    private readonly database: Database,
    private readonly behaviour: Behaviour,
    private readonly jobs: Jobs,
  ) {
    this.reader = new Reader(database, behaviour);
  }

  answer(message: Message): Answer {
    if (isRead(message)) return this.jobs.read(message) ?? orErrors(() => this.carryOut(message));
    return orErrors(() => this.answerOnce(message, () => this.carryOut(message)));
  }

  /** Answers a write with 202. Its job checks and applies it, `If-Match` included. */
  accept(message: Message): Answer {
    const carryOut = () => orErrors(() => this.carryOut(message));
    return orErrors(() => this.answerOnce(message, () => this.jobs.start(message, carryOut)));
  }

  /** Only a success uses up an `Idempotency-Key`: a refused write may be corrected and sent again. */
  private answerOnce({ method, url, headers, bytes }: Message, answer: () => Answer): Answer {
    const key = headers.get('Idempotency-Key');
    if (key === null) return answer();
    if (this.answered.get(key)?.answer.job?.state === 'failed') this.answered.delete(key);
    const request = [method, url, bytes.join()];
    const earlier = this.answered.get(key) ?? { request, answer: answer() };
    if (!isEqual(earlier.request, request)) {
      reject(fault(422, 'This key was used for another request.', { header: 'Idempotency-Key' }));
    }
    this.answered.set(key, earlier);
    return earlier.answer;
  }

  private carryOut(message: Message): Answer {
    const head = parseHead(this.database.api, message);
    const intent = typeof head === 'function' ? head(message.bytes) : head;
    switch (intent.kind) {
      case 'list':
      case 'read':
      case 'related':
      case 'members': {
        const { document, subject } = this.reader.read(intent, intent.query, message.url);
        return { status: 200, document, headers: subject && { ETag: etagOf(subject) } };
      }
      case 'atomic':
        return this.operate(intent, message);
      default:
        return this.write(intent, message);
    }
  }

  private write(write: Intent & Write, { url, headers, bytes }: Message): Answer {
    const { database } = this;
    const expected = headers.get('If-Match')?.split(/\s*,\s*/);
    if (expected && write.kind !== 'create') {
      const etag = etagOf(requireStored(database, { type: write.type, id: write.id ?? '' }));
      if (!expected.includes(etag) && !expected.includes('*')) {
        const detail = `${write.type} ${write.id} has changed. Read it again.`;
        reject(fault(412, detail, { header: 'If-Match' }), { ETag: etag });
      }
    }
    const before =
      write.id === undefined ? undefined : database.find(write.type, write.id)?.attributes;
    const transaction = new Transaction(database, this.behaviour);
    const stored = database.transact(() => transaction.apply(write));
    if (write.kind === 'remove') return { status: 204 };
    const sent: Record<string, string> = { ETag: etagOf(stored) };
    if ('members' in write) return { status: 204, headers: sent };

    // The request's URL gives the links their origin, but is not this document's own address.
    const { links: _, ...document } = this.reader.present(stored, { ...write.query, url });
    const location = hrefOf((document.data as ResourceObject).links, 'self');
    if (write.kind === 'create' && location) sent.Location = location;
    const maySkip = this.behaviour.noContent && !write.query.include && !transaction.relinked.size;
    if (maySkip && isKnown(write, stored, before, parseJson(bytes, database.api.limits) as Sent))
      return { status: 204, headers: sent };
    return { status: write.kind === 'create' ? 201 : 200, headers: sent, document };
  }

  private operate(
    { operations, query }: Extract<Intent, { kind: 'atomic' }>,
    { url, bytes }: Message,
  ): Answer {
    const { database } = this;
    const transaction = new Transaction(database, this.behaviour);
    const before = operations.map(({ type, id }) => database.find(type, id ?? '')?.attributes);
    const written = database.transact(() =>
      operations.map((write, index) => ({
        write,
        stored: transaction.apply(write, ['atomic:operations', index]),
      })),
    );
    const { noContent } = this.behaviour;
    const sent =
      noContent &&
      (parseJson(bytes, database.api.limits) as { 'atomic:operations': Sent[] })[
        'atomic:operations'
      ];
    const results = written.map(({ write, stored }, index) => {
      if (!('values' in write)) return {};
      const maySkip = sent && !transaction.relinked.has(stored);
      if (maySkip && isKnown(write, stored, before[index], sent[index])) return {};
      return { data: this.reader.present(stored, { ...query, url }).data as ResourceObject };
    });
    if (noContent && results.every(({ data }) => !data)) return { status: 204 };
    return { status: 200, document: { 'atomic:results': results } };
  }
}

/** Turns what is thrown into an answer with errors. */
function orErrors(answer: () => Answer): Answer {
  try {
    return answer();
  } catch (error) {
    if (!(error instanceof ResponseError)) {
      return { status: 500, document: { errors: [fault(500, `${error}`)] } };
    }
    const { status, headers, errors } = error;
    return { status, headers, document: { errors: [...errors] } };
  }
}

type Sent = { data?: ResourceObject };

/** The specification allows 204 only if the server changed nothing but what was sent. */
function isKnown(
  { id, values }: Extract<Write, { values: unknown }>,
  { served, attributes }: Stored,
  before: Stored['attributes'] | undefined,
  sent: Sent | undefined,
): boolean {
  const holdsNoSurprise = ({ name, key }: Keyed) => {
    const isSent = getOwn(sent?.data?.attributes, key) !== undefined;
    return isEqual(attributes.get(name), isSent ? values[name] : before?.get(name));
  };
  return id !== undefined && served.attributes.every(holdsNoSurprise);
}

function etagOf({ revision }: Stored): string {
  return `"${revision}"`;
}
