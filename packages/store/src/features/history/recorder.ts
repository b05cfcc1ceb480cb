import {
  type Change,
  type Entry,
  filedEdits,
  type Graph,
  NEW,
  REMOVED,
  type Slot,
  type Touched,
} from '@jsonapi-live/graph';
import { MemberIndex } from './aspects';
import { movesBetween, type UndoStep } from './step';
import { Trace } from './trace';

/** Turns change sets into steps, and keeps a trace of each field that a step or an edit concerns. */
export class Recorder {
  readonly #traces = new Map<Entry, Trace[]>();
  /** The records that undo or redo added or discarded, until their change set is out. */
  readonly #replayed = new Set<Entry>();
  /** The traces that the user's writes have touched in this transaction. */
  readonly #touched = new Set<Trace>();
  readonly #index = new MemberIndex();

  constructor(graph: Graph) {
    for (const entry of graph.entries()) if (entry.edits) this.#traceEdits(entry);
  }

  /** Call it after each write. What the server or the history itself did is no part of a step. */
  follow(touched: Touched, author: 'user' | 'server' | 'history'): void {
    for (const [entry, slots] of touched) {
      const { existence } = entry.table.graph;
      if (author === 'history') {
        for (const slot of slots) if (slot.kind) this.#trace(entry, slot);
        if (slots.has(existence)) this.#replayed.add(entry);
      }
      const traces = this.#traces.get(entry);
      if (traces && entry.successor) {
        this.#traces.delete(entry);
        this.#traces.set(entry.successor, [...traces, ...(this.#traces.get(entry.current) ?? [])]);
      }
      for (const trace of traces ?? []) {
        if (!slots.has(trace.slot) && !slots.has(existence)) continue;
        trace.followServer();
        if (author === 'user') this.#touched.add(trace);
        else trace.state = trace.read();
      }
    }
  }

  /** The step that a transaction made, if it made one. */
  record(changes: readonly Change[]): UndoStep | undefined {
    const step: UndoStep = { moves: [], records: new Map() };
    const note = (trace: Trace) => {
      const from = trace.state;
      trace.state = trace.read();
      // The mark that a DELETE in flight leaves is nobody's edit.
      if (!trace.slot.name && !from.edits.length && !trace.state.edits.length) return;
      for (const move of movesBetween(trace, from, trace.state, this.#index)) {
        trace.moves.add(move);
        step.moves.push(move);
      }
    };
    for (const { kind, entry, slot, origin, from } of changes) {
      if (kind === 'updated') {
        const known = this.#find(entry, slot);
        if (known) note(known);
        else if (origin === 'local') note(this.#trace(entry, slot, { value: from }));
      } else if (origin === 'local' && !this.#replayed.has(entry)) {
        if (entry.state !== (kind === 'added' ? NEW : REMOVED)) continue;
        step.records.set(entry, kind === 'added');
        // A change set does not list the fields of a record that comes or goes.
        if (kind === 'added') this.#traceEdits(entry, { value: undefined });
        for (const trace of this.#traces.get(entry) ?? []) {
          if (trace.slot.isRelationship || !trace.slot.name) note(trace);
          else trace.state = trace.read();
        }
      }
    }
    // A change set lacks the records that are out of sight, and edits that changed no value.
    for (const trace of this.#touched) if (trace.slot.isRelationship) note(trace);
    this.settle();
    if (step.moves.some((move) => !move.isSilent) || step.records.size) return step;
    this.forget([step]);
  }

  /** Call it when a transaction ends, whether or not it had a change set. */
  settle(): void {
    for (const trace of this.#touched) trace.state = trace.read();
    this.#touched.clear();
    this.#replayed.clear();
  }

  /** Lets go of some steps, and of the traces that nothing needs any more. */
  forget(steps: readonly UndoStep[]): void {
    const moves = steps.flatMap((step) => step.moves);
    for (const move of moves) move.trace.moves.delete(move);
    const records = steps.flatMap((step) => [...step.records.keys()].map((each) => each.current));
    for (const entry of new Set([...moves.map(({ trace }) => trace.entry), ...records])) {
      const isNeeded = (trace: Trace) => trace.moves.size || trace.state.edits.length;
      const traces = this.#traces.get(entry)?.filter(isNeeded);
      if (traces?.length && (entry.state !== REMOVED || traces.some(({ moves }) => moves.size))) {
        this.#traces.set(entry, traces);
      } else this.#traces.delete(entry);
    }
  }

  #find(entry: Entry, slot: Slot): Trace | undefined {
    return this.#traces.get(entry)?.find((trace) => trace.slot === slot);
  }

  #trace(entry: Entry, slot: Slot, before?: { value: unknown }): Trace {
    const known = this.#find(entry, slot);
    if (known) return known;
    const trace = new Trace(entry, slot);
    if (before) trace.state = { ...before, edits: [] };
    this.#traces.set(entry, [...(this.#traces.get(entry) ?? []), trace]);
    return trace;
  }

  #traceEdits(entry: Entry, before?: { value: unknown }): void {
    for (const edit of filedEdits(entry)) {
      if (edit.owner === entry) this.#trace(entry, edit.slot, before);
    }
  }
}
