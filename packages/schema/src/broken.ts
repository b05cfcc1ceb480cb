import { refuse } from '@jsonapi-live/document';

/** Stops at a fault in the schema. `where` is a type, or a path from one. */
export function broken(where: string, problem: string): never {
  return refuse(`The schema is broken at ${where}: ${problem}`, 'schema');
}

/** Stops at a misspelt option, which would otherwise do nothing. */
export function refuseUnknownOptions(options: object, known: readonly string[], where: string) {
  if (options === null) broken(where, 'its options must be an object.');
  const unknown = Object.keys(options).find((option) => !known.includes(option));
  if (unknown) broken(where, `"${unknown}" is not an option. Use ${known.join(', ')}.`);
}
