import {
  getOwn,
  isEqual,
  isObject,
  isPlain,
  JsonApiError,
  refuse,
  toList,
} from '@jsonapi-live/document';

type JsonObject = Record<string, unknown>;

/**
 * Says, in a sentence each, how a document, resource or record differs from the expected one. The
 * list is empty if they are the same. The order of `included` and of members does not count.
 */
export function compare(actual: object, expected: object): string[] {
  const [a, b] = [toDocument(actual), toDocument(expected)];
  try {
    return compareDocuments(a, b);
  } catch (cause) {
    const message = 'compare() cannot follow a value that is not JSON, or is nested too deeply.';
    throw new JsonApiError('usage', message, { cause });
  }
}

function compareDocuments(a: JsonObject, b: JsonObject): string[] {
  const [resources, expectedResources] = [resourcesOf(a), resourcesOf(b)];
  const isPair = isObject(a.data) && isObject(b.data);
  // Two lone resources are meant to be alike, whatever their ids.
  if (isPair) {
    resources.delete(labelOf(a.data));
    expectedResources.delete(labelOf(b.data));
  }
  const rest = ({ data, included: _, ...others }: JsonObject) =>
    isPair ? others : { data: toLinkage(data), ...others };
  return [
    ...(isPair ? compareResources(a.data as JsonObject, b.data as JsonObject) : []),
    ...differences(rest(a), rest(b), ''),
    ...[...expectedResources].flatMap(([label, resource]) => {
      const found = resources.get(label);
      return found ? compareResources(found, resource) : `${label} is missing`;
    }),
    ...[...resources.keys()].flatMap((label) =>
      expectedResources.has(label) ? [] : `${label} is not expected`,
    ),
  ];
}

function toDocument(value: unknown): JsonObject {
  if (!isObject(value)) return refuse('compare() takes two documents, resources or records.');
  const state = value.$ as { toResource?(): JsonObject } | undefined;
  if (typeof state?.toResource === 'function') return { data: state.toResource() };
  return typeof value.type === 'string' ? { data: value } : value;
}

function resourcesOf({ data, included }: JsonObject): Map<string, JsonObject> {
  const all = [...toList(data), ...toList(included)].filter(isObject);
  return new Map(all.map((resource) => [labelOf(resource), resource]));
}

function labelOf(identifier: unknown): string {
  if (!isObject(identifier)) return show(identifier);
  return identifier.id === undefined
    ? `new ${identifier.type} ${identifier.lid ?? ''}`.trim()
    : `${identifier.type} ${identifier.id}`;
}

function toLinkage(data: unknown): unknown {
  if (Array.isArray(data)) return data.map(toLinkage);
  return isObject(data) ? { type: data.type, id: data.id, lid: data.lid } : data;
}

function compareResources(actual: JsonObject, expected: JsonObject): string[] {
  const flatten = ({ attributes, relationships, ...rest }: JsonObject) => ({
    ...rest,
    attributes: attributes ?? {},
    relationships: relationships ?? {},
  });
  return differences(flatten(actual), flatten(expected), '').map(
    (difference) =>
      `${labelOf(expected)}: ${difference.replace(/^(attributes|relationships)\./, '')}`,
  );
}

function differences(actual: unknown, expected: unknown, path: string): string[] {
  if (isEqual(actual, expected)) return [];
  if (actual === undefined) return [`${path} is missing, expected ${show(expected)}`];
  if (expected === undefined) return [`${path} is not expected, but is ${show(actual)}`];
  if (/^(relationships\.[^.]+\.)?data$/.test(path)) {
    const changes = linkageDifferences(actual, expected, path.replace(/\.data$/, ''));
    if (changes.length) return changes;
  }
  if (Array.isArray(actual) && Array.isArray(expected)) {
    const length = Math.max(actual.length, expected.length);
    return Array.from({ length }, (_, index) =>
      differences(actual[index], expected[index], `${path}[${index}]`),
    ).flat();
  }
  if (isObject(actual) && isObject(expected) && isPlain(actual) && isPlain(expected)) {
    return [...new Set([...Object.keys(expected), ...Object.keys(actual)])].flatMap((key) =>
      differences(getOwn(actual, key), getOwn(expected, key), path ? `${path}.${key}` : key),
    );
  }
  return [`${path} is ${show(actual)}, expected ${show(expected)}`];
}

/** Says which members differ: by position, one added at the front would make all of them differ. */
function linkageDifferences(actual: unknown, expected: unknown, path: string): string[] {
  const [has, wants] = [toList(actual).map(labelOf), toList(expected).map(labelOf)];
  if (isEqual(has, wants)) return [];
  const list = (labels: string[]) => labels.join(', ') || 'empty';
  const without = (labels: string[], others: Set<string>) =>
    labels.filter((label) => !others.has(label));
  const [lacking, extra] = [without(wants, new Set(has)), without(has, new Set(wants))];
  if (!Array.isArray(actual) || !Array.isArray(expected) || !(lacking.length + extra.length)) {
    return [`${path} is ${list(has)}, expected ${list(wants)}`];
  }
  return [
    ...(lacking.length ? [`${path} lacks ${list(lacking)}`] : []),
    ...(extra.length ? [`${path} should not hold ${list(extra)}`] : []),
  ];
}

function show(value: unknown): string {
  return typeof value === 'object' || typeof value === 'string'
    ? JSON.stringify(value)
    : String(value);
}
