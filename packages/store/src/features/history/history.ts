import { refuse } from '@jsonapi-live/document';
import { Cell, EDITED, ownEdits, SENT } from '@jsonapi-live/graph';
import type { Core } from '../../kernel/core';
import { register } from '../../kernel/register';
import { Unwrapped } from '../../kernel/vue-mark';
import type { SavedEdit } from '../drafts/draft';
import { membersIn, order } from './aspects';
import { Recorder } from './recorder';
import { apply, canApply, type Side, type UndoStep } from './step';

/** The options of `createHistory`. */
export interface HistoryOptions {
  /** The most steps to keep. 100 by default. */
  limit?: number;
  /** The longest pause, in milliseconds, within one step of typing. 500 by default; 0 turns it off. */
  typingPause?: number;
}

/** Undo and redo of a store's local edits. */
export class History extends Unwrapped {
  readonly #core: Core;
  readonly #limit: number;
  readonly #typingPause: number;
  readonly #disposers: (() => void)[];
  /** The steps that can be taken to each side, the next one last. */
  readonly #steps: Record<Side, UndoStep[]> = { from: [], to: [] };
  readonly #can: Record<Side, Cell<boolean>>;
  #recorder: Recorder;
  /** The step that the next one may continue, and when it was last added to. */
  #open: { step: UndoStep; time: number; save?: object } | undefined;
  #isApplying = false;

  /** @internal */
  constructor(core: Core, { limit = 100, typingPause = 500 }: HistoryOptions = {}) {
    super();
    if (!(limit >= 1)) refuse('The limit of a history has to be 1 or more.');
    if (!(typingPause >= 0)) refuse('typingPause has to be 0 or more milliseconds.');
    const { graph } = core;
    const can = (side: Side) => new Cell(graph, () => this.#next(side) >= 0);
    this.#core = core;
    this.#limit = limit;
    this.#typingPause = typingPause;
    this.#can = { from: can('from'), to: can('to') };
    this.#recorder = new Recorder(graph);
    const ending = () => {
      this.#recorder.settle();
      graph.write(() => this.#invalidate());
    };
    this.#disposers = [
      register(graph.watchers, (touched, origin) => {
        const author = origin === 'server' ? origin : this.#isApplying ? 'history' : 'user';
        this.#recorder.follow(touched, author);
        graph.endings.add(ending);
        // Until its change set is out, an edit makes the last step look overtaken.
        if (author !== 'user') this.#invalidate();
      }),
      register(graph.subscribers, (changes) => {
        const step = this.#recorder.record(changes);
        graph.write(() => {
          if (step) this.#push(step);
          this.#invalidate();
        });
      }),
      register(core.roots, () => this.#entries()),
      core.on('reset', () => this.clear()),
    ];
  }

  /** Whether `undo` would change anything. Reactive. */
  get canUndo(): boolean {
    return this.#can.from.get();
  }

  /** Whether `redo` would change anything. Reactive. */
  get canRedo(): boolean {
    return this.#can.to.get();
  }

  /** Takes back the last step, and says whether there was one. It can be passed as a handler. */
  readonly undo = (): boolean => this.#go('from', 'to');

  /** Makes the last undone step again, and says whether there was one. */
  readonly redo = (): boolean => this.#go('to', 'from');

  /** Forgets every step. The edits stay. */
  clear(): void {
    const { graph } = this.#core;
    graph.write(() => {
      this.#steps.from.length = this.#steps.to.length = 0;
      this.#open = undefined;
      this.#recorder = new Recorder(graph);
      this.#invalidate();
    });
  }

  /** Forgets every step, and stops following the store. */
  dispose(): void {
    for (const dispose of this.#disposers) dispose();
    this.clear();
  }

  /** Where the next step with something to do is. The server may have overtaken those above it. */
  #next(side: Side): number {
    return this.#steps[side].findLastIndex((step) => canApply(step, side));
  }

  #go(side: Side, back: Side): boolean {
    const { graph } = this.#core;
    const at = this.#next(side);
    if (at < 0) return false;
    const [step, ...overtaken] = this.#steps[side].splice(at) as [UndoStep, ...UndoStep[]];
    this.#recorder.forget(overtaken);
    this.#steps[back].push(step);
    this.#open = undefined;
    graph.batch(() => {
      this.#isApplying = true;
      try {
        graph.write(() => {
          apply(step, side);
          this.#invalidate();
        });
      } finally {
        this.#isApplying = false;
      }
    });
    return true;
  }

  #push(step: UndoStep): void {
    const { from: done, to: undone } = this.#steps;
    const time = this.#core.graph.now();
    const open = this.#open;
    const save = saveOf(step);
    const [last, next] = [open && typingIn(open.step), typingIn(step)];
    const isQuick = open && time - open.time < this.#typingPause;
    // What a save has taken stays a step of its own.
    const isUnsent = next?.from.edits.at(-1)?.layer === EDITED;
    if (open && last && next && last.trace === next.trace && isQuick && isUnsent) {
      last.to = next.to;
      open.time = time;
      this.#recorder.forget([step]);
    } else if (save && save === open?.save) {
      join(open.step, step);
    } else {
      done.push(step);
      this.#open = { step, time, save };
    }
    this.#recorder.forget([...undone.splice(0), ...done.splice(0, done.length - this.#limit)]);
  }

  #invalidate(): void {
    this.#can.from.invalidate();
    this.#can.to.invalidate();
  }

  #entries() {
    return [...this.#steps.from, ...this.#steps.to].flatMap(({ moves, records }) => [
      ...[...records.keys()].map((each) => each.current),
      ...moves.flatMap(({ trace, aspect, from, to }) => [
        trace.entry,
        ...[from, to].flatMap(({ value }) =>
          aspect === order && !order.isSame(from.value, to.value)
            ? membersIn(value).map(({ entry }) => entry)
            : (aspect.target?.(value) ?? []),
        ),
      ]),
    ]);
  }
}

/** The one move of a step that only put text or a number in a field. */
function typingIn({ moves, records }: UndoStep) {
  const [move] = moves;
  const isText = ['string', 'number'].includes(typeof move?.to.value);
  const isTyped = isText && move?.to.edits.at(-1)?.layer === EDITED;
  return isTyped && moves.length === 1 && !records.size ? move : undefined;
}

/** The draft's save that a step is a part of. Its records are sent one by one, and undone together. */
function saveOf({ moves, records }: UndoStep): object | undefined {
  const edits: SavedEdit[] = [
    ...moves.flatMap(({ from, to }) => to.edits.filter((edit) => !from.edits.includes(edit))),
    ...[...records.keys()].flatMap((entry) => ownEdits(entry, SENT)),
  ];
  // Local and read-only fields are not sent, and reach the store when the save ends.
  return edits.find((edit) => edit.save && (edit.layer === SENT || !edit.slot.isWritable))?.save;
}

function join(step: UndoStep, later: UndoStep): void {
  for (const [entry, isAdded] of later.records) step.records.set(entry, isAdded);
  for (const move of later.moves) {
    const { trace, aspect } = move;
    const same = step.moves.find((each) => each.trace === trace && each.aspect.key === aspect.key);
    if (!same) step.moves.push(move);
    else if (trace.moves.delete(move)) same.to = move.to;
  }
}
