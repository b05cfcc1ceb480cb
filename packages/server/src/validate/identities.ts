import { isObject, toList } from '@jsonapi-live/document';
import { type Checker, child, type JsonObject } from './checker';

/** An object of the document, and where it is. */
export interface Located {
  value: JsonObject;
  at: string;
}

/** The keys under which others can refer to a resource: by its `id`, by its `lid`, or both. */
function keysOf(value: JsonObject): string[] {
  return [keyOf(value, 'id'), keyOf(value, 'lid')].filter((key) => key !== undefined);
}

function keyOf(value: JsonObject, member: 'id' | 'lid'): string | undefined {
  const { type, [member]: id } = value;
  if (typeof type !== 'string' || typeof id !== 'string') return;
  return `${member}:${type.length}:${type}${id}`;
}

/** Checks what holds between resources: each appears once, and each `lid` means one of them. */
export class Identities {
  private readonly declared = new Map<string, string>();
  private readonly partners = new Map<string, string>();
  private localReferences: Located[] = [];

  constructor(private readonly checker: Checker) {}

  /** Notes a resource object, which no other may repeat. */
  declare({ value, at }: Located): void {
    const keys = keysOf(value);
    const first = keys.map((key) => this.declared.get(key)).find(Boolean);
    if (first) this.checker.report('duplicate', at, `repeats the resource at ${first}.`);
    else for (const key of keys) this.declared.set(key, at);
  }

  /** Notes any representation of a resource, which must agree with the others. */
  mention({ value, at }: Located): void {
    const lid = keyOf(value, 'lid');
    if (!lid || !this.checker.isModern) return;
    const id = keyOf(value, 'id');
    if (!id) {
      this.localReferences.push({ value, at });
    } else if ((this.partners.get(id) ?? lid) === lid && (this.partners.get(lid) ?? id) === id) {
      this.partners.set(id, lid).set(lid, id);
    } else {
      const problem = 'pairs a "lid" and an "id" differently from the rest of the document.';
      this.checker.report('invalid-value', child(at, 'lid'), problem);
    }
  }

  /** Reports each `lid` mentioned since the last call that no resource has declared so far. */
  resolve(): void {
    for (const { value, at } of this.localReferences) {
      if (keysOf(value).some((key) => this.declared.has(key))) continue;
      const problem = 'names no resource that the document has created by this point.';
      this.checker.report('unlinked', child(at, 'lid'), problem);
    }
    this.localReferences = [];
  }
}

/** In 1.1 a chain from the primary data must reach each include. In 1.0 any identifier will do. */
export function checkFullLinkage(checker: Checker, data: unknown, included: unknown[]): void {
  const waiting = new Map<string, JsonObject[]>();
  const includes = included.filter(isObject);
  for (const resource of includes) {
    for (const key of keysOf(resource)) {
      const namesakes = waiting.get(key);
      if (namesakes) namesakes.push(resource);
      else waiting.set(key, [resource]);
    }
  }

  const primary = toList(data).filter(isObject);
  const sources = new Set(checker.isModern ? primary : [...primary, ...includes]);
  const linked = new Set<JsonObject>();
  const follow = (identifier: JsonObject) => {
    for (const key of keysOf(identifier)) {
      for (const resource of waiting.get(key) ?? []) {
        linked.add(resource);
        sources.add(resource);
      }
      waiting.delete(key);
    }
  };
  primary.forEach(follow);
  for (const source of sources) linkageOf(checker, source).forEach(follow);

  for (const [index, resource] of included.entries()) {
    if (!isObject(resource) || linked.has(resource) || !keysOf(resource).length) continue;
    const problem = 'is not linked from the primary data. Only sparse fieldsets excuse that.';
    checker.report('unlinked', child('/included', index), problem);
  }
}

function linkageOf(checker: Checker, { relationships }: JsonObject): JsonObject[] {
  return Object.entries(isObject(relationships) ? relationships : {})
    .flatMap(([name, value]) => (isObject(value) && !checker.isForeign(name) ? value.data : []))
    .filter(isObject);
}
