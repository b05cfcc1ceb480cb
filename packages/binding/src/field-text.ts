import { isEqual, refuse } from '@jsonapi-live/document';
import type { Slot } from '@jsonapi-live/graph';
import type { RecordMember } from '@jsonapi-live/schema';
import type { Field, UntypedRecord } from '@jsonapi-live/store';
import { detach, findHandle, requireHandle } from '@jsonapi-live/store';
import { findField } from './live';

/** The names of a record's fields that can be assigned. */
export type FieldName<Item> = Item extends { $: { set(name: infer Name, value: never): void } }
  ? Name & string
  : never;

/** What a record's field reads as: `undefined` too, if the record may be missing. */
export type FieldValueOf<Item, Name> = Item extends object
  ? Name extends RecordMember
    ? unknown
    : Item[Name & keyof Item]
  : undefined;

/** The options of `useField`: how a value and an input's text turn into each other. */
export interface FieldOptions<Value> {
  parse?(text: string): Value;
  format?(value: NonNullable<Value>): string;
}

/** What was typed last, and the value that it gave the field. */
interface Typed {
  text: string;
  value: unknown;
  isNumber: boolean;
}

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/**
 * The text of a field's input. "1." and "1.0" are both 1, so the text cannot be made from the
 * value: it stays as typed for as long as the field has the value that it gave.
 */
export class FieldText {
  readonly field: Field | undefined;
  /** The field's name, for its input. */
  readonly name: string;
  #typed: Typed | undefined;

  /** Takes a record and a name, or a field alone. */
  constructor(source: unknown, name?: string) {
    if (source != null && name !== undefined) {
      this.field = (requireHandle(source).record as UntypedRecord).$.field(name);
    } else if (findField(source)) this.field = source as Field;
    else if (source != null) refuse('useField() takes a record and a name, or a field.');
    this.name = name ?? findField(source)?.slot.name ?? '';
  }

  textOf(value: unknown, { format }: FieldOptions<unknown> = {}): string {
    const typed = this.#typed;
    if (typed && isEqual(typed.value, comparable(value))) return typed.text;
    if (value == null) return '';
    if (format) return format(value);
    if (value instanceof Date) return value.toJSON() ?? '';
    return findHandle(value) ? ((value as UntypedRecord).id ?? '') : String(value);
  }

  assign(value: unknown): void {
    if (this.field) this.field.value = value;
  }

  /** `isNumber` is the input's own word, for a field that no schema describes. */
  type(text: string, { parse }: FieldOptions<unknown> = {}, isNumber = false): void {
    const { field } = this;
    if (!field) return;
    const { attribute, isRelationship } = (findField(field) as { slot: Slot }).slot;
    const wantsNumber = attribute
      ? ['number', 'integer'].includes(attribute.shape.kind)
      : isNumber || typeof field.value === 'number' || !!this.#typed?.isNumber;
    const bare = String(text).trim();
    // Text that is no number is assigned as it is, for validation to report.
    if (parse) field.value = parse(String(text));
    else if (wantsNumber && NUMBER.test(bare)) field.value = Number(bare);
    else if (!bare && (isRelationship || (wantsNumber && !attribute))) field.value = null;
    else field.value = text;
    this.#typed = { text, value: comparable(field.value), isNumber: wantsNumber };
  }
}

function comparable(value: unknown): unknown {
  return findHandle(value) ?? detach(value);
}
