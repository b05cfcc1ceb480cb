import { type Fact, nameOf } from './facts';

/** The fields of saved records that a user's failed writes may or may not have changed. */
export class Doubts {
  /** What was asked for, and when the failure came. */
  #list: { fact: Fact; since: number }[] = [];

  /** Notes what a write asked for that has ended with no word on its outcome. */
  raise(facts: Fact[], now: number): void {
    for (const fact of facts) if (!fact.end?.isMany) this.#list.push({ fact, since: now });
  }

  /**
   * Takes in an answer that is as new as `stamp`. It settles an attribute by naming it. A link can
   * be settled from either end, or by a list that leaves it out, so any answer counts for those.
   */
  settle(facts: Fact[], stamp: number): void {
    this.#list = this.#list.filter(
      ({ fact, since }) =>
        !fact.end && (stamp < since || !facts.some((each) => isSamePlace(each, fact))),
    );
  }

  has(place: Fact): boolean {
    return this.#list.some(({ fact }) => isSamePlace(fact, place));
  }
}

function isSamePlace(a: Fact, b: Fact): boolean {
  return a.field === b.field && nameOf(a.subject) === nameOf(b.subject);
}
