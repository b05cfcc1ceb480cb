/** Adds an item to a set until the returned function is called. */
export function register<T>(set: Set<T>, item: T): () => void {
  set.add(item);
  return () => void set.delete(item);
}
