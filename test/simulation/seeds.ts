import fc from 'fast-check';

export type Step = [command: string, actor: number, numbers: number[]];

/** Lists of steps, each command as often as its weight says. */
export function stepsOf(
  commands: Record<string, { weight: number }>,
  actors: fc.Arbitrary<number>,
  maxLength: number,
): fc.Arbitrary<Step[]> {
  const names = Object.entries(commands).flatMap(([name, { weight }]) => Array(weight).fill(name));
  // One large number gives a step all its choices, which is cheaper to make than a list of them.
  const numbers = fc
    .noShrink(fc.nat(2 ** 31 - 1))
    .map((seed) => Array.from({ length: 14 }, (_, at) => mix(seed, at)));
  return fc.array(fc.tuple(fc.constantFrom(...names), actors, numbers), { maxLength, size: 'max' });
}

/** Runs a property once for each seed. Gives the first failure, or nothing if all pass. */
export async function search<T>(
  property: fc.IAsyncProperty<T>,
  first: number,
  count: number,
  shrinks = true,
) {
  for (let seed = first; seed < first + count; seed++) {
    const { failed, errorInstance } = await fc.check(property, {
      seed,
      numRuns: 1,
      endOnFailure: !shrinks,
    });
    if (failed) return { seed, error: errorInstance as Error };
  }
}

function mix(seed: number, at: number): number {
  const value = Math.imul(seed, 0x9e3779b1 + 2 * at * 0x85ebca6b);
  return Math.imul(value ^ (value >>> 15), 0xc2b2ae35) >>> 12;
}
