import { DocumentError, ResponseError, refuse } from './errors';
import { DEFAULT_LIMITS, type Limits, limitError } from './limits';
import { parseJson } from './parse';
import { type Path, toPointer } from './pointer';
import { isObject } from './values';
import type { JsonApiDocument, Meta, ResourceObject } from './wire';

/** A fault on its way up from a nested value. Paths are built only then: the way down is hot. */
type Fault = { path: Path; problem?: string } | undefined;

type Embedded = Set<ResourceObject>;

const NOT_OBJECT = 'is not an object.';
/** One of these makes a document. A namespace marks the member of an extension. */
const TOP_LEVEL = /^(data|included|meta|links|jsonapi)$|^[a-zA-Z\d]+:./;

/** An id as a string. A number is accepted if it is exact. */
export function toId(id: unknown): string {
  const problem = idProblem(id);
  return problem
    ? refuse(`The id ${id && typeof id === 'object' ? 'given' : String(id)} ${problem}`)
    : `${id}`;
}

/** Whether an `errors` member reports anything. Some servers send an empty one with their data. */
export function hasErrors({ errors, data }: { errors?: unknown; data?: unknown }): boolean {
  const members = isObject(errors) ? Object.keys(errors) : errors;
  const isEmpty = !errors || (Array.isArray(members) && !members.length);
  return !isEmpty || (!!errors && data === undefined);
}

/**
 * Checks that a document can be ingested whole, and returns it unchanged. The check is tolerant:
 * an id may be a number, and `null` or `[]` may stand for an empty object. Identifiers that have fields
 * of their own are added to `embedded`, with those fields unchecked.
 */
export function readDocument(
  input: unknown,
  limits: Limits = DEFAULT_LIMITS,
  embedded?: Embedded,
): JsonApiDocument {
  const document = parseJson(input, limits);
  if (!isObject(document)) throw new DocumentError(`The document ${NOT_OBJECT}`);
  const { data, included, errors, meta } = document;
  const count = (list: unknown) => (Array.isArray(list) ? list.length : isObject(list) ? 1 : 0);
  if (count(data) + count(included) > limits.resources) throw limitError(limits, 'resources');

  for (const key in document) {
    const fault = checkMember(key, document[key], limits.depth - 1, embedded);
    if (!fault) continue;
    const pointer = toPointer([key, ...fault.path]);
    if (!fault.problem) throw limitError(limits, 'depth', pointer);
    throw new DocumentError(`${pointer} ${fault.problem}`, pointer);
  }
  if (hasErrors(document)) {
    throw new ResponseError('The document holds errors', { sent: errors, meta: meta as Meta });
  }
  // A resource may have `meta` and `links` too, and would pass for a document with no data.
  if (data === undefined && 'type' in document && 'id' in document) {
    throw new DocumentError('The document is a bare resource. Put it under "data".');
  }
  if (typeof (document.then ?? document.text) === 'function') {
    throw new DocumentError('The document has not been read yet. Await it, or its text().');
  }
  if (!Object.keys(document).some((key) => TOP_LEVEL.test(key))) {
    throw new DocumentError('The document has no "data", "errors" or "meta". Is it JSON:API?');
  }
  return document;
}

function checkMember(key: string, value: unknown, depth: number, embedded?: Embedded): Fault {
  if (key !== 'data' && key !== 'included') return checkDepth(value, depth);
  if (key === 'included' && value != null && !Array.isArray(value)) {
    if (isObject(value) && !Object.keys(value).length) return;
    return { path: [], problem: 'is not a list.' };
  }
  return checkEach(value, depth, checkResource, embedded);
}

function checkEach(
  value: unknown,
  depth: number,
  check: typeof checkResource,
  embedded?: Embedded,
): Fault {
  if (!Array.isArray(value)) return value == null ? undefined : check(value, depth, embedded);
  for (let index = 0; index < value.length; index++) {
    const fault = check(value[index], depth - 1, embedded);
    if (fault) return within(index, fault);
  }
}

function checkResource(value: unknown, depth: number, embedded?: Embedded): Fault {
  const fault = checkIdentifier(value, depth);
  if (fault) return fault;
  const { attributes, relationships, links } = value as Record<string, unknown>;
  return (
    within('attributes', checkObject(attributes, depth - 1)) ??
    within('relationships', checkRelationships(relationships, depth - 1, embedded)) ??
    within('links', checkObject(links, depth - 1))
  );
}

function checkRelationships(value: unknown, depth: number, embedded?: Embedded): Fault {
  if (!isObject(value)) return checkObject(value, depth);
  for (const key in value) {
    const relationship = value[key];
    const fault = isObject(relationship)
      ? (within('data', checkEach(relationship.data, depth - 2, checkIdentifier, embedded)) ??
        within('links', checkObject(relationship.links, depth - 2)) ??
        within('meta', checkObject(relationship.meta, depth - 2)))
      : // An extension's member may hold any value.
        (key.includes(':') ? checkDepth : checkObject)(relationship, depth - 1);
    if (fault && key[0] !== '@') return within(key, fault);
  }
}

function checkIdentifier(value: unknown, depth: number, embedded?: Embedded): Fault {
  if (!isObject(value)) return { path: [], problem: NOT_OBJECT };
  const { type, id, meta } = value;
  if (type == null || id == null) {
    const missing = type == null ? 'type' : 'id';
    const problem = `has no "${missing}". Every resource in a response needs a type and an id.`;
    return { path: [], problem };
  }
  if (typeof type !== 'string' || !type) return { path: ['type'], problem: 'is not a name.' };
  if (value.attributes || value.relationships) embedded?.add(value as never);
  const problem = idProblem(id);
  return problem ? { path: ['id'], problem } : within('meta', checkObject(meta, depth - 1));
}

function idProblem(id: unknown): string | undefined {
  if (typeof id === 'string') return;
  if (typeof id !== 'number' || Number.isNaN(id)) return 'is not a string or a number.';
  if (Math.abs(id) > Number.MAX_SAFE_INTEGER) return 'is too large to be exact. Use a string.';
}

function checkObject(value: unknown, depth: number): Fault {
  if (value == null) return;
  if (isObject(value)) return checkDepth(value, depth);
  if (!Array.isArray(value) || value.length) return { path: [], problem: NOT_OBJECT };
}

function checkDepth(value: unknown, depth: number): Fault {
  return isDeeper(value, depth) ? { path: [] } : undefined;
}

/** Whether a value has more levels of objects and lists than this, its own included. */
export function isDeeper(value: unknown, depth: number): boolean {
  if (!value || typeof value !== 'object') return false;
  if (depth < 1) return true;
  if (Array.isArray(value)) {
    for (const item of value)
      if (typeof item === 'object' && isDeeper(item, depth - 1)) return true;
  } else {
    for (const key in value) {
      const item = (value as Record<string, unknown>)[key];
      if (typeof item === 'object' && isDeeper(item, depth - 1)) return true;
    }
  }
  return false;
}

function within(step: string | number, fault: Fault): Fault {
  return fault && { ...fault, path: [step, ...fault.path] };
}
