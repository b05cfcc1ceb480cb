import { quote } from '@jsonapi-live/codec';
import {
  ATOMIC_EXTENSION,
  hrefOf,
  isObject,
  type JsonApiDocument,
  type Links,
  type Path,
  type ResourceObject,
  refuse,
  refuseNullOptions,
  toList,
  toPointer,
} from '@jsonapi-live/document';
import { Checker, type JsonObject } from './checker';
import { checkFullLinkage, type Located } from './identities';
import {
  DOCUMENT_KINDS,
  type DocumentFault,
  type DocumentRule,
  type ValidateOptions,
  VERSIONS,
} from './options';
import { Resources } from './resources';
import { checkTopLevel } from './top-level';

/** Lists every way in which a parsed document breaks JSON:API. The list is empty if it is valid. */
export function validate(document: unknown, options: ValidateOptions = {}): DocumentFault[] {
  refuseNullOptions(options, 'validate');
  return findFaults(document, options, 'report');
}

/** Unknown members make a document invalid, but the specification has its readers ignore them. */
export function findFaults(
  document: unknown,
  options: ValidateOptions,
  unknownMembers: 'report' | 'ignore',
): DocumentFault[] {
  const { kind = 'response', version = '1.1', rules = [], maxFaults = Infinity } = options;
  requireOneOf('kind', kind, DOCUMENT_KINDS);
  requireOneOf('version', version, VERSIONS);
  if (kind === 'atomic' && version === '1.0') refuse('Atomic Operations need JSON:API 1.1.');
  if (!(maxFaults >= 1)) refuse('maxFaults must be 1 or more.');
  if (!rules?.[Symbol.iterator] || ![...rules].every(isRule)) {
    refuse('rules must be a list of objects with a "document" or a "resource" function.');
  }
  if (options.namespaces && !options.namespaces.includes) refuse('namespaces must be a list.');

  const isApplied = appliedNamespaces(document, options);
  const checker = new Checker({
    isModern: version === '1.1',
    isApplied,
    maxFaults,
    unknownMembers,
  });
  if (!isObject(document) || ArrayBuffer.isView(document)) {
    checker.mismatch('', 'a parsed JSON object');
    return checker.faults;
  }

  const resources = new Resources(checker);
  checkTopLevel(checker, resources, document, kind);
  const { data, included } = document;
  if (data !== undefined && Array.isArray(included) && !(options.sparse ?? isSparse(document))) {
    checkFullLinkage(checker, data, included);
  }
  // Once the list is full, faults go uncounted, so "well formed" can no longer be trusted.
  if (checker.faults.length < maxFaults) runRules(checker, rules, document, resources.wellFormed);
  return checker.faults;
}

function isRule(rule: DocumentRule): boolean {
  return (
    !!rule &&
    [rule.document, rule.resource].every((run) => run == null || typeof run === 'function')
  );
}

function requireOneOf(option: string, value: string, allowed: readonly string[]): void {
  if (!allowed.includes(value)) {
    refuse(`The ${option} ${quote(value)} is unknown. Use "${allowed.join('", "')}".`);
  }
}

/** The `atomic` namespace is never waved through: its members are checked, under its own kind. */
function appliedNamespaces(document: unknown, { namespaces }: ValidateOptions) {
  const jsonapi = isObject(document) ? document.jsonapi : undefined;
  // A URI does not tell its namespace, so a document that announces an extension may use any.
  const hasUnknown =
    isObject(jsonapi) && toList(jsonapi.ext).some((uri) => uri !== ATOMIC_EXTENSION);
  return (namespace: string) =>
    namespace !== 'atomic' && (namespaces?.includes(namespace) ?? hasUnknown);
}

function isSparse({ links }: JsonObject): boolean {
  return isObject(links) && /[?&]fields(\[|%5b)/i.test(hrefOf(links as Links, 'self') ?? '');
}

function runRules(
  checker: Checker,
  rules: readonly DocumentRule[],
  document: JsonObject,
  resources: readonly Located[],
): void {
  const conforms = !checker.faults.length;
  const reporter =
    (at: string) =>
    (detail: string, path: Path = []) =>
      checker.add('rule', at + toPointer(path), detail);
  for (const rule of rules) {
    if (conforms) rule.document?.(document as JsonApiDocument, reporter(''));
    for (const { value, at } of resources) {
      rule.resource?.(value as unknown as ResourceObject, reporter(at));
    }
  }
}
