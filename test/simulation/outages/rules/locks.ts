import type { UntypedRecord } from 'jsonapi-live';
import type { Exchange } from 'jsonapi-live/testing';
import { nameOf } from '../../facts';
import { ensure } from '../../violation';
import { originOf, placeOf } from '../backend';
import type { Browser } from '../browser';

/** A value that the user entered. */
interface Entered {
  /** The values that they knew they were replacing. */
  over: Set<unknown>;
  /** How many requests had been sent by then. */
  sent: number;
}

/** A value of the second editor's that the server still holds. */
interface Theirs {
  row: { type: string; id: string };
  field: string;
  /** How many requests had been handled by then. */
  handled: number;
}

type Shown = [place: string, value: unknown, link?: { isEdited: boolean; isLoaded: boolean }];

/** Checks that nothing which a second editor wrote is overwritten by an edit that was made without seeing it. */
export class Locks {
  /** By place, then by value. */
  readonly #entered = new Map<string, Map<unknown, Entered>>();
  readonly #theirs = new Map<string, Theirs>();
  /** The to-ones that were edited from their other ends, or before they were loaded. No lock guards those. */
  readonly #unguarded = new Set<string>();

  constructor(private readonly browser: Browser) {
    browser.backend.listeners.push((...change) => this.#check(...change));
  }

  /** The second editor writes straight to the server. */
  writeAsOther(row: Theirs['row'], field: string, value: unknown): void {
    const { backend } = this.browser;
    const before = backend.plain(row[field as never]);
    backend.update(row, { [field]: value });
    if (before === backend.plain(value)) return;
    const theirs = { row, field, handled: backend.handled.length };
    this.#theirs.set(placeOf(originOf(row), field), theirs);
  }

  /** Makes an edit, and notes what each field that it changes was showing. A link has two ends. */
  edit(records: UntypedRecord[], assign: () => void): void {
    const shown = () => records.flatMap((record) => this.#fieldsOf(record));
    const before = this.browser.has('locking') ? shown() : [];
    assign();
    if (!before.length) return;
    shown().forEach(([place, value, link], at) => {
      const [, old, oldLink] = before[at] as Shown;
      if (old !== value) this.#enter(place, value, old);
      const isBlind = link?.isEdited && !oldLink?.isLoaded;
      if (isBlind || (old !== value && link?.isEdited === false)) this.#unguarded.add(place);
    });
  }

  /** Resolves a conflict. To keep one's own value is to have seen the other. */
  resolve(record: UntypedRecord, field: string, side: 'mine' | 'theirs'): void {
    const place = placeOf(originOf(record), field);
    const theirs = this.browser.backend.plain(record.$.conflicts[field]?.theirs);
    const shown = this.#fieldsOf(record).find(([each]) => each === place)?.[1];
    // Earlier values of the field may be queued beneath the one that shows.
    const mine = side === 'mine' ? [shown, ...(this.#entered.get(place)?.keys() ?? [])] : [];
    for (const value of mine) this.#enter(place, value, theirs);
    this.edit([record], () => record.$.resolve(field, side));
  }

  /** Whoever replaces a value also replaces all that it replaced. */
  #enter(place: string, value: unknown, old: unknown): void {
    const values = this.#entered.get(place) ?? new Map<unknown, Entered>();
    const sent = this.browser.server.requests.length;
    const entered = values.get(value) ?? { over: new Set(), sent };
    for (const each of [old, ...(values.get(old)?.over ?? [])]) entered.over.add(each);
    this.#entered.set(place, values.set(value, entered));
  }

  #fieldsOf(record: UntypedRecord): Shown[] {
    const { ends, backend } = this.browser;
    const origin = originOf(record);
    const links = ends
      .filter(({ type, isMany }) => type === record.type && !isMany)
      .map(({ name }): Shown => {
        const target = record[name] as UntypedRecord | null | undefined;
        const { identifiers, linkage } = record.$.relationship(name);
        const value = target ? originOf(target) : backend.plain([identifiers].flat()[0]);
        const link = {
          isEdited: name in record.$.changes,
          isLoaded: linkage !== 'unknown' && !record.$.isNew,
        };
        return [placeOf(origin, name), value ?? null, link];
      });
    return [
      [placeOf(origin, 'name'), record.name],
      [placeOf(origin, 'note'), record.note],
      ...links,
    ];
  }

  #check(place: string, before: unknown, after: unknown, cause?: Exchange): void {
    const theirs = this.#theirs.get(place);
    this.#theirs.delete(place);
    if (!theirs || !cause || !isNamedIn(cause, theirs)) return;
    // A link to a record that is being removed shows as empty.
    if (this.browser.ledger.isGivenUp(before)) return;
    if (this.#unguarded.has(place) || this.#isClaimed(theirs, before)) return;
    const entered = this.#entered.get(place)?.get(after);
    ensure(
      entered?.over.has(before) || this.#isTooLate(theirs, cause, entered?.sent ?? 0),
      'nothing is overwritten unseen',
      () => `${place} was ${before}, and ${cause.method} ${cause.path} made it ${after}`,
    );
  }

  /** The user has given the target of their one-to-one to another record, which no lock can stop. */
  #isClaimed({ row, field }: Theirs, target: unknown): boolean {
    const end = this.browser.ends.find(({ type, name }) => type === row.type && name === field);
    const owners = end?.inverse ? this.#entered.get(placeOf(target, end.inverse)) : undefined;
    return [...(owners?.keys() ?? [])].some((owner) => owner !== originOf(row));
  }

  /** A request that can carry no `If-Match` is guarded by a read before it, which misses what follows it. */
  #isTooLate({ row, handled }: Theirs, write: Exchange, sent: number): boolean {
    const { backend, server } = this.browser;
    const path = `/${row.type}/${row.id}`;
    const isGuard = (read: Exchange) =>
      read.method === 'GET' &&
      read.path === path &&
      read.headers.get('x-tab') === write.headers.get('x-tab') &&
      server.requests.indexOf(read) >= sent;
    return write.path !== path && backend.handled.slice(0, handled).some(isGuard);
  }
}

/** Whether a request writes this very field, rather than the other end of its link. */
function isNamedIn({ method, path, body }: Exchange, { row, field }: Theirs): boolean {
  const [, type, id, , relationship] = path.split('/');
  const operations = body?.['atomic:operations'] ?? [
    { op: method === 'PATCH' && 'update', ref: { type, id, relationship }, data: body?.data },
  ];
  return (operations as Record<string, never>[]).some(({ op, ref, data }) => {
    if (op !== 'update' || nameOf(ref ?? data) !== nameOf(row)) return false;
    const { attributes, relationships } = (data ?? {}) as Record<string, object>;
    return ref?.['relationship' as never] === field || field in { ...attributes, ...relationships };
  });
}
