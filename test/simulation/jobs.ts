import { isSame, type ResourceObject, type UntypedRecord } from 'jsonapi-live';
import type { Exchange } from 'jsonapi-live/testing';
import { describeFact, type Fact, nameOf, placeOf } from './facts';
import { type Intent, isHidden } from './intents';
import type { User } from './user';
import { ensure } from './violation';
import { factsAsked, isCreate, isRemoval, type Operation, originOf } from './wire';

/** A write whose 202 has reached its user. */
interface Accepted {
  url: string;
  operation: Operation;
  /** Absent if the store has dropped the record since it sent the write. */
  record?: UntypedRecord;
  facts: Fact[];
  acceptedAt: number;
  /** What the server said of its attributes, in answers to requests that were sent before the 202 came. */
  bases: unknown[];
  /** The edits to attributes that it carries, for as long as nothing else touches their fields. */
  intents: Intent[];
  /** What a poll has told the store. */
  verdict?: 'done' | 'failed';
  /** When `followJob` had taken the verdict in. */
  endedAt?: number;
}

/** What one user knows of their jobs. */
export class Jobs {
  readonly list: Accepted[] = [];

  /** A record for each `followJob` that is running. */
  readonly followed: UntypedRecord[] = [];

  constructor(private readonly user: User) {}

  /** The jobs that may still change what the store shows. */
  get open(): Accepted[] {
    return this.list.filter(({ endedAt }) => !endedAt);
  }

  isOpenFor(record: UntypedRecord): boolean {
    return this.open.some((job) => job.record && isSame(job.record, record));
  }

  /** Whether the API has taken the removal of a record as a job. */
  isRemoving(record: UntypedRecord): boolean {
    return this.list.some(
      ({ operation }) => isRemoval(operation) && operation.subject === nameOf(record),
    );
  }

  /** Whether a request asks after a removal, whose success rightly undoes the record's later writes. */
  isPollOfRemoval({ url }: Exchange): boolean {
    return this.list.some((job) => job.url === url && isRemoval(job.operation));
  }

  /** Takes in a 202, and gives the facts that the API has taken. */
  accept(url: string, operation: Operation, acceptedAt: number): Fact[] {
    const { user } = this;
    const record = [...user.hidden, ...user.records()].find((each) =>
      isCreate(operation) && operation.data.id === undefined
        ? each.$.isNew && originOf(each) === originOf(operation.data.attributes)
        : nameOf(each) === operation.subject,
    );
    const asked = factsAsked(operation, user.ends);
    const facts = record ? asked.map((fact) => ({ ...fact, subject: record })) : asked;
    const attributes = facts.filter(({ end }) => !end);
    const bases = attributes.map((fact) => user.told.get(placeOf(fact))?.value);
    const intents = user.intents.list.filter((intent) =>
      attributes.some((fact) => placeOf(fact) === placeOf(intent) && fact.value === intent.value),
    );
    this.list.push({ url, operation, record, facts, acceptedAt, bases, intents });
    // A draft's edit that gets a 202 counts as committed.
    if (record) user.edited.push(...facts.map((fact) => ({ ...fact, subject: record })));
    return facts;
  }

  /** Takes in the answer to a poll. */
  hear({ url, document }: Exchange): void {
    const job = this.list.find((each) => each.url === url);
    const status = (document?.data as ResourceObject | undefined)?.attributes?.status;
    if (!job || (status !== 'done' && status !== 'failed') || job.verdict) return;
    job.verdict = status;
    if (status === 'failed' && isCreate(job.operation)) {
      this.user.created.delete(originOf(job.operation.data.attributes));
    }
  }

  /** An answer that was asked for before a 202 came says nothing of how that job went. */
  learn(value: unknown, sentAt: number): void {
    for (const job of this.list) if (sentAt < job.acceptedAt) job.bases.push(value);
  }

  /** Something else has had a say about a field, about all of a record's, or about any. */
  disturb(subject?: UntypedRecord, field?: string): void {
    const isHit = (intent: Intent) =>
      !subject || (isSame(intent.subject, subject) && (!field || intent.field === field));
    for (const job of this.list) job.intents = job.intents.filter((intent) => !isHit(intent));
  }

  /** A `followJob` has ended. If it was the record's last, what a failed job carried has to be back. */
  finish(record: UntypedRecord, now: number): void {
    this.followed.splice(this.followed.indexOf(record), 1);
    if (this.followed.some((each) => isSame(each, record))) return;
    for (const job of this.open) {
      if (!job.verdict || !job.record || !isSame(job.record, record)) continue;
      job.endedAt = now;
      if (job.verdict === 'done' || record.$.isRemoved || this.user.isWriting) continue;
      for (const intent of job.intents.filter((each) => !isHidden(each))) {
        const isTold = this.user.told.get(placeOf(intent))?.value === intent.value;
        const isBack = record.$.changes[intent.field]?.to === intent.value;
        ensure(isBack || isTold, 'a failed job gives its edits back', () => describeFact(intent));
      }
    }
  }

  /**
   * Why a job may have an attribute show `value` in place of the server's last word: it is pending
   * and the field has not changed since, or it succeeded and no answer is newer than that news.
   */
  explain(place: string, value: unknown): 'current' | 'outdated' | undefined {
    const told = this.user.told.get(place);
    const all = this.list.filter(({ facts }) => facts.some((fact) => placeOf(fact) === place));
    const jobs = all.filter(({ facts }) => facts.some((fact) => fact.value === value));
    if (!jobs.length) return;
    // A change may be the work of another job, which this one was sent to replace.
    const isCurrent = ({ verdict, endedAt, bases }: Accepted) =>
      verdict === 'done'
        ? (told?.stamp ?? 0) < (endedAt ?? Number.POSITIVE_INFINITY)
        : !endedAt && (all.length > 1 || bases.includes(told?.value));
    return jobs.some(isCurrent) ? 'current' : 'outdated';
  }
}
