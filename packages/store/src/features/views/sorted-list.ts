const BLOCK = 256;

/** A sorted list kept in short blocks, so that a change costs the same however long it is. */
export class SortedList<T> {
  size: number;
  readonly #blocks: T[][] = [];
  readonly #compare: (a: T, b: T) => number;
  readonly #digests = new WeakMap<T[], Map<string, unknown>>();

  /** No two items may compare as equal. */
  constructor(items: T[], compare: (a: T, b: T) => number) {
    this.#compare = compare;
    this.size = items.length;
    items.sort(compare);
    for (let at = 0; at < items.length; at += BLOCK) this.#blocks.push(items.slice(at, at + BLOCK));
  }

  add(item: T): void {
    if (!this.size++) this.#blocks[0] = [];
    const [block, position, index] = this.#open(item);
    block.splice(index, 0, item);
    if (block.length > 2 * BLOCK) this.#blocks.splice(position + 1, 0, block.splice(BLOCK));
  }

  /** The item has to be in the list. */
  delete(item: T): void {
    const [block, position, index] = this.#open(item);
    block.splice(index, 1);
    if (!block.length) this.#blocks.splice(position, 1);
    this.size--;
  }

  slice(offset = 0, limit = Infinity): T[] {
    const items: T[] = [];
    let skip = offset;
    for (const block of this.#blocks) {
      if (items.length >= limit) break;
      if (skip < block.length) items.push(...block.slice(skip, skip + limit - items.length));
      skip = Math.max(0, skip - block.length);
    }
    return items;
  }

  /** What a function makes of each block. Under one name, it runs only for blocks that changed. */
  digest<Digest>(name: string, compute: (items: T[]) => Digest): Digest[] {
    return this.#blocks.map((block) => {
      const digests = this.#digests.get(block) ?? new Map();
      if (!digests.has(name)) this.#digests.set(block, digests.set(name, compute(block)));
      return digests.get(name);
    });
  }

  /** Finds an item's place, in a block that is about to change. */
  #open(item: T): [block: T[], position: number, index: number] {
    const blocks = this.#blocks;
    const isBefore = (other: T | undefined) => this.#compare(other as T, item) < 0;
    const position = search(blocks.length - 1, (at) => isBefore(blocks[at]?.at(-1)));
    const block = blocks[position] as T[];
    this.#digests.delete(block);
    return [block, position, search(block.length, (at) => isBefore(block[at]))];
  }
}

/** The first position below `length` that is not before the place sought, else `length`. */
function search(length: number, isBefore: (position: number) => boolean): number {
  let low = 0;
  for (let high = length; low < high; ) {
    const middle = (low + high) >> 1;
    if (isBefore(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}
