import { atomicShape, checkAtomicTopLevel } from './atomic';
import {
  type Check,
  type Checker,
  type JsonObject,
  listOf,
  oneOrMany,
  orNull,
  type Shape,
  string,
} from './checker';
import { checkError } from './errors';
import { checkMeta } from './free-form';
import { checkTopLevelLinks } from './links';
import type { ValidateOptions } from './options';
import type { Resources } from './resources';
import { URI } from './syntax';

type Kind = NonNullable<ValidateOptions['kind']>;

/** Checks a document's members, and which of them go together. */
export function checkTopLevel(
  checker: Checker,
  resources: Resources,
  document: JsonObject,
  kind: Kind,
): void {
  checker.shape(document, '', {
    ...contentShape(resources, kind),
    errors: listOf(checkError),
    meta: checkMeta,
    links: checkTopLevelLinks,
    jsonapi: checkImplementation,
  });
  if (kind === 'atomic') {
    checkAtomicTopLevel(checker, document);
    return;
  }
  if (kind === 'response') checker.requireAny(document, '', ['data', 'errors', 'meta']);
  else checker.require(document, '', 'data', 'A request needs primary data.');
  if (document.data === undefined) checker.forbid(document, '', 'included', 'without "data"');
  else checker.forbid(document, '', 'errors', 'beside "data"');
  resources.identities.resolve();
}

function contentShape(resources: Resources, kind: Kind): Shape {
  if (kind === 'atomic') return atomicShape(resources);
  if (kind === 'response') {
    const data = orNull(oneOrMany(resources.resource(kind, isMoreThanIdentifier)));
    return { data, included: listOf(resources.resource(kind)) };
  }
  const data =
    kind === 'relationship'
      ? resources.linkage('update')
      : resources.resource(kind, ({ id }) => kind === 'create' || id !== undefined);
  return { data, included: listOf(resources.resource('create')) };
}

/** Primary data may be identifiers, which can repeat, and whose resources `included` can hold. */
function isMoreThanIdentifier({ attributes, relationships, links }: JsonObject): boolean {
  return (attributes ?? relationships ?? links) !== undefined;
}

const checkImplementation: Check = (checker, jsonapi, at) => {
  const uris = checker.isModern && listOf(string(URI));
  checker.shape(jsonapi, at, { version: string(), ext: uris, profile: uris, meta: checkMeta });
};
