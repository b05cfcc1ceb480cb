import type { UntypedRecord } from 'jsonapi-live';
import type { Doubts } from './doubts';
import { compareFacts, describeFact, type Fact, isBorneOut, isLink, show } from './facts';
import type { End } from './schema';
import { ensure } from './violation';

/** An edit as its user meant it. The subject is the record, or the draft's copy, that was edited. */
export interface Intent extends Fact {
  subject: UntypedRecord;
  /** The wire has said something, since it was made, that may make it the server's own state. */
  isHeard?: boolean;
  /** It takes back an earlier edit, so that the failure of that one's save fulfils it. */
  isReversal?: boolean;
}

/** What a user wants of the store, or of one draft, and the server is not yet known to hold. */
export class Intents {
  list: Intent[] = [];

  constructor(private readonly ends: End[]) {}

  /** Notes an edit that changed what is shown. The last word on a link, at either end, wins. */
  add(intent: Intent, isWriting: boolean): void {
    this.overrule(intent);
    if (!isBeneath(intent))
      this.list.push(Object.assign(intent, { isHeard: false, isReversal: isWriting }));
  }

  /**
   * Notes an edit that changed nothing that shows. It may overrule a link to a record that is out
   * of sight; and if the layer beneath agrees, it leaves its field with no edit at all.
   */
  restate(intent: Intent): void {
    this.drop((each) => this.isContrary(each, intent));
    if (isBeneath(intent))
      this.drop(
        (each) =>
          each.subject === intent.subject &&
          !!compareFacts(each, intent, this.ends) &&
          isBeneath(each),
      );
  }

  overrule(fact: Fact): void {
    this.drop((intent) => !!compareFacts(intent, fact, this.ends));
  }

  drop(test: (intent: Intent) => boolean): void {
    this.list = this.list.filter((intent) => !test(intent));
  }

  isContrary(a: Fact, b: Fact): boolean {
    return compareFacts(a, b, this.ends) === 'contrary';
  }

  /** Takes in what a response said, or what a write that succeeded had asked for. */
  hear(facts: Fact[]): void {
    for (const intent of this.list) {
      // Any list that leaves a member out, and any link that takes it elsewhere, can end a link.
      intent.isHeard ||=
        intent.end && !isLink(intent)
          ? true
          : facts.some((fact) => compareFacts(intent, fact, this.ends) === 'same');
    }
  }

  /** A failure fulfils a reversal, unless the write that it takes back may have arrived. */
  hearFailure(doubts: Doubts): void {
    for (const intent of this.list) intent.isHeard ||= intent.isReversal && !doubts.has(intent);
  }

  /** Forgets what cannot be wanted any more, since a record is gone or turned out to be another. */
  tidy(): void {
    const isGone = (value: unknown) => !!(value as UntypedRecord | null)?.$?.isRemoved;
    this.list = this.list.filter(
      (intent, at, list) =>
        !isGone(intent.subject) &&
        !isGone(intent.value) &&
        !list.slice(at + 1).some((later) => compareFacts(intent, later, this.ends)),
    );
  }

  /** Each intent still shows, and is still an edit unless the wire has made it needless. */
  check(isWriting: boolean, isCovered: (intent: Intent) => boolean): void {
    this.drop((intent) => {
      // A record that is being removed may yet come back, but not the edits that it has saved.
      if (isHidden(intent)) return !!intent.isHeard && isShown(intent) && isBeneath(intent);
      if (isCovered(intent)) return false;
      ensure(isShown(intent), 'no edit disappears', () => describeFact(intent));
      if (!isBeneath(intent)) {
        intent.isHeard &&= isWriting;
        return false;
      }
      ensure(intent.isHeard || isWriting, 'an unsaved edit is dirty', () => describeFact(intent));
      return !!intent.isHeard;
    });
  }
}

export function isShown(intent: Intent): boolean {
  return isBorneOut(intent, show(intent.subject, intent.field, intent.end));
}

/** Whether the record says that the layer beneath holds this already. */
export function isBeneath(intent: Intent): boolean {
  const change = intent.subject.$.changes[intent.field];
  if (!change) return true;
  // A field in doubt is dirty with its old value.
  if (!intent.end && change.from === change.to) return false;
  return intent.end?.isMany !== false && isBorneOut(intent, change.from);
}

/** A record that is being removed optimistically is out of sight, and so are the links to it. */
export function isHidden({ subject, value }: Intent): boolean {
  return [subject, value as UntypedRecord | null].some((record) => {
    const { $ } = record ?? {};
    return $?.isRemoving || ($?.isPending && $.isMarkedForRemoval);
  });
}
