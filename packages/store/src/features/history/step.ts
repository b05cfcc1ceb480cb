import {
  alterEdit,
  dropEdit,
  EDITED,
  type Entry,
  fileEdit,
  isDiscarded,
  NEW,
  ownEdits,
  REMOVED,
  remove,
  SENT,
  setValue,
  touchExistence,
  UNLOADED,
  valueAt,
} from '@jsonapi-live/graph';
import { isBusy } from '../../kernel/status';
import { clearFaults } from '../../model/faults';
import { isQueued, unsettledCreate } from '../../saving/record-writes';
import {
  type Aspect,
  attribute,
  type MemberIndex,
  membership,
  membersIn,
  order,
  relink,
  toOne,
} from './aspects';
import type { Move, State, Trace } from './trace';

/** What one transaction did, as far as it can be undone. */
export interface UndoStep {
  moves: Move[];
  /** The new records that it added (`true`) or discarded. */
  records: Map<Entry, boolean>;
}

/** The side of each move to go to: `from` to undo, and `to` to redo. */
export type Side = 'from' | 'to';

const opposite = (side: Side) => (side === 'from' ? 'to' : 'from');

/** The moves that take a field from one state to another. */
export function movesBetween(trace: Trace, from: State, to: State, index: MemberIndex): Move[] {
  const { kind, isRelationship } = trace.slot;
  const named = ({ value, intents = [] }: State) => [
    ...membersIn(value).map(({ entry }) => entry),
    ...intents.flatMap(({ target }) => (target ? target.current : [])),
  ];
  const aspects =
    kind === 'many'
      ? [...new Set([from, to].flatMap(named))].map((entry) => membership(entry, index))
      : [isRelationship ? toOne : attribute(trace.slot)];
  // No aspect sees a record that was just discarded, but undo will have brought it back.
  const discarded = new Set<unknown>(
    membersIn(isRelationship ? from.value : [])
      .map(({ entry }) => entry)
      .filter(isDiscarded),
  );
  const isLost = ({ key }: Aspect) => (kind === 'many' ? discarded.has(key) : discarded.size > 0);
  const moves = aspects
    .map(
      (aspect): Move => ({
        trace,
        aspect,
        from,
        to,
        isUnlisted: trace.entry.state === UNLOADED,
        isSilent: !isLost(aspect) && aspect.isSame(from.value, to.value),
      }),
    )
    .filter(
      (move) => !move.isSilent || (isRelationship && isEdit(move, 'from') !== isEdit(move, 'to')),
    );
  if (kind !== 'many' || !(from.edits.length || to.edits.length)) return moves;
  const isChanged = moves.some((move) => !move.isSilent) || !order.isSame(from.value, to.value);
  return isChanged ? [...moves, { trace, aspect: order, from, to }] : moves;
}

/** Whether going to one side of a step would change anything. */
export function canApply(step: UndoStep, side: Side): boolean {
  return dueRecords(step, side).length > 0 || dueMoves(step, side).some((move) => !move.isSilent);
}

/** Takes the store to one side of a step. Call it inside a write. */
export function apply(step: UndoStep, side: Side): void {
  const records = dueRecords(step, side);
  const leaving = new Set(records.filter(([, isWanted]) => !isWanted).map(([entry]) => entry));
  for (const [entry, isWanted] of records) if (isWanted) bringBack(entry);

  // A saved record keeps its links until its removal is saved.
  const isStaying = (entry?: Entry) => !!entry && leaving.has(entry) && !isUnsent(entry);
  const moves = dueMoves(step, side).filter(
    (move) =>
      !isStaying(move.trace.entry) &&
      (isEdited(move) || !isStaying(move.aspect.target?.(move[opposite(side)].value))),
  );
  applyMoves(moves, side);
  const traces = new Set(moves.map(({ trace }) => trace));
  for (const move of step.moves) {
    if (move.aspect === order && traces.has(move.trace) && isLive(move)) applyOrder(move, side);
  }
  for (const { entry, slot } of traces) clearFaults(entry, EDITED, slot);

  for (const entry of leaving) {
    const { graph } = entry.table;
    if (isUnsent(entry)) remove(entry, graph.now());
    else setValue(entry, graph.removal, EDITED, true);
  }
}

/**
 * A link shows at both its ends, and either could restore it. The end that was edited goes first,
 * so the mirrored one finds nothing left to do, and stays clean.
 */
function applyMoves(all: Move[], side: Side): void {
  const moves = all.filter(({ aspect }) => aspect !== order);
  for (const [trace, own] of byTrace(moves)) dropEdits(trace, own, side);
  const edited = moves.filter(isEdited);
  const slots = new Set(edited.map(({ trace }) => trace.slot));
  const rounds = [
    moves.filter((move) => isEdit(move, side)),
    edited,
    // A saved link may have taken its target from a third record, which now takes it back.
    moves.filter(({ trace }) => slots.has(trace.slot)),
    moves,
  ];
  for (const round of rounds) {
    for (const [{ entry, slot }, own] of byTrace(round)) {
      const shown = valueAt(entry, slot, EDITED);
      for (const { aspect, [side]: goal } of own) {
        if (!aspect.isSame(shown, goal.value)) aspect.set(entry, slot, goal.value);
      }
    }
  }
  for (const move of edited) keepBase(move, side);
}

