import type { Entry, Slot } from '@jsonapi-live/graph';
import type { Core } from '../kernel/core';
import { featureState } from '../kernel/feature-state';
import type { Handle } from '../kernel/handle';
import type { Write } from './write';

/** Durability for writes. It decides when and in which tab one is sent, and nothing else. */
export interface Outbox {
  /** Takes over writes that have their edits: it sends them, or keeps them for later. */
  take(writes: Write[]): Promise<void>;
  /** Hears that a write has changed. */
  note(write: Write): void;
  /** Rejects if a write that is being sent has passed to another tab. Gives nothing if it cannot have. */
  confirm?(write: Write): Promise<void> | undefined;
  /** Sends the queued writes of a record now, and rejects if any is left. */
  sendFor(entry: Entry): Promise<void>;
  /** The fields of a record's refused writes, whose edits are back in this store. */
  refusedSlots(entry: Entry): Slot[];
  /** Shows a record's refused writes in a draft's copy of it. */
  showRefused(copy: Handle): void;
  /** Takes over the refused writes of other tabs that a write corrects, if there are any. */
  claim(write: Write): Promise<void> | undefined;
}

const holderOf = /* @__PURE__ */ featureState('outbox', (_: Core): { outbox?: Outbox } => ({}));

/** A store's outbox, while it is persisted. */
export function outboxOf(core: Core): Outbox | undefined {
  return holderOf(core).outbox;
}

export function setOutbox(core: Core, outbox: Outbox | undefined): void {
  holderOf(core).outbox = outbox;
}
