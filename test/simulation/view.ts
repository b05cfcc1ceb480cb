import type { UntypedRecord } from 'jsonapi-live';
import { recordsIn } from './checks';
import { nameOf, namesIn, show } from './facts';
import { ATTRIBUTES } from './schema';
import type { Form, User } from './user';

/** A record's fields as one line. A list that only its inverse filled has no order to speak of. */
export function lineOf(user: User, record: UntypedRecord, isOrdered = true): string {
  const links = user.endsOf(record).map((end) => {
    const names = namesIn(show(record, end.name, end));
    return `${end.name}=[${isOrdered ? names : names.sort()}]`;
  });
  return [nameOf(record), ...ATTRIBUTES.map((field) => record[field]), ...links].join(' ');
}

/** All that a user sees of the store, or of a draft. */
export function viewOf(user: User, form?: Form, isOrdered = true): string {
  const marked = ({ $ }: UntypedRecord) => ($.isMarkedForRemoval ? ' marked' : '');
  return recordsIn(user, form)
    .map((record) => lineOf(user, record, isOrdered) + marked(record))
    .sort()
    .join('\n');
}

/** The fields that are dirty. */
export function dirtOf(user: User): string[] {
  return user
    .records()
    .flatMap((record) =>
      Object.keys(record.$.changes).map((field) => `${nameOf(record)}.${field}`),
    );
}
