import { refuse } from '@jsonapi-live/document';
import type { Unchecked } from '@jsonapi-live/schema';
import type { Collection, RecordState, UntypedRecord } from '@jsonapi-live/store';
import { Draft, findHandle, INTERNALS } from '@jsonapi-live/store';
import { when } from 'mobx';

/** What a form edits: a record, or a new one of a store's type. */
export type DraftSubject = [source: unknown, type?: string, fields?: object];

type SchemaOf<Item> = Item extends { $: RecordState<Unchecked, infer S> } ? S : Unchecked;

/** What `useDraft` gives. Both are `undefined` while there is no record. */
export interface DraftOf<Item> {
  readonly draft: Item extends object ? Draft<SchemaOf<Item>> : undefined;
  /** The record as the draft has it: the one to show and to edit. */
  readonly copy: Item extends object ? Item : undefined;
}

/** Equal for two subjects that one draft can serve. A new record's fields only start it off. */
export function draftIdentity([source, type]: DraftSubject): unknown {
  return [findHandle(source)?.origin ?? (source as Collection | undefined)?.[INTERNALS], type];
}

/** A component's draft, and the copy in it that the component edits. */
export class DraftSession {
  readonly result: DraftOf<UntypedRecord | undefined>;
  /** Set if the record is a new one: whether the store was reset since it was added. */
  readonly #wasReset: (() => boolean) | undefined;

  constructor([source, type, fields]: DraftSubject) {
    const handle = findHandle(source);
    const core = handle?.core ?? (source as Collection | undefined)?.[INTERNALS];
    if (source != null && !handle && !(core && type)) {
      refuse('useDraft() takes a record, or a store and the type of a new record.');
    }
    const draft = core && new Draft(core);
    const copy = handle
      ? draft?.edit(source as UntypedRecord)
      : draft?.add(type as string, fields as never);
    this.result = { draft, copy: copy as never };
    const session = core?.session;
    if (!handle) this.#wasReset = () => core?.session !== session;
  }

  /** Whether a discard or a reset took its new record, so that the form needs another. Reactive. */
  get isSpent(): boolean {
    const state = this.result.copy?.$;
    return !!this.#wasReset && !!state?.isRemoved && (!state.lastResponse || this.#wasReset());
  }

  /** Discards the draft, once a save that the user began has ended. */
  release(): void {
    const { draft } = this.result;
    if (!draft) return;
    when(
      () => !draft.isSaving,
      () => draft.discard(),
    );
  }
}
