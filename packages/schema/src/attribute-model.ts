import { fail, type Issue, succeed } from '@jsonapi-live/codec';
import { deepCopy } from '@jsonapi-live/document';
import type { AnyAttribute } from './attribute';
import { broken } from './broken';
import type { AttributeModel } from './model';
import { checkRules } from './rules';
import type { Spelling } from './spelling';

const REQUIRED: readonly Issue[] = [{ path: [], message: 'is required' }];

/** Builds the model of one attribute: its kind, with the modifiers around it. */
export function toAttributeModel(
  attribute: AnyAttribute,
  name: string,
  spelling: Spelling = {},
  where = name,
  isNested = false,
): AttributeModel {
  const spec = attribute?.['~attribute'];
  if (!spec) broken(where, 'it is not an attribute. Write attr.string(), attr(codec) or the like.');
  const kind = spec.kind(spelling, where);
  const { rules, nullable = false, optional = false, readOnly = false, local = false } = spec;
  const { writeOnly = false } = spec;
  if (writeOnly && (readOnly || local)) {
    broken(where, 'it is never sent (read-only, local or a one-way codec), so not writeOnly().');
  }
  if (writeOnly && isNested) broken(where, 'put writeOnly() on the whole attribute.');
  const mayBeEmpty = nullable || optional;
  const empty = nullable ? null : undefined;
  // An emptied form input gives "", whatever its kind.
  const isBlank = (value: unknown) => value === '' && mayBeEmpty && kind.refusesBlank;
  const cast = (value: unknown) => {
    if (isBlank(value)) return empty;
    return value == null ? value : kind.cast(value);
  };

  /** Whether the modifiers answer for `null` or `undefined`, with no word from the kind. */
  const isExcused = (value: unknown) =>
    value === null ? mayBeEmpty : value === undefined && (optional || readOnly || local);
  const isRefused = (value: unknown) =>
    value === null ? !kind.acceptsNull : value === undefined && !kind.acceptsMissing;

  const writeWith = (write: AttributeModel['encode']) => (value: unknown) => {
    if (value === undefined || (value === null && (mayBeEmpty || !kind.acceptsNull))) {
      return succeed(value);
    }
    return isBlank(value) ? succeed(empty) : write(value);
  };

  return {
    kind: 'attribute',
    name,
    shape: kind.shape,
    nullable: nullable || !!kind.acceptsNull,
    optional: optional || !!kind.acceptsMissing,
    readOnly,
    writeOnly,
    local,
    cast,
    encode: writeWith(kind.encode),
    present: writeWith(kind.present ?? kind.encode),
    namePath: kind.namePath ?? ((keys) => [...keys]),
    decode(wire) {
      if (wire != null) return isBlank(wire) ? succeed(empty) : kind.decode(wire);
      if (wire === null && kind.acceptsNull && !nullable) return kind.decode(wire);
      if (isExcused(wire)) return succeed(wire === null ? empty : wire);
      if (!isRefused(wire)) return kind.decode(wire);
      return fail(wire === null ? 'must not be null' : 'is required');
    },
    check(assigned) {
      const value = cast(assigned);
      if (!isExcused(value)) {
        const issues = isRefused(value) ? REQUIRED : kind.check(value);
        if (issues.length) return issues;
      }
      return checkRules(rules, value);
    },
    initial: () =>
      cast(typeof spec.default === 'function' ? spec.default() : copy(spec.default, where)),
  };
}

/** A default that no two records share. Other class instances are replaced, never changed. */
function copy(value: unknown, where: string): unknown {
  try {
    return deepCopy(value, (part) => (part instanceof Date ? new Date(part) : undefined));
  } catch {
    return broken(where, 'its default refers to itself, or is nested too deeply.');
  }
}
