import { Cell } from './cell';
import type { Graph } from './graph';

/**
 * Gives an object a reactive, enumerable getter for each function. They are computed again when an
 * entry leaves or comes back, and when the returned function is called.
 */
export function defineCells(
  graph: Graph,
  object: object,
  readings: Record<string, () => unknown>,
): () => void {
  const cells = Object.entries(readings).map(([name, reading]) => {
    const cell = new Cell(graph, reading);
    let { departures } = graph;
    let isListed = false;
    const get = () => {
      // Untracked cells are not listed, so that the graph keeps nothing for a response read once.
      if (!isListed && departures !== graph.departures) cell.invalidate();
      departures = graph.departures;
      if (!isListed && graph.isTracking) isListed = !!graph.listCells.add(new WeakRef(cell));
      return cell.get();
    };
    Object.defineProperty(object, name, { get, enumerable: true });
    return cell;
  });
  return () =>
    graph.write(() => {
      for (const cell of cells) cell.invalidate();
    });
}
