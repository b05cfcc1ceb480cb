import { isEqual, refuse, refuseNullOptions } from '@jsonapi-live/document';
import { reaction, untracked } from 'mobx';
import { copyOf } from '../copy';

/** A standalone field, or a record's field or relationship. */
interface Bindable<Value> {
  value: Value;
  validate(): boolean;
}

/** Gives the target the source's value now, and after each change. Returns a disposer. */
export function bind<Value>(
  source: Bindable<NoInfer<Value>>,
  target: Bindable<Value>,
  options?: { twoWay?: false },
): () => void;
/** The same both ways, between fields of one type. The source wins if both change at once. */
export function bind<Value, Other extends Value>(
  source: Bindable<Value>,
  target: Bindable<Other> & ([Value] extends [Other] ? unknown : never),
  options: { twoWay: boolean },
): () => void;
export function bind(
  source: Bindable<unknown>,
  target: Bindable<unknown>,
  options: { twoWay?: boolean } = {},
): () => void {
  refuseNullOptions(options, 'bind');
  const { twoWay = false } = options;
  if (![source, target].every((field) => 'value' in Object(field))) {
    refuse('bind() takes two fields, from createField() or record.$.field(name).');
  }
  const valuesNow = () => [copyOf(source.value), twoWay && copyOf(target.value)];
  // Taken after each write, so that a value which the other side casts is never sent back.
  let seen = untracked(() => {
    carry(source, target);
    return valuesNow();
  });
  return reaction(
    valuesNow,
    (values) => {
      try {
        if (!isEqual(values[0], seen[0])) carry(source, target);
        else if (!isEqual(values[1], seen[1])) carry(target, source);
      } finally {
        // A value that was refused is not carried again, over the other side's next edit.
        seen = valuesNow();
      }
    },
    // Inside a transaction the first run is put off, and either may have changed by then.
    { fireImmediately: true },
  );
}

function carry(from: Bindable<unknown>, to: Bindable<unknown>): void {
  if (!isEqual(from.value, to.value)) to.value = from.value;
}
