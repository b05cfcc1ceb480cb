import type { RelationshipModel } from '@jsonapi-live/schema';
import type { Api, ServedType } from '../api';
import { anyOf, describeMembers, type JsonSchema, listOf, objectOf, type Use } from './attributes';

const SUFFIXES = { response: '', create: 'Create', update: 'Update' } as const;

/** The named schemas of one API. Each is written when something first refers to it. */
export class Definitions {
  readonly schemas: Record<string, JsonSchema> = {};
  private readonly names = new Map<string, string>();
  private readonly taken = new Set<string>();

  /** `prefix` is where the caller will put `schemas`. */
  constructor(
    readonly api: Api,
    private readonly prefix: string,
  ) {}

  /** An identifier that code generators accept, the same for the same words and for no others. */
  nameOf(...words: string[]): string {
    const key = JSON.stringify(words);
    let name = this.names.get(key);
    if (name !== undefined) return name;
    const parts = words.join(' ').match(/[A-Za-z\d]+/g) ?? [];
    const joined = parts.map((part) => part.charAt(0).toUpperCase() + part.slice(1)).join('');
    const base = /^[A-Z]/.test(joined) ? joined : `Type${joined}`;
    name = base;
    for (let count = 2; this.taken.has(name); count++) name = `${base}${count}`;
    this.names.set(key, name);
    this.taken.add(name);
    return name;
  }

  /** A response whose primary data fits `data`. */
  response(data: JsonSchema): JsonSchema {
    const included = this.define(['JsonApiIncluded'], () =>
      listOf(this.resources([...this.api.types.values()], 'response')),
    );
    return objectOf({ data, included, links: this.links(), meta: objectOf({}) }, ['data']);
  }

  request(data: JsonSchema): JsonSchema {
    return objectOf({ data, meta: objectOf({}) }, ['data']);
  }

  errors(): JsonSchema {
    return this.define(['JsonApiErrors'], () => {
      const texts = (...names: string[]) =>
        Object.fromEntries(names.map((name) => [name, { type: 'string' }]));
      const error = objectOf({
        ...texts('id', 'status', 'code', 'title', 'detail'),
        source: objectOf(texts('pointer', 'parameter', 'header')),
        links: this.links(),
        meta: objectOf({}),
      });
      return objectOf({ errors: listOf(error), meta: objectOf({}) }, ['errors']);
    });
  }

  resources(types: readonly ServedType[], use: Use): JsonSchema {
    return anyOf(
      types.map((served) =>
        this.define([served.type, SUFFIXES[use]], () => this.resource(served, use)),
      ),
    );
  }

  linkage({ kind, types }: RelationshipModel): JsonSchema {
    const identifiers = (types.length ? types : [undefined]).map((type) =>
      this.define(type === undefined ? ['JsonApiIdentifier'] : [type, 'Identifier'], () =>
        objectOf(identityOf(type), ['type', 'id']),
      ),
    );
    return kind === 'many' ? listOf(anyOf(identifiers)) : anyOf([...identifiers, { type: 'null' }]);
  }

  private resource(served: ServedType, use: Use): JsonSchema {
    const isCreate = use === 'create';
    const attributes = describeMembers(
      served.attributes.map(({ key, field }) => [key, field]),
      use,
      isCreate,
    );
    const relationships = served.relationships
      .filter(({ field }) => use === 'response' || !field.readOnly)
      .map(({ key, field }) => {
        const data = this.linkage(field);
        return [
          key,
          use === 'response'
            ? objectOf({ data, links: this.links(), meta: objectOf({}) })
            : this.request(data),
        ];
      });
    const { id, ...identity } = identityOf(served.type);
    const isIdRefused = isCreate && !this.api.options.clientIds;
    const properties = {
      ...identity,
      ...(!isIdRefused && { id }),
      attributes,
      relationships: objectOf(Object.fromEntries(relationships), [], false),
      ...(use === 'response' && { links: this.links() }),
    };
    const required = isCreate ? (attributes.required ? ['attributes'] : []) : ['id'];
    const schema = objectOf(properties, ['type', ...required]);
    return isIdRefused ? { ...schema, not: objectOf({ id }, ['id']) } : schema;
  }

  private links(): JsonSchema {
    return this.define(['JsonApiLinks'], () => {
      const link = objectOf({ href: { type: 'string' }, meta: objectOf({}) }, ['href']);
      return {
        type: 'object',
        additionalProperties: anyOf([{ type: 'string' }, link, { type: 'null' }]),
      };
    });
  }

  private define(words: string[], describe: () => JsonSchema): JsonSchema {
    const name = this.nameOf(...words);
    this.schemas[name] ??= describe();
    return { $ref: this.prefix + name };
  }
}

function identityOf(type: string | undefined) {
  return {
    type: { type: 'string', ...(type !== undefined && { const: type }) },
    id: { type: 'string' },
    meta: objectOf({}),
  };
}
