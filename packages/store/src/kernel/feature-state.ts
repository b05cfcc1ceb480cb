/**
 * Gives a feature state of its own for each store or session, made on first use, so that the levels
 * below need not know of it. It is kept under a shared symbol: one store may be used through both
 * builds of the library, ESM and CJS.
 */
export function featureState<Owner extends object, State>(
  name: string,
  create: (owner: Owner) => State,
): (owner: Owner) => State {
  const key = Symbol.for(`jsonapi-live.${name}`);
  return (owner: Owner & { [key]?: State }) => {
    owner[key] ??= create(owner);
    return owner[key];
  };
}
