import { attempt, fail, mismatch, quote, type Result, succeed } from '@jsonapi-live/codec';
import { isObject, toId } from '@jsonapi-live/document';
import type { Slot } from '@jsonapi-live/graph';
import { within } from '../issues';
import type { Level } from './level';

/** A row's id, or an id that stands for a nested row. */
export function readId(given: unknown): Result<string> {
  // Database drivers give 64-bit keys in this form.
  if (typeof given === 'bigint') return succeed(`${given}`);
  const id = attempt(() => succeed(toId(given)));
  return id.ok ? id : mismatch('an id: text, or a number that is exact', given);
}

/** The type of a nested row or id: as the options say, else the schema, the row, or earlier data. */
export function typeUnder(slot: Slot, level: Level, item: unknown): Result<string> {
  const { type: option } = level.options;
  const declared = slot.relationship?.types ?? [];
  const own = isObject(item) && typeof item.type === 'string' ? item.type : undefined;
  const seen = declared.length || slot.isPolymorphic ? undefined : slot.target?.type;
  const result = attempt(() => {
    if (typeof option === 'function') return succeed(option(item));
    return succeed(option ?? (declared.length === 1 ? declared[0] : (own ?? seen)));
  });
  if (!result.ok) return result;
  const type = result.value;
  if (!type || typeof type !== 'string') {
    return fail(`has no type. Give it one, or set related.${slot.name}.type`);
  }
  if (!declared.length || declared.includes(type)) return succeed(type);
  return within(option ? [] : ['type'], mismatch(declared.map(quote).join(' or '), type));
}
