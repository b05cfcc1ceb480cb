/** A rule that the store broke. */
export class Violation extends Error {
  constructor(
    readonly rule: string,
    detail: string,
  ) {
    super(`Broken: "${rule}". ${detail}`);
  }
}

export function ensure(holds: unknown, rule: string, detail: () => string): asserts holds {
  if (!holds) throw new Violation(rule, detail());
}
