import { refuse } from '@jsonapi-live/document';
import {
  Cell,
  dropCells,
  dropEdit,
  dropRedundant,
  EDITED,
  type Edit,
  type Entry,
  isDiscarded,
  isFiled,
  moveEdit,
  NEW,
  ownEdits,
  REMOVED,
  remove,
  SENT,
} from '@jsonapi-live/graph';
import type { Schema, TypeName, Unchecked } from '@jsonapi-live/schema';
import type { Core } from '../../kernel/core';
import { type DraftLayer, handleOf, requireHandle } from '../../kernel/handle';
import { isBusy } from '../../kernel/status';
import { Unwrapped } from '../../kernel/vue-mark';
import { addRecord } from '../../model/add';
import { clearFaults } from '../../model/faults';
import { checkableSlots, validate } from '../../model/validation';
import { checkWrites, editedSlots } from '../../saving/checks';
import { outboxOf } from '../../saving/outbox';
import { isBeingSaved, writesOf } from '../../saving/record-writes';
import { rootRequest } from '../../saving/save';
import { saveWrites } from '../../saving/save-all';
import { isMarked, isSendable, setLayer } from '../../saving/staging';
import type {
  AnyRecord,
  LiveRecord,
  NewRecordInput,
  RecordState,
  SaveAllOptions,
} from '../../types';
import { OwnedRecords } from './abandoned';

/** An edit that a draft's `save` took, with what it has in common with the rest of that save. */
export interface SavedEdit extends Edit {
  save?: object;
}

/** Private copies of records: a layer of edits that only they see, over the live store. */
export class Draft<in out S extends Schema = Unchecked> extends Unwrapped {
  readonly #core: Core;
  readonly #layer: DraftLayer;
  /** The entries that `edit` was given, as against those reached through a relationship. */
  readonly #opened = new Set<Entry>();
  readonly #owned: OwnedRecords;

  /** @internal */
  constructor(core: Core) {
    super();
    const { graph } = core;
    this.#core = core;
    this.#layer = {
      layer: ++graph.layers,
      handles: new Map(),
      edited: new Set(),
      added: new Set(),
      shape: new Cell(graph, () => this.#layer.edited.size + this.#owned.size),
      onEdit: (entry) => this.#owned.note(entry),
    };
    this.#owned = new OwnedRecords(this.#layer);
  }

