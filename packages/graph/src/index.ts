export { Cell, cellOf, dropCells, EntryCell, type Reading, type Signal } from './cell';
export type { Change, Origin } from './changes';
export { CLOCK_SLACK } from './clock';
export { collect, isObserved } from './collect';
export { doubtsOf, heardAt, isInDoubt, noteDoubt } from './doubts';
export { type Extent, targetsOf, writeMany, writeOne } from './edges';
export { changeMembers, moveEdit, setMembers, setTarget, setValue } from './editing';
export {
  alterEdit,
  contradicts,
  dropEdit,
  type Edit,
  endsOf,
  filedEdits,
  fileEdit,
  isFiled,
  ownEdits,
  rivalEdits,
} from './edits';
export { Edge, Entry, LOADED, type Member, NEW, REMOVED, UNLOADED } from './entry';
export { forgottenMembers } from './forgotten';
export { Graph, type Host, type Touched } from './graph';
export { entryOf, ingest, writeRelationship } from './ingest';
export {
  beneath,
  compareEdits,
  EDITED,
  editsAt,
  isComplete,
  membersAt,
  otherEnd,
  SENT,
  SERVER,
  type Viewpoint,
  valueAt,
  wireValue,
} from './layers';
export { clear, create, evict, identify, isDiscarded, remove, touchExistence } from './lifecycle';
export { defineCells } from './list-cells';
export {
  dropRedundant,
  effectiveEdits,
  intendedValue,
  redundancyCheck,
  watchEdit,
} from './pruning';
export { defineRareFields, type HasRareFields } from './rare-fields';
export { isSameBase, isSameValue } from './same-value';
export { Slot, Table } from './table';
