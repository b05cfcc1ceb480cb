import { getOwn, isObject, refuse } from '@jsonapi-live/document';
import type { Slot, Table } from '@jsonapi-live/graph';
import { isSecretField, withoutSecrets } from '@jsonapi-live/http';
import type { Row, StoragePolicy } from '@jsonapi-live/store';

/** By type: some fields, or `true` for all of it. */
export type FieldsByType = Readonly<Record<string, true | readonly string[] | undefined>>;

/** Decides what may be stored. */
export class Privacy implements StoragePolicy {
  readonly #omit: FieldsByType;
  readonly #keep: FieldsByType;
  readonly #verdicts = new WeakMap<Slot, boolean>();

  constructor(omit: FieldsByType = {}, keep: FieldsByType = {}) {
    const isValid = (fields: unknown) => !fields || fields === true || Array.isArray(fields);
    if (![omit, keep].every((each) => isObject(each) && Object.values(each).every(isValid))) {
      refuse('omit and keep take, for each type, a list of fields or true.');
    }
    this.#omit = omit;
    this.#keep = keep;
  }

  allowsType(type: string): boolean {
    return getOwn(this.#omit, type) !== true;
  }

  allowsField({ type }: Table, slot: Slot): boolean {
    let isAllowed = this.#verdicts.get(slot);
    if (isAllowed === undefined) {
      const isIn = (lists: FieldsByType) => {
        const fields = getOwn(lists, type);
        return fields === true || !!fields?.includes(slot.name);
      };
      const isSuspect = !slot.isRelationship && isSecretField(slot.name);
      isAllowed =
        !slot.attribute?.writeOnly && !isIn(this.#omit) && (!isSuspect || isIn(this.#keep));
      this.#verdicts.set(slot, isAllowed);
    }
    return isAllowed;
  }

  /** A row without the fields, links and `meta` that may not be stored. */
  censor<R extends Row>(table: Table, row: R): R {
    if (row.isRemoved) return row;
    const allowed = <T>(fields: Readonly<Record<string, T>> = {}) =>
      Object.entries(fields).filter(([key]) => this.allowsField(table, table.slotForKey(key)));
    const relationships = allowed(row.relationships).map(([key, each]) => [
      key,
      cleanEnvelope(each),
    ]);
    return {
      ...cleanEnvelope(row),
      attributes: Object.fromEntries(allowed(row.attributes)),
      relationships: Object.fromEntries(relationships),
    };
  }
}

function cleanEnvelope<T extends { links?: unknown; meta?: unknown }>(holder: T): T {
  const { links, meta } = holder;
  return links || meta
    ? { ...holder, links: withoutSecrets(links), meta: withoutSecrets(meta) }
    : holder;
}
