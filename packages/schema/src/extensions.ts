import { attempt, succeed } from '@jsonapi-live/codec';
import { isObject } from '@jsonapi-live/document';
import { broken } from './broken';
import type { TypeModel } from './model';

/** The members that every record has. A field with such a name is reached through `$`. */
export const RECORD_MEMBERS = [
  '$',
  'id',
  'type',
  'save',
  'remove',
  'saveRelationship',
  'assignRef',
  'getMeta',
  'getLinks',
  'getRelationshipLinks',
  'fetchLink',
  'fetchRelationshipLink',
  'toJSON',
] as const;

type Extension = (self: unknown) => object;

/** Joins the `extend` calls of one resource, and refuses a name that is used twice. */
export function joinExtensions(
  extensions: readonly Extension[],
  fields: TypeModel['fields'],
  type: string,
): Extension {
  const join = (parts: readonly unknown[]) => {
    const joined = Object.create(null) as object;
    for (const part of parts) {
      if (!isObject(part)) broken(type, 'extend() must return an object: (self) => ({ … }).');
      for (const name of Object.keys(part)) {
        if (name in joined || fields.has(name) || RECORD_MEMBERS.some((own) => own === name)) {
          broken(`${type}.${name}`, 'extend() uses a name that the record has already.');
        }
      }
      Object.defineProperties(joined, Object.getOwnPropertyDescriptors(part));
    }
    return joined;
  };
  if (extensions.some((build) => typeof build !== 'function')) {
    broken(type, 'extend() needs a function: (self) => ({ … }).');
  }
  // Only a call shows the names. One that cannot do without a real record is checked on first use.
  const trials = extensions.map((build) => attempt(() => succeed(build({}))));
  join(trials.flatMap((trial) => (trial.ok ? [trial.value] : [])));
  return (self) => join(extensions.map((build) => build(self)));
}
