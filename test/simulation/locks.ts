import type { UntypedRecord } from 'jsonapi-live';
import type { Exchange, MemoryServer } from 'jsonapi-live/testing';
import { describeFact, type Fact, nameOf, namesIn, show, targetOf } from './facts';
import { ATTRIBUTES, type End, TYPES } from './schema';
import { ensure } from './violation';
import { actionOf, callOf, factsAsked, isCreate, operationsOf, senderOf, subjectOf } from './wire';

/** An attribute or a to-one of a record, or of a draft's copy. */
interface Place {
  subject: UntypedRecord;
  field: string;
  end?: End;
}

/** With `locking`: who wrote each attribute and to-one on the server, and who has seen it. */
export class Locks {
  /** By `type:id.field`. `author` is the user whose own write it was, if any. */
  readonly #held = new Map<string, { value: unknown; author?: string; at: number }>();
  /** For each user, what a field showed when they edited it. `undefined` is a blind edit. */
  readonly #seen = new Map<string, { subject: UntypedRecord; field: string; value: unknown }[]>();
  /** When the server last handled a read of a record, by `call type:id`. */
  readonly #reads = new Map<string, number>();

  constructor(
    private readonly server: MemoryServer,
    private readonly ends: End[],
    /** All that a user has edited, in their store and their drafts. */
    private readonly editsOf: (user: string) => Fact[],
  ) {
    this.#survey(0);
  }

  /** A user has this plain value before their eyes as they decide about a field. */
  see(user: string, { subject, field, end }: Place, plain = show(subject, field, end)): void {
    if (end?.isMany) return;
    const seen = this.#seen.get(user) ?? [];
    this.#seen.set(user, seen);
    // A create under a client id has left without this to-one, so the store knows no value of it.
    const { $, type, id } = subject;
    const hasLeft = $.isNew && id !== undefined && ($.isSaving || this.server.find(type, id));
    const isBlind = end && hasLeft && !namesIn(plain).length;
    seen.push({ subject, field, value: isBlind ? undefined : plain });
  }

  /** Call it when the server has acted: on an exchange, or for someone who has no store. */
  check(now: number, exchange?: Exchange, isDuplicate = false): void {
    if (exchange?.method === 'GET') {
      if (!isDuplicate) this.#reads.set(`${callOf(exchange)} ${subjectOf(exchange)}`, now);
      return;
    }
    const before = new Map(this.#held);
    const author = exchange && !actionOf(exchange) ? senderOf(exchange) : undefined;
    this.#survey(now, author);
    if (!exchange || !author) return;
    for (const operation of operationsOf(exchange).filter((each) => !isCreate(each))) {
      // These carry no If-Match, so the store can only look before it sends them.
      const isUnguarded = operation.relationship || exchange.path === '/operations';
      if (isUnguarded && isDuplicate) continue;
      const call = callOf(exchange);
      const lookedAt = isUnguarded
        ? (this.#reads.get(`${call} ${operation.subject}`) ?? call)
        : now;
      for (const fact of factsAsked(operation, this.ends)) {
        const place = `${fact.subject}.${fact.field}`;
        const old = before.get(place);
        if (!old?.at || old.at > lookedAt || old.author === author) continue;
        if (old === this.#held.get(place) || old.value === (targetOf(fact) ?? fact.value)) continue;
        const isSeen = this.#seen.get(author)?.some(({ subject, field, value }) => {
          if (`${nameOf(subject)}.${field}` !== place) return false;
          return value === undefined || toValue(value, fact.end) === old.value;
        });
        if (this.editsOf(author).some((edit) => covers(edit, fact, old.value))) continue;
        const detail = () => `${author} wrote that ${describeFact(fact)}, over ${old.value}`;
        ensure(isSeen, 'nothing is overwritten unseen', detail);
      }
    }
  }

  #survey(now: number, author?: string): void {
    for (const type of TYPES) {
      const toOnes = this.ends.filter((end) => end.type === type && !end.isMany);
      for (const row of this.server.findAll(type)) {
        const note = (field: string, end?: End) => {
          const [place, value] = [`${nameOf(row)}.${field}`, toValue(row[field], end)];
          const old = this.#held.get(place);
          if (!old || old.value !== value) this.#held.set(place, { value, author, at: now });
        };
        for (const field of ATTRIBUTES) note(field);
        for (const end of toOnes) note(end.name, end);
      }
    }
  }
}

/** Whether an edit at the other end of a to-one would show in place of the target that it `held`. */
function covers(edit: Fact, { subject, end }: Fact, held: unknown): boolean {
  if (!end?.inverse || edit.field !== end.inverse) return false;
  const name = nameOf(edit.subject);
  const isOwnEnd = name === subject && edit.field === end.name;
  return !isOwnEnd && (name === held || targetOf(edit) === subject);
}

function toValue(plain: unknown, end?: End): unknown {
  return end ? (namesIn(plain)[0] ?? null) : plain;
}
