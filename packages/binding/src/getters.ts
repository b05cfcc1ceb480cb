/** Gives an object an enumerable getter for each function. */
export function withGetters<Base extends object, Values>(
  base: Base,
  getters: { [Name in keyof Values]: () => Values[Name] },
): Base & Readonly<Values> {
  for (const [name, get] of Object.entries<() => unknown>(getters)) {
    Object.defineProperty(base, name, { get, enumerable: true });
  }
  return base as Base & Values;
}
