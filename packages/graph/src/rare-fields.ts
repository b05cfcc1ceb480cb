/** An object whose seldom-set fields live in a second object, made when one is first set. */
export interface HasRareFields {
  rare: Record<string, unknown> | undefined;
}

/**
 * Gives a class accessors for fields that most instances never set, each with the value it has
 * until then. They read and write like any field, but cost an instance no memory while unset, and
 * setting one does not change the instance's shape, which would slow down every loop over them.
 */
export function defineRareFields<T extends HasRareFields>(prototype: T, unset: Partial<T>): void {
  for (const [name, empty] of Object.entries(unset)) {
    Object.defineProperty(prototype, name, {
      get(this: T) {
        return this.rare?.[name] ?? empty;
      },
      set(this: T, value: unknown) {
        if (!this.rare && value === empty) return;
        this.rare ??= { ...unset };
        this.rare[name] = value;
      },
    });
  }
}