  /** It has edits, new records or removals that are not saved. Reactive. */
  get isDirty(): boolean {
    const { added } = this.#layer;
    const abandoned = this.#owned.abandoned();
    return this.#some(($, entry) => {
      if (abandoned.has(entry) || ($.isRemoved && isDiscarded(entry))) return false;
      return $.isDirty || ($.isNew && !$.isSaving && !$.isQueued && added.has(entry));
    });
  }

  /** One of the records that it edited is being saved or removed. Reactive. */
  get isSaving(): boolean {
    return this.#some(($) => $.isSaving || $.isRemoving);
  }

  /** A field that it edited has since changed beneath it: see each copy's `$.conflicts`. Reactive. */
  get hasConflicts(): boolean {
    return this.#some(($) => Object.keys($.conflicts).length > 0);
  }

  /** The draft's copy of a record, the same object each time. Its relationships lead to copies. */
  edit<Original extends AnyRecord>(record: Original): Original {
    const { entry } = requireHandle(record, this.#core);
    if (entry.layer && entry.layer !== this.#layer.layer) {
      refuse('A new record of one draft cannot be edited in another. Commit or save it first.');
    }
    const copy = handleOf(entry, this.#layer);
    this.#opened.add(entry);
    outboxOf(this.#core)?.showRefused(copy);
    return copy.record as never;
  }

  /** A new record that only the draft has. */
  add<Type extends TypeName<S>>(
    type: Type,
    fields?: NoInfer<NewRecordInput<S, Type>>,
  ): LiveRecord<S, Type> {
    return addRecord(this.#core, type, fields as never, this.#layer) as never;
  }

  /** Checks the records that `save` would send, fills their `$.errors`, and says if all are valid. */
  validate(): boolean {
    const handles = this.#writes({})
      .filter((write) => !isMarked(write))
      .map(({ entry }) => handleOf(entry, this.#layer));
    return this.#core.graph.batch(
      () => !handles.flatMap((handle) => validate(handle, checkableSlots(handle))).length,
    );
  }

  /** Makes its edits the store's unsaved edits, in one transaction. Sends nothing. */
  commit(): void {
    this.#core.graph.write(() => {
      this.#dropUnwanted();
      for (const entry of this.#layer.added) if (entry.layer) setLayer(entry, undefined);
      for (const edit of this.#sent()) edit.home = EDITED;
      this.#layer.added.clear();
      this.#publish(this.#edits());
      this.#end();
    });
  }

  /** Sends its edits. If that fails it rejects, and what was not saved is still in the draft. */
  async save(options: SaveAllOptions = {}): Promise<void> {
    const writes = this.#writes(options);
    // One record that is invalid keeps them all from being sent.
    checkWrites(writes.filter(({ entry }) => !isBusy(entry)));
    for (const edit of this.#edits()) (edit as SavedEdit).save = writes;
    // No request can take out a member that the server does not have.
    const unsent = new Set(
      this.#edits().filter(({ kind, target }) => kind === 'unlink' && !isSendable(target)),
    );
    for (const outcome of await saveWrites(writes, options as never)) {
      if (!outcome.ok) throw outcome.error;
    }
    this.#core.graph.write(() => {
      this.#dropUnwanted();
      // Local and read-only fields are never sent either: they reach the store here.
      this.#publish(this.#edits().filter((edit) => !edit.slot.isWritable || unsent.has(edit)));
      dropRedundant(this.#edits().filter((edit: SavedEdit) => edit.save === writes));
      if (!this.#edits().length && !this.isDirty && !this.isSaving) this.#end();
    });
  }

  /** Drops its edits and new records. A request that has left goes on, and is dropped if it fails. */
  discard(): void {
    const { graph } = this.#core;
    const { layer } = this.#layer;
    const forget = (entry: Entry) =>
      graph.write(() => {
        if (entry.layer === layer) remove(entry, graph.now());
        // A removal leaves the attributes, for whoever holds the record.
        if (entry.state === REMOVED) for (const edit of ownEdits(entry, layer)) dropEdit(edit);
        clearFaults(entry, layer);
      });
    graph.write(() => {
      for (const edit of this.#sent()) edit.isImplied = true;
      for (const edit of this.#edits()) dropEdit(edit);
      for (const entry of this.#entries()) {
        forget(entry);
        if (isBusy(entry))
          Promise.all(writesOf(entry).map(({ turn }) => turn)).then(() => forget(entry));
      }
      this.#end();
    });
  }

  #publish(edits: Edit[]): void {
    const { graph } = this.#core;
    for (const edit of edits.sort((a, b) => a.stamp - b.stamp)) {
      if (isFiled(edit)) moveEdit(edit, EDITED, graph.now());
      clearFaults(edit.owner, EDITED, edit.slot);
    }
    dropRedundant(edits.filter(isFiled));
  }

  /** Leaves nothing of the draft in the store. It can still be used, and starts clean. */
  #end(): void {
    const { layer, handles, edited, shape } = this.#layer;
    for (const { entry, origin } of handles.values()) {
      clearFaults(entry, layer);
      for (const each of [entry, origin]) dropCells(each, layer);
    }
    for (const handle of edited) if (!isBusy(handle.entry)) edited.delete(handle);
    this.#owned.prune();
    shape?.invalidate();
  }

  #entries(): Entry[] {
    return [...new Set([...this.#layer.handles.values()].map((handle) => handle.entry))];
  }

  #edits(): Edit[] {
    return this.#entries().flatMap((entry) => ownEdits(entry, this.#layer.layer));
  }

  /** Its edits that are in a request, and would come back if that failed. */
  #sent(): Edit[] {
    const sent = this.#entries().flatMap((entry) => ownEdits(entry, SENT));
    return sent.filter((edit) => edit.home === this.#layer.layer);
  }

  /** Discards the abandoned records, and drops its edits to every record that was discarded. */
  #dropUnwanted(): void {
    for (const entry of this.#owned.abandoned()) remove(entry, this.#core.graph.now());
    for (const edit of this.#edits()) if (isDiscarded(edit.owner)) dropEdit(edit);
  }

  #writes(options: SaveAllOptions) {
    const { layer, added } = this.#layer;
    const abandoned = this.#owned.abandoned();
    const isUnsaved = (entry: Entry) => {
      if (abandoned.has(entry) || isDiscarded(entry)) return false;
      if (entry.state === NEW && (added.has(entry) || this.#opened.has(entry))) {
        if (!isSendable(entry)) return true;
      }
      // A save that is under way may fail, so this one waits for it and then sends what is left.
      if (isBeingSaved(entry, this.#layer)) return true;
      if (!this.#opened.has(entry) && !ownEdits(entry, layer).length) return false;
      return editedSlots({ entry, options: {}, draft: this.#layer }).length > 0;
    };
    return this.#entries()
      .filter(isUnsaved)
      .map((entry) => rootRequest(handleOf(entry, this.#layer), options as never));
  }

  /** Asks the copies that were edited, and follows the draft for those that will be. */
  #some(test: (state: RecordState, entry: Entry) => boolean): boolean {
    this.#layer.shape?.get();
    return [...this.#layer.edited].some(({ record, entry }) => test(record.$ as never, entry));
  }
}
