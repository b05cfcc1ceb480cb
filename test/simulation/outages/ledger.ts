import type { MemoryServer } from 'jsonapi-live/testing';
import { compareFacts, describeFact, type Fact, isBorneOut, targetOf } from '../facts';
import { type End, TYPES } from '../schema';
import { ensure } from '../violation';

/** Names a record in every tab and every life: each name that it is given starts with its first. */
export function originOf({ type, name }: { type: string; name?: unknown }): string {
  return `${type}:${`${name}`.split('/')[0]}`;
}

/** What the user has asked for, in whichever tab and life, to hold against the server at the end. */
export class Ledger {
  #facts: (Fact & { tab?: string })[] = [];
  readonly #added = new Set<string>();
  /** The records that they removed, or whose writes they discarded. */
  readonly #givenUp = new Set<unknown>();
  readonly #linked = new Set<unknown>();
  #hasDiscarded = false;

  constructor(
    private readonly ends: End[],
    private readonly server: MemoryServer,
    private readonly isOneTab: boolean,
  ) {}

  add(origin: string): void {
    this.#added.add(origin);
  }

  /**
   * In one tab the last word wins. Of two tabs either may save last, so that a fact which the other
   * has spoken against proves nothing, and neither does any later one.
   */
  want(fact: Fact, tab: string): void {
    if (fact.end) this.#linked.add(fact.subject).add(fact.value);
    const rivals = this.#facts.filter((each) => compareFacts(each, fact, this.ends));
    const isContested = rivals.some((each) => each.tab !== tab);
    this.#facts = this.#facts.filter((each) => !rivals.includes(each));
    this.#facts.push({ ...fact, tab: isContested ? undefined : tab });
  }

  giveUp(origin: string, isDiscard: boolean): void {
    this.#givenUp.add(origin);
    this.#hasDiscarded ||= isDiscard;
  }

  rowOf(origin: unknown) {
    return this.#rows().find((row) => originOf(row) === origin);
  }

  checkCreates(): void {
    const origins = this.#rows().map(originOf);
    ensure(
      new Set(origins).size === origins.length,
      'no record is created twice',
      () => `${origins}`,
    );
  }

  /** Call it once everything is saved. */
  checkServer(): void {
    for (const origin of this.#added) {
      ensure(
        this.#givenUp.has(origin) || this.rowOf(origin),
        'no new record is lost',
        () => origin,
      );
    }
    // An edit to a link may have been needless only because of one that was then given up.
    const isLinkGivenUp =
      this.#hasDiscarded || [...this.#givenUp].some((origin) => this.#linked.has(origin));
    for (const fact of this.#facts) {
      const { subject, field, end, tab } = fact;
      const target = targetOf(fact);
      if (!tab || this.#givenUp.has(subject) || this.#givenUp.has(target)) continue;
      if (end && (isLinkGivenUp || !this.isOneTab)) continue;
      const row = this.rowOf(target);
      const stored = row ? { ...fact, value: `${row.type}:${row.id}` } : fact;
      const held = this.rowOf(subject)?.[field];
      const detail = () => `${describeFact(fact)}, but the server has ${JSON.stringify(held)}`;
      if (this.isOneTab) ensure(isBorneOut(stored, held), 'the last edit is on the server', detail);
      else ensure(held === fact.value || this.#wasTaken(fact.value), 'no edit is lost', detail);
    }
  }

  /** A closed tab's refused edit goes to another tab, which may save it after a later one. */
  #wasTaken(value: unknown): boolean {
    return this.server.requests.some(
      ({ isHandled, body }) => isHandled && JSON.stringify(body ?? '').includes(`"${value}"`),
    );
  }

  #rows() {
    return TYPES.flatMap((type) => this.server.findAll(type));
  }
}
