import {
  createRouter,
  type Dialect,
  django,
  dotnet,
  drupal,
  elide,
  generic,
  graphiti,
  jsonapiResources,
  laravel,
  type Router,
} from '@jsonapi-live/query';
import { createRegistry } from '@jsonapi-live/schema';

const DIALECTS = { generic, django, dotnet, drupal, elide, graphiti, jsonapiResources, laravel };

/** The dialects that a module can start from. */
export type DialectName = keyof typeof DIALECTS;

/** The value of a dialect's option. */
export type Option = string | number | boolean | { [key: string]: Option };

/** The dialect that the module will have: a named one, its options, and the members set after. */
export class Plan {
  readonly options: Record<string, Option> = {};
  /** The code of each member. A server's text gets there only through `literal`. */
  readonly members = new Map<keyof Dialect, string>();
  /** What that code needs imported. */
  readonly helpers = new Set<'conditionsOf' | 'generic' | 'JsonApiError'>();

  constructor(readonly name: DialectName) {}

  /** The named dialect with the options so far, but none of the members. */
  get dialect(): Dialect {
    return DIALECTS[this.name](this.options);
  }

  /** Writes URLs as that dialect would, for a type that has no schema. */
  get router(): Router {
    return createRouter({
      baseUrl: '',
      registry: createRegistry([]),
      dialect: this.dialect,
    });
  }

  /** The statement with which a member refuses a query, given the code of its message. */
  refusal(message: string): string {
    this.helpers.add('JsonApiError');
    return `throw new JsonApiError('query', ${message});`;
  }
}
