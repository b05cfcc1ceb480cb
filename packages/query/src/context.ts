import type { Shape } from '@jsonapi-live/schema';
import type { Operator } from './filter';
import type { Address } from './routes';

/** What a request does. A write at a relationship's endpoint is an `update`. */
export type Operation = 'read' | 'create' | 'update' | 'delete' | 'action' | 'atomic';

/** What a URL is wanted for. */
export interface Purpose {
  operation: Operation;
  /** Absent for an atomic save, and for a URL that the program gave. */
  address?: Address;
  /** The attributes of the resource that is written, as the server last showed them. */
  attributes?: Readonly<Record<string, unknown>>;
}

/** What the schema or the server's answers have shown of a field. */
export interface KnownField {
  /** `relationship` is one whose number of targets nothing has shown yet. */
  kind: 'attribute' | 'one' | 'many' | 'relationship' | undefined;
  /** The types that a relationship points at, as far as they are known. */
  types: readonly string[];
  /** The declared kind of an attribute, such as `date` or `array`. */
  shape: Shape['kind'] | undefined;
  /** A wire value of an attribute, if a resource has had one. */
  readonly sample: unknown;
}

/** What a dialect can ask of the store. */
export interface DialectHost {
  /** Looks a field up by its wire key or its name. Nothing comes of one that is neither declared nor seen. */
  field(type: string, key: string): KnownField | undefined;
  warn(message: string): void;
}

/** The request that a dialect is asked about, and the store that makes it. */
export interface RequestContext extends Purpose, DialectHost {
  locale: string | undefined;
}

/** Where a date is to be written: in a filter if there is an `op`, else in a resource. */
export interface DateUse {
  /** The type that has its attribute, if that is known, and the attribute's wire key. */
  type: string | undefined;
  key: string;
  op?: Operator;
  /** Its place among the values of its condition. */
  index?: number;
}
