import type { User } from '../user';

/** Turns a step's numbers into choices, so that any step is valid in any state and shrinks well. */
export class Chooser {
  #at = 0;

  constructor(private readonly numbers: readonly number[]) {}

  of<T>(items: readonly T[]): T | undefined {
    return items[(this.numbers[this.#at++] ?? 0) % items.length];
  }

  /** True one time in `odds`, and never for a zero. */
  oneIn(odds: number): boolean {
    return (this.numbers[this.#at++] ?? 0) % odds === odds - 1;
  }
}

/** One thing that can happen. It notes what it does in the log; if nothing, no checks follow. */
export interface Command {
  weight: number;
  /** Returns the user whose store to check afterwards, if that is not the one who acted. */
  run(user: User, choose: Chooser): unknown;
}
