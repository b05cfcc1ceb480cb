import { defineCells, type Graph } from '@jsonapi-live/graph';
import { type Copies, stableCopy } from './stable-copy';

/** As `defineCells`, but a list is given as a copy, which one reader may sort without harm. */
export function defineCopyingCells(
  graph: Graph,
  object: object,
  readings: Record<string, () => unknown>,
): () => void {
  const values: Record<string, unknown> = {};
  const copies: Copies = new WeakMap();
  for (const name in readings) {
    const get = () => {
      const value = values[name];
      return Array.isArray(value) ? stableCopy(copies, value, (item) => item) : value;
    };
    Object.defineProperty(object, name, { get, enumerable: true });
  }
  return defineCells(graph, values, readings);
}
