import { type ApiType, either, type Members, type Value } from './api';
import type { JsonSchema } from './json-schema';
import type { References } from './references';
import { attributesOf, isOpen, relationshipsOf } from './resource-schema';

/** What a description says about the writes of one type. */
export interface Writes {
  /** The schemas of the type in request bodies. */
  bodies: JsonSchema[];
  /** Those among them that say what a new resource needs. */
  creates: JsonSchema[];
  /** The schemas of the type that are in no request body. */
  others: JsonSchema[];
  /** Whether it has a create, or an update, whose body is not described. */
  hasUnknownCreate: boolean;
  hasUnknownUpdate: boolean;
  /** Whether a relationship can be written at its own endpoint. */
  hasEndpoint(key: string): boolean;
}

/**
 * Makes a type fit its requests, so that a record can be created with just what the POST asks for.
 * A field that no request takes is read-only, and one that a create may leave out is optional.
 */
export function fitToWrites(type: ApiType, writes: Writes, references: References): void {
  const { bodies, creates, others, hasUnknownCreate, hasUnknownUpdate, hasEndpoint } = writes;
  const takesAny = (member: 'attributes' | 'relationships') =>
    hasUnknownCreate || hasUnknownUpdate || bodies.some((body) => isOpen(body, member));

  const taken = new Map<string, Value>();
  for (const [key, value] of bodies.flatMap(attributesOf).flatMap((members) => [...members])) {
    if (!value.readOnly) taken.set(key, either(taken.get(key) ?? value, value));
  }
  const needs = creates.flatMap((create): Members[] => {
    const choices = attributesOf(create);
    return choices.length ? choices : [new Map()];
  });
  const isNeeded = (key: string) =>
    needs.length > 0 && needs.every((members) => members.has(key) && !members.get(key)?.optional);
  const canCreate = needs.length > 0 || hasUnknownCreate;
  const takesAnyAttribute = takesAny('attributes');
  const shown = new Set(others.flatMap(attributesOf).flatMap((members) => [...members.keys()]));

  for (const [key, value] of type.attributes ?? []) {
    const sent = taken.get(key);
    const fitted = sent
      ? fitValue(value, sent)
      : { ...value, readOnly: value.readOnly || !takesAnyAttribute };
    if (canCreate && !fitted.readOnly) fitted.optional = !isNeeded(key);
    // Klaviyo takes a whole resource as an attribute, and answers with it as a relationship.
    if (sent && !shown.has(key) && type.relationships.has(key)) fitted.writeOnly = true;
    type.attributes?.set(key, fitted);
  }

  const linked = bodies.flatMap((body) => relationshipsOf(body, references));
  const takenKeys = new Set(linked.filter(([, found]) => !found.readOnly).map(([key]) => key));
  const takesAnyRelationship = takesAny('relationships');
  for (const [key, relationship] of type.relationships) {
    if (takenKeys.has(key)) relationship.readOnly = false;
    else relationship.readOnly ||= !takesAnyRelationship && !hasEndpoint(key);
  }
}

/** A value that is written, in which the request decides which members are the server's own. */
function fitValue(value: Value, sent: Value): Value {
  const fitted = { ...value, readOnly: sent.readOnly };
  if (fitted.kind === 'array' && sent.kind === 'array') {
    return { ...fitted, item: fitValue(fitted.item, sent.item) };
  }
  if (fitted.kind !== 'object' || sent.kind !== 'object' || !sent.members.size) return fitted;
  const members = [...fitted.members].map(([key, member]): [string, Value] => {
    const counterpart = sent.members.get(key);
    return [key, counterpart ? fitValue(member, counterpart) : { ...member, readOnly: true }];
  });
  return { ...fitted, members: new Map(members) };
}
