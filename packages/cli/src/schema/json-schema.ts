import { getOwn, isObject, toList } from '@jsonapi-live/document';
import type { Node, References } from './references';

/** A JSON Schema with its `$ref` and `allOf` dissolved into parts, all of which apply. */
export class JsonSchema {
  readonly parts = new Set<Node>();

  constructor(
    private readonly references: References,
    nodes: readonly unknown[],
  ) {
    for (const node of nodes) if (isObject(node)) this.parts.add(node);
    for (const part of this.parts) {
      const target = typeof part.$ref === 'string' ? references.follow(part, part.$ref) : undefined;
      for (const node of [target, ...toList(part.allOf)]) if (isObject(node)) this.parts.add(node);
    }
  }

  /** Each value that the parts give a keyword, the outermost first. */
  all(keyword: string): unknown[] {
    return [...this.parts]
      .map((part) => getOwn(part, keyword))
      .filter((value) => value !== undefined);
  }

  is(keyword: string): boolean {
    return this.all(keyword).includes(true);
  }

  /** The schema, or other OpenAPI object, that a series of keywords leads to. */
  at(...keywords: string[]): JsonSchema {
    return keywords.reduce<JsonSchema>(
      (schema, keyword) => new JsonSchema(this.references, schema.all(keyword).flat()),
      this,
    );
  }

  /** One schema, or other OpenAPI object, for each item of a keyword that holds a list. */
  each(keyword: string): JsonSchema[] {
    return this.all(keyword).flatMap((list) =>
      toList(list).map((node) => new JsonSchema(this.references, [node])),
    );
  }

  /** The entries of a keyword that holds a map, such as `properties`. */
  entries(keyword: string): Map<string, JsonSchema> {
    const maps = this.all(keyword).filter(isObject);
    const keys = [...new Set(maps.flatMap(Object.keys))];
    return new Map(keys.map((key) => [key, this.entry(maps, key)]));
  }

  /** A property, as each variant that has it describes it. */
  property(key: string): JsonSchema[] {
    return this.variants()
      .map((variant) => variant.entry(variant.all('properties').filter(isObject), key))
      .filter(({ parts }) => parts.size);
  }

  /** One schema for each branch of `oneOf` and `anyOf`, or this one if it has none. */
  variants(): JsonSchema[] {
    const opened = new Set<Node>();
    const variants: JsonSchema[] = [];
    const queue: JsonSchema[] = [this];
    // Each choice is opened once: crossing every choice with every other would be exponential.
    for (const schema of queue) {
      const choices = [...schema.parts].filter(
        (part) => !opened.has(part) && schema.isOpenChoice(part),
      );
      for (const choice of choices) opened.add(choice);
      for (const branch of choices.flatMap(branchesOf)) {
        queue.push(new JsonSchema(this.references, [branch, ...schema.parts]));
      }
      if (!choices.length) variants.push(schema);
    }
    return variants;
  }

  /** The values that `const` and `enum` allow, if either is there. */
  literals(): unknown[] | undefined {
    const lists = [...this.all('const').map((value) => [value]), ...this.all('enum')];
    const [first, ...rest] = lists.filter(Array.isArray);
    return first?.filter((value) => rest.every((list) => list.includes(value)));
  }

  /** A parent that lists its children offers no choice to a child that extends it. */
  private isOpenChoice(part: Node): boolean {
    const targets = branchesOf(part).map((branch) =>
      isObject(branch) && typeof branch.$ref === 'string'
        ? this.references.follow(branch, branch.$ref)
        : branch,
    );
    return targets.length > 0 && !targets.some((node) => isObject(node) && this.parts.has(node));
  }

  private entry(maps: Node[], key: string): JsonSchema {
    return new JsonSchema(
      this.references,
      maps.map((map) => getOwn(map, key)),
    );
  }
}

function branchesOf(part: Node): unknown[] {
  return [...toList(part.oneOf), ...toList(part.anyOf)];
}
