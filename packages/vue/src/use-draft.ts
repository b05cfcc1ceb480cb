import {
  type DraftOf,
  DraftSession,
  type DraftSubject,
  draftIdentity,
} from '@jsonapi-live/binding';
import type { Schema, TypeName } from '@jsonapi-live/schema';
import type { AnyRecord, Collection, LiveRecord, NewRecordInput } from '@jsonapi-live/store';
import { computed, type MaybeRefOrGetter, ref, toValue, watch } from 'vue';
import { type Refs, refsOf, useHeld } from './held';
import { useSource } from './source';

/** A draft that lasts as long as the scope has this record, and the record's copy in it. */
export function useDraft<Item extends AnyRecord | null | undefined>(
  record: MaybeRefOrGetter<Item>,
): Refs<DraftOf<Item>>;
/** A draft with a new record in it, which the rest of the app sees only once it is saved. */
export function useDraft<S extends Schema, Type extends TypeName<S>>(
  store: MaybeRefOrGetter<Collection<S>>,
  type: MaybeRefOrGetter<Type>,
  fields?: MaybeRefOrGetter<NoInfer<NewRecordInput<S, Type>>>,
): Refs<DraftOf<LiveRecord<S, Type>>>;
export function useDraft(
  given: unknown,
  type?: MaybeRefOrGetter<string>,
  fields?: MaybeRefOrGetter<object>,
): unknown {
  const source = useSource(given);
  const subject = computed((): DraftSubject => [source.value, toValue(type), toValue(fields)]);
  const restarts = ref(0);
  const session = useHeld(
    () => [draftIdentity(subject.value), restarts.value],
    () => new DraftSession(subject.value),
    (held) => () => held.release(),
  );
  watch(
    // The session, not a flag: early releases of Vue 3.5 miss the `false` between two discards.
    () => session.value.isSpent && session.value,
    (spent) => spent && restarts.value++,
    { flush: 'sync' },
  );
  return refsOf(() => session.value.result);
}