/** An edit that comes back is still made over its old value, and in conflict with any that came since. */
function keepBase(move: Move, side: Side): void {
  const { entry, slot } = move.trace;
  const old = move[side].intents?.find(({ layer }) => layer === EDITED);
  if (slot.kind === 'many' || old?.base === undefined || move[opposite(side)].intents?.length)
    return;
  for (const edit of ownEdits(entry, EDITED, slot)) alterEdit(edit, { base: old.base });
}

/** Drops the unsaved edits that some moves of one field are about. */
function dropEdits({ entry, slot }: Trace, moves: Move[], side: Side): void {
  const edits = ownEdits(entry, EDITED, slot);
  if (slot.kind === 'many') {
    const members = new Set(moves.map(({ aspect }) => (aspect.key as Entry).current));
    for (const edit of edits) if (members.has(edit.target as Entry)) dropEdit(edit);
    return;
  }
  const [move] = moves as [Move];
  // An edit beneath a draft's save in flight does not show, but will if that save fails.
  const sentAt =
    ownEdits(entry, SENT, slot).find((edit) => move[side].edits.includes(edit))?.stamp ?? 0;
  const covered = move[side].intents?.find(
    ({ layer, stamp, target }) => layer === EDITED && stamp < sentAt && (!target || target.exists),
  );
  // Setting a value over its edit keeps what a conflict is measured from.
  if (!covered && isEdit(move, side)) return;
  for (const edit of edits) dropEdit(edit);
  if (covered) fileEdit({ ...covered, owner: entry });
}

function applyOrder(move: Move, side: Side): void {
  const { entry, slot } = move.trace;
  const { value, intents = [] } = move[side];
  for (const edit of ownEdits(entry, EDITED, slot)) if (edit.kind === 'order') dropEdit(edit);
  relink(entry, slot, value);
  const isRearranged = isEdited(move) && !order.isSame(valueAt(entry, slot, EDITED), value);
  // On a new record the edit also says that the list was set, whatever its order.
  const wasSet = intents.some(({ kind, layer }) => kind === 'order' && layer === EDITED);
  if (isRearranged || wasSet) order.set(entry, slot, value);
}

function isEdited(move: Move): boolean {
  return isEdit(move, 'from') || isEdit(move, 'to');
}

function isEdit(move: Move, side: Side): boolean {
  const { intents = [], value } = move[side];
  return intents.some((edit) => move.aspect.explains(edit, value));
}

function isLive(move: Move): boolean {
  return move.trace.moves.has(move);
}

function byTrace(moves: Move[]): Map<Trace, Move[]> {
  const groups = new Map<Trace, Move[]>();
  for (const move of moves) {
    if (!groups.get(move.trace)?.push(move)) groups.set(move.trace, [move]);
  }
  return groups;
}

/** The moves whose field still shows what the step, or its undoing, left there. */
function dueMoves(step: UndoStep, side: Side): Move[] {
  return [...byTrace(step.moves.filter(isLive))].flatMap(([{ entry, slot }, moves]) => {
    if (entry.state === REMOVED || entry.layer) return [];
    const shown = valueAt(entry, slot, EDITED);
    return moves.filter((move) => {
      const { aspect } = move;
      // `evict` dropped the edit along with the value that it was made over.
      if (entry.state === UNLOADED && !slot.isRelationship && !move.isUnlisted) return false;
      if (!aspect.isSame(shown, move[opposite(side)].value)) return false;
      return move.isSilent || !aspect.isSame(shown, move[side].value);
    });
  });
}

/** The records that are not as one side of a step has them, each with whether it is wanted. */
function dueRecords(step: UndoStep, side: Side): [Entry, boolean][] {
  return [...step.records]
    .map(([entry, isAdded]): [Entry, boolean] => [entry.current, isAdded === (side === 'to')])
    .filter(([entry, isWanted]) => {
      if (entry.layer) return false;
      if (entry.state === REMOVED) return isWanted && isDiscarded(entry);
      if (isUnsent(entry) && !isWanted) return true;
      const isMarked = !!valueAt(entry, entry.table.graph.removal, EDITED);
      return entry.state !== UNLOADED && isWanted === isMarked;
    });
}

/** Whether a record is new, and no request for it is under way. */
function isUnsent(entry: Entry): boolean {
  return entry.state === NEW && !isBusy(entry) && !isQueued(entry) && !unsettledCreate(entry)?.job;
}

function bringBack(entry: Entry): void {
  const { table } = entry;
  if (entry.state !== REMOVED) {
    setValue(entry, table.graph.removal, EDITED, undefined);
    return;
  }
  touchExistence(entry);
  entry.state = NEW;
  entry.addedAt = table.graph.now();
  table.byLid.set(entry.lid as string, entry);
}
