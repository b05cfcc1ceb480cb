import {
  type DraftOf,
  DraftSession,
  type DraftSubject,
  draftIdentity,
} from '@jsonapi-live/binding';
import type { Schema, TypeName } from '@jsonapi-live/schema';
import type { AnyRecord, Collection, LiveRecord, NewRecordInput } from '@jsonapi-live/store';
import { useHeld } from './use-held';
import { useRecord } from './use-record';

/** A draft that lasts as long as the component shows this record, and the record's copy in it. */
export function useDraft<Item extends AnyRecord | null | undefined>(record: Item): DraftOf<Item>;
/** A draft with a new record in it, which the rest of the app sees only once it is saved. */
export function useDraft<S extends Schema, Type extends TypeName<S>>(
  store: Collection<S>,
  type: Type,
  fields?: NoInfer<NewRecordInput<S, Type>>,
): DraftOf<LiveRecord<S, Type>>;
export function useDraft(...subject: DraftSubject): unknown {
  const session = useHeld<DraftSession>(
    draftIdentity(subject),
    () => new DraftSession(subject),
    (held) => held.isSpent,
  );
  const { result, isSpent } = useRecord(session);
  // Read so that discarding a new record renders the form again, with another.
  void isSpent;
  return result;
}
