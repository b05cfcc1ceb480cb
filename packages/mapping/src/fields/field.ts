import { succeed } from '@jsonapi-live/codec';
import { refuse, refuseNullOptions } from '@jsonapi-live/document';
import { dropEdit, ingest, ownEdits } from '@jsonapi-live/graph';
import {
  type AnyAttribute,
  type AttributeModel,
  type InputOf,
  resource,
  toAttributeModel,
  type ValueOf,
} from '@jsonapi-live/schema';
import {
  clearFaults,
  createLoneEntry,
  type Field,
  findHandle,
  handleOf,
  loadStatus,
  RecordField,
  validate,
} from '@jsonapi-live/store';
import { copyOf } from '../copy';

/** A field that belongs to no record. Its base value stands where a record's has the server's. */
export interface StandaloneField<Value, Input = Value> extends Field<Value> {
  /**
   * Takes its base value from a promise: `state` is `loading`, then `set` or `error`. An edit stays
   * on top, and the last load or reset to start wins. Resolves to the field's value.
   */
  load(source: PromiseLike<Input> | (() => PromiseLike<Input> | Input)): Promise<Value>;
  /** Makes this the base value, and drops the edit, the errors and any load in progress. */
  reset(value: Input | undefined): void;
  /** Drops the edit and the errors. */
  rollback(): void;
}

/** A field with the behaviour of a record's, for any class or form. `name` appears in its errors. */
export function createField<Definition extends AnyAttribute>(
  attribute: Definition,
  options: { value?: NoInfer<InputOf<Definition>>; name?: string } = {},
): StandaloneField<ValueOf<Definition>, InputOf<Definition>> {
  refuseNullOptions(options, 'createField');
  const model = toAttributeModel(attribute, options.name ?? 'value', {}, 'createField()');
  const field = new LoneField(attribute, model);
  const value = options.value === undefined ? model.initial() : options.value;
  if (value !== undefined) field.reset(value);
  return field as never;
}

const IDENTIFIER = { type: 'fields', id: '' };

/** The only field of a record that is in no store. */
export class LoneField extends RecordField {
  /** The load that may still settle it. */
  #load: object | undefined;

  constructor(attribute: AnyAttribute, model: AttributeModel) {
    const { type } = IDENTIFIER;
    const entry = createLoneEntry(resource(type, { [model.name]: attribute }), type);
    const slot = entry.table.slot(model.name);
    // There is no wire, so the server layer holds values as they are, each in a list of one:
    // a bare `undefined` would mean "unchanged".
    slot.attribute = { ...model, decode: (held) => succeed((held as unknown[])[0]) };
    super(handleOf(entry), slot);
    this.#receive({});
  }

  /** Not `instanceof`: the field may come from the package's other build, ESM or CJS. */
  static isField(value: unknown): value is RecordField {
    return !!findHandle((value as LoneField | undefined)?.handle?.record);
  }

  /** The record behind any field, a record's own too, and the attribute as it was declared. */
  static ownerOf(field: RecordField): { record: unknown; attribute?: AttributeModel } {
    const { handle, slot } = field as LoneField;
    const model = handle.entry.table.model.fields.get(slot.name);
    return { record: handle.record, ...(model?.kind === 'attribute' && { attribute: model }) };
  }

  /** A record skips a field that was never loaded. Here a missing value is simply missing. */
  override validate(): boolean {
    return !validate(this.handle, [this.slot], false).length;
  }

  async load(source: unknown): Promise<unknown> {
    if (typeof source !== 'function' && typeof Object(source).then !== 'function') {
      refuse('load() takes a promise, or a function that returns one.');
    }
    const load = {};
    this.#track(load);
    try {
      const value: unknown = await (typeof source === 'function' ? source() : source);
      if (this.#load === load) this.#settle(value);
    } catch (error) {
      if (this.#load === load) this.#track(undefined, error || new Error('The load failed.'));
      throw error;
    }
    return this.value;
  }

  reset(value: unknown): void {
    this.handle.core.graph.batch(() => {
      this.#settle(value);
      this.rollback();
    });
  }

  rollback(): void {
    const { entry, layer, core } = this.handle;
    core.graph.write(() => {
      for (const edit of ownEdits(entry, layer)) dropEdit(edit);
      clearFaults(entry, layer);
    });
  }

  #settle(value: unknown): void {
    const held = [this.slot.attribute?.cast(copyOf(value))];
    this.handle.core.graph.batch(() => {
      this.#receive({ [this.slot.key]: held });
      this.#track(undefined);
    });
  }

  #receive(attributes: Record<string, unknown>): void {
    const { entry, core } = this.handle;
    core.graph.write(
      () => ingest(entry, { ...IDENTIFIER, attributes }, core.graph.now()),
      'server',
    );
  }

  #track(load: object | undefined, error?: unknown): void {
    this.#load = load;
    loadStatus.change(this.handle.entry, ({ loads }) =>
      loads.set(this.slot, { active: +!!load, error }),
    );
  }
}
