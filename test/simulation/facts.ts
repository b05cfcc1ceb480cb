import type { UntypedRecord } from 'jsonapi-live';
import type { End } from './schema';

// The model's whole language. It knows nothing of the store's insides: a fact is something that a
// user wants, a request asks for, or a response says.

/** A record, or the `type:id` of one. */
export type Subject = UntypedRecord | string;

/** A field holds a value. For a to-one it is the target or `null`; for a to-many, see `has`. */
export interface Fact {
  subject: Subject;
  field: string;
  value: unknown;
  /** Absent for an attribute. */
  end?: End;
  /** Whether the to-many holds the member in `value`, or lacks it. */
  has?: boolean;
}

export function nameOf(subject: Subject | { type: string; id?: string; lid?: string }): string {
  if (typeof subject === 'string') return subject;
  const { type, id } = subject;
  return `${type}:${id ?? (subject as UntypedRecord).$?.lid ?? subject.lid}`;
}

export function placeOf({ subject, field }: Pick<Fact, 'subject' | 'field'>): string {
  return `${nameOf(subject)}.${field}`;
}

export function targetOf({ end, value }: Fact): string | undefined {
  return end && value ? nameOf(value as Subject) : undefined;
}

export function isLink(fact: Fact): boolean {
  return !!targetOf(fact) && fact.has !== false;
}

/** A fact as each of its ends sees it: the field, whether it is single, and what it says. */
function sidesOf(fact: Fact, ends: End[]): [place: string, isSingle: boolean, value: unknown][] {
  const { subject, field, end, value } = fact;
  const target = targetOf(fact);
  const own = `${nameOf(subject)}.${field}`;
  if (!end) return [[own, true, value]];
  const inverse = ends.find(
    ({ type, name }) => name === end.inverse && target?.startsWith(`${type}:`),
  );
  const sides: ReturnType<typeof sidesOf> = [[own, !end.isMany, target]];
  if (inverse) sides.push([`${target}.${inverse.name}`, !inverse.isMany, nameOf(subject)]);
  return sides;
}

/** Whether two facts can both be true, cannot, or say the same. */
export function compareFacts(a: Fact, b: Fact, ends: End[]): 'same' | 'contrary' | undefined {
  if (a.field !== b.field && a.end?.inverse !== b.field) return;
  for (const [place, isSingle, value] of sidesOf(a, ends)) {
    for (const [otherPlace, , other] of sidesOf(b, ends)) {
      if (place !== otherPlace) continue;
      if (value === other) return (a.has === false) === (b.has === false) ? 'same' : 'contrary';
      if (isSingle && a.has !== false && b.has !== false) return 'contrary';
    }
  }
}

/** The names in a relationship's plain value. */
export function namesIn(linkage: unknown): string[] {
  return Array.isArray(linkage) ? linkage.map(nameOf) : linkage ? [nameOf(linkage as never)] : [];
}

/** Whether a field's plain value bears a fact out. */
export function isBorneOut(fact: Fact, plain: unknown): boolean {
  if (!fact.end) return plain === fact.value;
  const names = namesIn(plain);
  if (!fact.end.isMany) return names[0] === targetOf(fact);
  return names.includes(targetOf(fact) as string) === fact.has;
}

/** A field of a record as plain data. */
export function show(record: UntypedRecord, field: string, end?: End): unknown {
  return end ? record.$.relationship(field).identifiers : record[field];
}

export function describeFact(fact: Fact): string {
  const verb = fact.has === undefined ? 'is' : fact.has ? 'has' : 'lacks';
  return `${nameOf(fact.subject)}.${fact.field} ${verb} ${targetOf(fact) ?? fact.value}`;
}
