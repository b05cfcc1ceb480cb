import { refuse } from './errors';

/** Stops at `null` in the place of options, which a default parameter does not replace. */
export function refuseNullOptions(options: unknown, name: string): void {
  if (options === null) refuse(`${name}() takes an object as its options, or none.`);
}
