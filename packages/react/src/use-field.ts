import {
  type FieldName,
  type FieldOptions,
  FieldText,
  type FieldValueOf,
} from '@jsonapi-live/binding';
import type { FieldError } from '@jsonapi-live/document';
import type { AnyRecord, Field } from '@jsonapi-live/store';
import { useReducer } from 'react';
import { sourceOf } from './proxy';
import { useHeld } from './use-held';
import { useRecord } from './use-record';

/** One field of a record, as a form needs it. */
export interface FieldResult<Value> {
  readonly value: Value;
  /** The value as an input shows it: what the user typed, for as long as that is the value. */
  readonly text: string;
  readonly errors: readonly FieldError[];
  readonly isDirty: boolean;
  /** Props to spread on an `input`, a `textarea` or a `select`. Leaving it validates the field. */
  readonly input: {
    readonly name: string;
    readonly value: string;
    readonly 'aria-invalid': boolean;
    onChange(event: { target: { value: string; type?: string } }): void;
    onBlur(): void;
  };
  setValue(value: Value): void;
  /** Sets the value from text, as the field's kind reads it. */
  setText(text: string): void;
  /** Checks the field's rules, fills `errors`, and says whether it is valid. */
  validate(): boolean;
}

/** Binds an input to one field of a record, or of a draft's copy. */
export function useField<Item extends AnyRecord | null | undefined, Name extends FieldName<Item>>(
  record: Item,
  name: Name,
  options?: FieldOptions<FieldValueOf<Item, Name>>,
): FieldResult<FieldValueOf<Item, Name>>;
/** Binds an input to a field, such as one from `createField`. */
export function useField<Value>(
  field: Field<Value>,
  options?: FieldOptions<NoInfer<Value>>,
): FieldResult<Value>;
export function useField(given: unknown, second?: unknown, third?: unknown): FieldResult<unknown> {
  const name = typeof second === 'string' ? second : undefined;
  const options = (name === undefined ? second : third) as FieldOptions<unknown> | undefined;
  const source = sourceOf(given);
  const text = useHeld([source, name], () => new FieldText(source, name));
  const field = useRecord(text.field);
  // "1" to "1." changes the text and nothing in the store.
  const [, rerender] = useReducer((count: number) => count + 1, 0);
  const { value, errors = [], isDirty = false } = field ?? {};
  const shown = text.textOf(value, options);
  const validate = () => text.field?.validate() ?? true;
  const type = (typed: string, isNumber?: boolean) => {
    text.type(typed, options, isNumber);
    rerender();
  };
  return {
    value,
    text: shown,
    errors,
    isDirty,
    input: {
      name: text.name,
      value: shown,
      'aria-invalid': errors.length > 0,
      onChange: ({ target }) => type(target.value, /^(number|range)$/.test(target.type ?? '')),
      onBlur: () => void validate(),
    },
    setValue: (next) => text.assign(next),
    setText: (typed) => type(typed),
    validate,
  };
}
