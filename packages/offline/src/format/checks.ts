import { isObject } from '@jsonapi-live/document';
import {
  type Core,
  checkServerData,
  isStamped,
  type StoredEdits,
  type StoredId,
  type StoredRecord,
  type StoredResult,
  type StoredWrite,
} from '@jsonapi-live/store';
import type { Head } from './format';

// A row is checked before anything is made of it, so that a damaged one harms no other.

/** It may throw in place of saying no. */
export type Check<T> = (value: unknown) => value is T;

/** The value in a row, unless it is missing or damaged. */
export function parse<T>(text: string | undefined, check: Check<T>): T | undefined {
  if (text === undefined) return;
  try {
    const value: unknown = JSON.parse(text);
    return check(value) ? value : undefined;
  } catch {
    return;
  }
}

export function isStamp(value: unknown): value is number {
  return isStamped({ stamp: value });
}

export function isHead(value: unknown): value is Head {
  return isObject(value) && isStamp(value.version) && isText(value.epoch);
}

export function isRecordOf(core: Core): Check<StoredRecord> {
  return (value): value is StoredRecord => {
    checkServerData(core, { rows: [value], results: [] });
    return isList((value as StoredRecord).order, isStamp);
  };
}

export function isResultOf(core: Core): Check<StoredResult> {
  return (value): value is StoredResult => {
    checkServerData(core, { rows: [], results: [value] });
    return true;
  };
}

export function isId(value: unknown): value is StoredId {
  return isObject(value) && isText(value.type) && isText(value.id ?? '') && isStamp(value.stamp);
}

export function isEdits(value: unknown): value is StoredEdits {
  return (
    isObject(value) &&
    isText(value.tab) &&
    isStamp(value.stamp) &&
    isReference(value.record) &&
    isList(value.edits, isEdit) &&
    isList(value.errors ?? [], isObject)
  );
}

export function isWrite(value: unknown): value is StoredWrite {
  if (!isObject(value)) return false;
  const { kind, state, options } = value;
  return (
    isEdits(value) &&
    /^(create|update|remove)$/.test(`${kind}`) &&
    /^(direct|waiting|sending|unconfirmed|refused|returned)$/.test(`${state}`) &&
    isObject(options) &&
    isList(options.under ?? [], isReference)
  );
}

function isEdit(value: unknown): boolean {
  if (!isObject(value) || !isText(value.field) || !isStamp(value.stamp)) return false;
  const holds = (side: unknown) =>
    isObject(side) &&
    (value.kind === 'set' ? isObject(side.value) : isList(side.members, isReference));
  if (value.kind === 'delete') return true;
  return (
    /^(set|point|add|remove|order)$/.test(`${value.kind}`) &&
    [value, value.base ?? value].every(holds)
  );
}

function isReference(value: unknown): boolean {
  return isObject(value) && isText(value.type) && isText(value.lid ?? value.id);
}

function isText(value: unknown): value is string {
  return typeof value === 'string';
}

function isList(value: unknown, check: (item: unknown) => boolean): boolean {
  return Array.isArray(value) && value.every((item) => check(item));
}
