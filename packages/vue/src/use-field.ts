import {
  type FieldName,
  type FieldOptions,
  FieldText,
  type FieldValueOf,
} from '@jsonapi-live/binding';
import type { FieldError } from '@jsonapi-live/document';
import type { AnyRecord, Field } from '@jsonapi-live/store';
import {
  type ComputedRef,
  computed,
  isRef,
  type MaybeRefOrGetter,
  ref,
  toValue,
  type WritableComputedRef,
} from 'vue';
import { useHeld } from './held';
import { useSource } from './source';

/** One field of a record, as a form needs it. */
export interface FieldResult<Value> {
  readonly value: WritableComputedRef<Value>;
  /** For `v-model` on an input: what the user typed, for as long as that is the value. */
  readonly text: WritableComputedRef<string>;
  readonly errors: ComputedRef<readonly FieldError[]>;
  readonly isDirty: ComputedRef<boolean>;
  /** Checks the field's rules, fills `errors`, and says whether it is valid. */
  validate(): boolean;
}

/** Binds an input to one field of a record, or of a draft's copy. */
export function useField<Item extends AnyRecord | null | undefined, Name extends FieldName<Item>>(
  record: MaybeRefOrGetter<Item>,
  name: MaybeRefOrGetter<Name>,
  options?: FieldOptions<FieldValueOf<Item, Name>>,
): FieldResult<FieldValueOf<Item, Name>>;
/** Binds an input to a field, such as one from `createField`, and makes it reactive in Vue. */
export function useField<Value>(
  field: MaybeRefOrGetter<Field<Value>>,
  options?: FieldOptions<NoInfer<Value>>,
): FieldResult<Value>;
export function useField(given: unknown, second?: unknown, third?: unknown): FieldResult<unknown> {
  const isNamed = typeof second !== 'object' || isRef(second);
  const name = (isNamed ? second : undefined) as MaybeRefOrGetter<string | undefined>;
  const options = (isNamed ? third : second) as FieldOptions<unknown> | undefined;
  const source = useSource(given);
  const held = useHeld(
    () => [source.value, toValue(name)],
    () => new FieldText(source.value, toValue(name)),
  );
  // "1" to "1." changes the text and nothing in the store.
  const keystrokes = ref(0);
  return {
    value: computed({
      get: () => held.value.field?.value,
      set: (value) => held.value.assign(value),
    }),
    text: computed({
      get() {
        void keystrokes.value;
        return held.value.textOf(held.value.field?.value, options);
      },
      set(text) {
        // On a number input, v-model gives a number, and rewrites the input unless it gets it back.
        held.value.type(text, options, typeof text === 'number');
        keystrokes.value++;
      },
    }),
    errors: computed(() => held.value.field?.errors ?? []),
    isDirty: computed(() => !!held.value.field?.isDirty),
    validate: () => held.value.field?.validate() ?? true,
  };
}
