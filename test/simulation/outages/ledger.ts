import { compareFacts, describeFact, type Fact, isBorneOut, targetOf } from '../facts';
import type { End } from '../schema';
import { ensure } from '../violation';
import { type Backend, placeOf } from './backend';

/** A fact that the user has asked for. */
export interface Wish extends Fact {
  /** Absent once two tabs have spoken of it. */
  tab?: string;
  /** Only a draft holds it, and may be lost with it, until its save resolves. */
  isInDraft?: boolean;
  /** The wish that it replaced, which stands if its draft is never saved. */
  earlier?: Wish;
  /** The values of drafts whose saves may take their turn after it. */
  rivals: unknown[];
}

/** What the user has asked for, in whichever tab and life, to hold against the server at the end. */
export class Ledger {
  #wishes: Wish[] = [];
  readonly #added = new Set<string>();
  /** The records that they removed, or whose writes they discarded. */
  readonly #givenUp = new Set<unknown>();
  readonly #linked = new Set<unknown>();
  /** The fields that someone else has written too. */
  readonly #shared = new Set<string>();
  #areLinksInDoubt = false;

  constructor(
    private readonly ends: End[],
    private readonly backend: Backend,
    private readonly isOneTab: boolean,
  ) {}

  add(origin: string): void {
    this.#added.add(origin);
  }

  /**
   * In one tab the last word wins. Of two tabs either may save last, so that a fact which the other
   * has spoken against proves nothing, and neither does any later one.
   */
  want(fact: Fact, tab: string): Wish {
    if (fact.end) this.#linked.add(fact.subject).add(fact.value);
    const replaced = this.#wishes.filter((each) => compareFacts(each, fact, this.ends));
    const isContested = replaced.some((each) => each.tab !== tab);
    const wish = { ...fact, tab: isContested ? undefined : tab, earlier: replaced[0], rivals: [] };
    this.#wishes = [...this.#wishes.filter((each) => !replaced.includes(each)), wish];
    return wish;
  }

  /** The last word on an attribute. */
  wishFor(origin: string, field: string): Wish | undefined {
    return this.#wishes.find((each) => each.subject === origin && each.field === field);
  }

  /** Whether the server has to get this value of an attribute, sooner or later. */
  isOwed(origin: string, field: string, value: unknown): boolean {
    const wish = this.wishFor(origin, field);
    const isSure = wish?.tab && !wish.isInDraft && !wish.rivals.length;
    return !!isSure && wish.value === value && !this.isGivenUp(origin);
  }

  /** The user has let someone else's value stand. */
  withdraw(origin: string, field: string, end?: End): void {
    const wish = this.wishFor(origin, field);
    if (end) this.#areLinksInDoubt = true;
    else if (wish) wish.tab = undefined;
  }

  /** Someone else has written the field. Their link may displace any other. */
  share(origin: string, field: string, end?: End): void {
    if (end) this.#areLinksInDoubt = true;
    this.#shared.add(placeOf(origin, field));
  }

  /** A tab holds an unsaved value. If the last word is another tab's and differs, either may be saved last. */
  noteUnsaved(tab: string, origin: string, field: string, value: unknown): void {
    const wish = this.wishFor(origin, field);
    if (wish && wish.tab !== tab && wish.value !== value) wish.tab = undefined;
  }

  /** Whether someone else has written to a record. */
  isShared(origin: string): boolean {
    return [...this.#shared].some((place) => place.startsWith(placeOf(origin, '')));
  }

  giveUp(origin: string, isDiscard: boolean): void {
    this.#givenUp.add(origin);
    this.#areLinksInDoubt ||= isDiscard;
  }

  isGivenUp(origin: unknown): boolean {
    return this.#givenUp.has(origin);
  }

  /** Call it once everything is saved. */
  checkServer(): void {
    for (const origin of this.#added) {
      const isKept = this.isGivenUp(origin) || this.backend.rowOf(origin);
      ensure(isKept, 'no new record is lost', () => origin);
    }
    // An edit to a link may have been needless only because of one that was then given up.
    const isLinkGivenUp =
      this.#areLinksInDoubt || [...this.#givenUp].some((origin) => this.#linked.has(origin));
    for (const wish of this.#wishes) {
      const { subject, field, end } = wish;
      if (this.isGivenUp(subject) || this.isGivenUp(targetOf(wish))) continue;
      if (end && (isLinkGivenUp || !this.isOneTab)) continue;
      const held = this.backend.rowOf(subject)?.[field];
      const detail = () => `${describeFact(wish)}, but the server has ${JSON.stringify(held)}`;
      if (!this.#isMet(wish, held)) ensure(false, this.#ruleFor(wish), detail);
    }
  }

  #isMet(wish: Wish, held: unknown): boolean {
    const { backend } = this;
    const { subject, field, value, earlier } = wish;
    const row = backend.rowOf(targetOf(wish));
    if (!wish.tab || isBorneOut(row ? { ...wish, value: `${row.type}:${row.id}` } : wish, held))
      return true;
    if (wish.isInDraft && (!earlier || this.#isMet(earlier, held))) return true;
    if (wish.rivals.includes(held)) return true;
    const place = placeOf(subject, field);
    if (this.#shared.has(place)) {
      // A value that waits for its job gives way to someone else's.
      const values = [value, ...wish.rivals];
      return values.some((each) => backend.hasHeld(place, each) || backend.hasAccepted(each));
    }
    // A closed tab's refused edit goes to another tab, which may save it after a later one.
    return !this.isOneTab && backend.hasHeld(place, value);
  }

  #ruleFor({ end, value }: Wish): string {
    const isUnique = !end && `${value}`.includes('/');
    if (isUnique && this.backend.hasAccepted(value, 'failed')) return 'a failed job loses no edit';
    if (isUnique && `${value}`.includes('/draft')) return 'what a draft saved is on the server';
    return this.isOneTab ? 'the last edit is on the server' : 'no edit is lost';
  }
}
