import { isObject } from '@jsonapi-live/document';
import {
  type Check,
  type Checker,
  checkedElsewhere,
  child,
  type JsonObject,
  listOf,
  oneOrMany,
  orNull,
  type Shape,
  string,
} from './checker';
import { checkMeta } from './free-form';
import type { Resources } from './resources';
import { NAME, type Syntax, URI_REFERENCE } from './syntax';

const OPERATIONS = 'atomic:operations';
const RESULTS = 'atomic:results';

const OP: Syntax = {
  expected: '"add", "update" or "remove"',
  test: (text) => ['add', 'update', 'remove'].includes(text),
};

/** The top-level members that the Atomic Operations extension adds. */
export function atomicShape(resources: Resources): Shape {
  const data = orNull(oneOrMany(resources.resource('response', () => false)));
  const result: Check = (checker, value, at) => {
    checker.shape(value, at, { data, meta: checkMeta });
  };
  return { [OPERATIONS]: someOf(operation(resources)), [RESULTS]: someOf(result) };
}

export function checkAtomicTopLevel(checker: Checker, document: JsonObject): void {
  const present = [OPERATIONS, RESULTS].find((name) => document[name] !== undefined);
  if (present) checker.forbid(document, '', 'errors', `beside "${present}"`);
  else checker.requireAny(document, '', [OPERATIONS, RESULTS, 'errors']);
  if (present === OPERATIONS) checker.forbid(document, '', RESULTS, `beside "${present}"`);
}

function someOf(check: Check): Check {
  return (checker, value, at) => {
    listOf(check)(checker, value, at);
    if (Array.isArray(value) && !value.length) checker.mismatch(at, 'a list of one or more');
  };
}

function operation(resources: Resources): Check {
  const shape = {
    op: string(OP),
    ref: reference(resources),
    href: string(URI_REFERENCE),
    data: checkedElsewhere,
    meta: checkMeta,
  };
  return (checker, value, at) => {
    if (!checker.shape(value, at, shape)) return;
    checker.require(value, at, 'op', `Use ${OP.expected}.`);
    if (value.ref !== undefined) checker.forbid(value, at, 'href', 'beside "ref"');
    if (typeof value.op === 'string' && OP.test(value.op)) checkData(checker, resources, value, at);
    // Operations run in order, so a `lid` can only name what this or an earlier one added.
    resources.identities.resolve();
  };
}

function reference(resources: Resources): Check {
  const shape = { ...resources.identityShape, relationship: string(NAME) };
  return (checker, value, at) => {
    if (!checker.shape(value, at, shape)) return;
    resources.identify({ value, at }, 'update');
    if (value.id !== undefined) checker.forbid(value, at, 'lid', 'beside "id" in a "ref"');
  };
}

function checkData(
  checker: Checker,
  resources: Resources,
  operation: JsonObject,
  at: string,
): void {
  const { op, ref, href, data } = operation;
  // An `href` does not say what it addresses, so the data has to.
  const isRelationship = isObject(ref)
    ? ref.relationship !== undefined
    : href !== undefined && (Array.isArray(data) || (data === null && op === 'update'));

  if (op === 'remove' && !isRelationship) {
    checker.requireAny(operation, at, ['ref', 'href']);
    if (data != null) resources.identifier('update')(checker, data, child(at, 'data'));
    return;
  }
  if (data === undefined) {
    checker.require(operation, at, 'data', 'Only the removal of a resource can do without.');
    return;
  }
  let check: Check;
  if (isRelationship) {
    check = op === 'update' ? resources.linkage('update') : listOf(resources.identifier('update'));
  } else {
    check = resources.resource(op === 'add' ? 'create' : 'update', () => false);
  }
  check(checker, data, child(at, 'data'));
  if (op === 'add' && !isRelationship && isObject(data)) {
    // Whether an id is taken depends on what was removed meanwhile, which only the server knows.
    resources.identities.declare({
      value: { type: data.type, lid: data.lid },
      at: child(at, 'data'),
    });
  }
}
