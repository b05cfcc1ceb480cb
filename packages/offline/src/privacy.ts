import { getOwn, isObject, isPlain, refuse } from '@jsonapi-live/document';
import type { Slot, Table } from '@jsonapi-live/graph';
import { describeRequest } from '@jsonapi-live/http';
import type { Row } from '@jsonapi-live/store';

/** By type: some fields, or `true` for all of it. */
export type FieldsByType = Readonly<Record<string, true | readonly string[] | undefined>>;

const CREDENTIAL =
  /password|(passphrase|secret|token|jwt|credentials?|authorization|(api|access|secret|private)[-_]?key)$/i;

/** Decides what may be stored. */
export class Privacy {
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
      const isSuspect = !slot.isRelationship && CREDENTIAL.test(slot.name);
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

/** Whether a URL holds what the network layer would hide in a message. */
export function holdsSecret(url: string): boolean {
  return /[?@]/.test(url) && describeRequest('', url).includes('***');
}

/** Free-form data without the members that are named like credentials, or are URLs that hold one. */
export function withoutSecrets<T>(value: T): T {
  if (Array.isArray(value)) return value.map(withoutSecrets) as T;
  if (!isPlain(value)) return value;
  const members = Object.entries(value).filter(([key, member]) => {
    const url = isObject(member) ? member.href : member;
    return !CREDENTIAL.test(key) && !(typeof url === 'string' && holdsSecret(url));
  });
  return Object.fromEntries(members.map(([key, member]) => [key, withoutSecrets(member)])) as T;
}

function cleanEnvelope<T extends { links?: unknown; meta?: unknown }>(holder: T): T {
  const { links, meta } = holder;
  return links || meta
    ? { ...holder, links: withoutSecrets(links), meta: withoutSecrets(meta) }
    : holder;
}
