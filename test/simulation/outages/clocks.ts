import { AsyncLocalStorage } from 'node:async_hooks';
import fc from 'fast-check';

const MINUTE = 60_000;
const offsets = fc.constantFrom(
  ...[-525_600, -60, -5, -0.1, 0.1, 5, 60, 525_600].map((each) => each * MINUTE),
);

/** How the clocks of one scenario are wrong. */
export interface WrongClocks {
  /** Before which steps the device's clock is set, and how far from the right time. */
  jumps: [step: number, offset: number][];
  /** How far the second tab's clock is from the first's. */
  skew: number;
}

const RIGHT: WrongClocks = { jumps: [], skew: 0 };

export const wrongClocks: fc.Arbitrary<WrongClocks> = fc.oneof(
  fc.constant(RIGHT),
  fc.record({
    jumps: fc.array(fc.tuple(fc.nat(50), fc.oneof(fc.constant(0), offsets)), { maxLength: 5 }),
    skew: fc.constantFrom(0, 0, -5 * MINUTE, 5 * MINUTE),
  }),
);

/** Takes the place of `Date.now`, and gives each tab the time that it believes. */
export class Clocks {
  readonly #real = Date.now;
  readonly #tab = new AsyncLocalStorage<string>();
  #offset = 0;

  constructor(private readonly wrong: WrongClocks = RIGHT) {}

  start(): void {
    const { skew } = this.wrong;
    Date.now = () => this.#real() + this.#offset + (this.#tab.getStore() === 'b' ? skew : 0);
  }

  stop(): void {
    Date.now = this.#real;
    this.#tab.disable();
  }

  /** Makes the jump that is due before a step, if there is one, and describes it. */
  jump(step: number): string | undefined {
    const [, offset] = this.wrong.jumps.find(([at]) => at === step) ?? [];
    if (offset === undefined) return;
    this.#offset = offset;
    return `the clock is set to be ${offset / MINUTE} minutes off`;
  }

  /** Runs a function, and all that follows from it, by one tab's clock. */
  in<T>(tab: string | undefined, run: () => T): T {
    return this.wrong.skew && tab ? this.#tab.run(tab, run) : run();
  }

  /** Ties a callback to the clock of the tab that is running now. */
  bind<Values extends unknown[]>(callback: (...values: Values) => void) {
    const tab = this.#tab.getStore();
    return (...values: Values) => this.in(tab, () => callback(...values));
  }
}
