import { refuse } from '@jsonapi-live/document';
import {
  Cell,
  dropCells,
  dropEdit,
  dropRedundant,
  EDITED,
  type Entry,
  effectiveEdits,
  isFiled,
  moveEdit,
  NEW,
  ownEdits,
  REMOVED,
  remove,
} from '@jsonapi-live/graph';
import { type Core, coreOf } from './core';
import type { AnyRecord, SaveAllOptions } from './options';
import { addRecord } from './records/add';
import { clearFaults } from './records/faults';
import { type DraftLayer, type Handle, handleOf, recordOf, requireHandle } from './records/handle';
import { conflictsOf } from './records/snapshot';
import { statusOf } from './records/status';
import { checkableSlots, validate } from './records/validation';
import { rootWrite } from './saving/save';
import { saveWrites } from './saving/save-all';
import { setLayer } from './saving/staging';
import { checkWrite } from './saving/write';

/** Private copies of records: a layer of edits that only they see, over the live store. */
export class Draft {
  readonly #core: Core;
  readonly #layer: DraftLayer;

  constructor(core: Core) {
    const { graph } = core;
    const shape = new Cell(graph, () => this.#layer.edited.size);
    this.#core = core;
    this.#layer = {
      layer: ++graph.layers,
      handles: new Map(),
      edited: new Set(),
      added: new Set(),
      shape,
    };
  }

  get __v_skip(): boolean {
    return true;
  }

  get isDirty(): boolean {
    return this.#some(({ entry, record }) => {
      const { isDirty, isNew } = record.$ as { isDirty: boolean; isNew: boolean };
      return isDirty || (isNew && this.#layer.added.has(entry));
    });
  }

  get isSaving(): boolean {
    return this.#some(({ record }) => (record.$ as { isSaving: boolean }).isSaving);
  }

  get hasConflicts(): boolean {
    return this.#some((handle) => Object.keys(handle.readWide(conflictsOf)).length > 0);
  }

  edit(record: unknown): AnyRecord {
    const { entry } = requireHandle(record, this.#core);
    if (entry.layer && entry.layer !== this.#layer.layer) {
      refuse('A new record of one draft cannot be edited in another.');
    }
    return recordOf(entry, this.#layer);
  }

  add(type: string, fields?: AnyRecord): AnyRecord {
    return addRecord(this.#core, type, fields, this.#layer);
  }

  validate(): boolean {
    const handles = this.#unsaved().map((entry) => handleOf(entry, this.#layer));
    return !handles.flatMap((handle) => validate(handle, checkableSlots(handle))).length;
  }

  commit(): void {
    const { graph } = this.#core;
    const { layer } = this.#layer;
    graph.write(() => {
      const entries = this.#entries();
      const edits = entries.flatMap((entry) => ownEdits(entry, layer));
      for (const entry of entries) if (entry.layer) setLayer(entry, undefined);
      for (const edit of edits.sort((a, b) => a.stamp - b.stamp)) {
        if (isFiled(edit)) moveEdit(edit, EDITED, graph.now());
        clearFaults(edit.owner, EDITED, edit.slot);
      }
      dropRedundant(edits.filter(isFiled));
      this.#layer.added.clear();
      this.#end();
    });
  }

  async save(options: SaveAllOptions = {}): Promise<void> {
    const { graph } = this.#core;
    const writes = this.#unsaved().map((entry) => rootWrite(handleOf(entry, this.#layer), options));
    // Every record shows its errors, and one that is invalid keeps them all from being sent.
    const faults = writes.flatMap((write) => {
      try {
        if (!statusOf(write.entry)?.queue) checkWrite(write);
        return [];
      } catch (error) {
        return [error];
      }
    });
    if (faults.length) throw faults[0];
    for (const outcome of await saveWrites(this.#core, writes, options)) {
      if (!outcome.ok) throw outcome.error;
    }
    // Local and read-only fields are never sent: they reach the store here.
    graph.write(() => {
      const edits = this.#entries().flatMap((entry) => ownEdits(entry, this.#layer.layer));
      for (const edit of edits) if (!edit.slot.isWritable) moveEdit(edit, EDITED, graph.now());
    });
  }

  discard(): void {
    const { graph } = this.#core;
    graph.write(() => {
      for (const entry of this.#entries()) {
        for (const edit of ownEdits(entry, this.#layer.layer)) dropEdit(edit);
        if (entry.layer) remove(entry, graph.now());
      }
      this.#end();
    });
  }

  /** Leaves nothing of the draft in the store. It can still be used, and starts clean. */
  #end(): void {
    const { layer } = this.#layer;
    for (const entry of this.#entries()) {
      clearFaults(entry, layer);
      dropCells(entry, layer);
    }
  }

  #entries(): Entry[] {
    return [...new Set([...this.#layer.handles.values()].map((handle) => handle.entry))];
  }

  #unsaved(): Entry[] {
    const { layer, added } = this.#layer;
    return this.#entries().filter((entry) => {
      if (entry.state === REMOVED)
        return effectiveEdits(entry, layer).length > 0 && !added.has(entry);
      const isUnsent = entry.state === NEW && !statusOf(entry)?.isQueued;
      return isUnsent && added.has(entry) ? true : effectiveEdits(entry, layer).length > 0;
    });
  }

  /** Asks the copies that were edited, and follows the draft for those that will be. */
  #some(test: (handle: Handle) => boolean): boolean {
    this.#layer.shape?.get();
    return [...this.#layer.edited].some(test);
  }
}

export function createDraft(store: object): Draft {
  return new Draft(coreOf(store));
}
