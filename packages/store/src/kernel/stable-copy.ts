/** The copy that callers hold of each list. */
export type Copies = WeakMap<object, unknown[]>;

/**
 * A copy of a list that callers may sort or shorten. It keeps its identity, which spares
 * components a render, until the list is replaced or a caller has changed the copy.
 */
export function stableCopy<Item, Converted>(
  copies: Copies,
  list: readonly Item[],
  convert: (item: Item) => Converted,
): Converted[] {
  const known = copies.get(list);
  const isIntact =
    known?.length === list.length && list.every((item, at) => known[at] === convert(item));
  if (!isIntact)
    copies.set(
      list,
      list.map((item) => convert(item)),
    );
  return copies.get(list) as Converted[];
}
