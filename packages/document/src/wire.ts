/** Any value that JSON can hold. */
export type Json = string | number | boolean | null | Json[] | { [key: string]: Json };

/** Free-form information on a document, resource, relationship, identifier or link. */
export type Meta = Record<string, unknown>;

/** A link with more to say than its address. */
export interface LinkObject {
  href: string;
  rel?: string;
  describedby?: Link;
  title?: string;
  type?: string;
  hreflang?: string | string[];
  meta?: Meta;
}

/** An address, a link object, or `null` for a link that does not exist. */
export type Link = string | LinkObject | null;

/** Links by name. */
export type Links = Record<string, Link | undefined>;

/** Names one resource. */
export interface Identifier {
  type: string;
  id: string;
  meta?: Meta;
}

/** Names a resource on the wire, where one that is yet to be created has a `lid` and no `id`. */
export interface IdentifierObject {
  type: string;
  id?: string;
  lid?: string;
  meta?: Meta;
}

/** A relationship on the wire. */
export interface RelationshipObject {
  data?: IdentifierObject | IdentifierObject[] | null;
  links?: Links;
  meta?: Meta;
}

/** A resource on the wire. */
export interface ResourceObject extends IdentifierObject {
  attributes?: Record<string, unknown>;
  relationships?: Record<string, RelationshipObject>;
  links?: Links;
}

/** One problem that a server reports. */
export interface ErrorObject {
  id?: string;
  status?: string;
  code?: string;
  title?: string;
  detail?: string;
  source?: { pointer?: string; parameter?: string; header?: string };
  links?: Links;
  meta?: Meta;
}

/** A JSON:API document. */
export interface JsonApiDocument {
  data?: ResourceObject | ResourceObject[] | null;
  included?: ResourceObject[];
  errors?: ErrorObject[];
  meta?: Meta;
  links?: Links;
  jsonapi?: { version?: string; ext?: string[]; profile?: string[]; meta?: Meta };
}
