import type { ErrorObject, JsonApiDocument, Path, ResourceObject } from '@jsonapi-live/document';

export const DOCUMENT_KINDS = ['response', 'create', 'update', 'relationship', 'atomic'] as const;
export const VERSIONS = ['1.1', '1.0'] as const;

/** One way in which a document breaks the specification or a rule, as a JSON:API error object. */
export interface DocumentFault extends ErrorObject {
  code:
    | 'missing-member'
    | 'unexpected-member'
    | 'invalid-name'
    | 'invalid-value'
    | 'duplicate'
    | 'unlinked'
    | 'rule';
  detail: string;
  source: { pointer: string };
}

/** Reports a fault of the value under check, or of the value that `path` leads to from there. */
type Report = (detail: string, path?: Path) => void;

/** A rule of your own. It sees only what the specification accepts, so its types hold. */
export interface DocumentRule {
  /** Runs once, if the document has no fault by the specification. */
  document?(document: JsonApiDocument, report: Report): void;
  /** Runs for each resource that is well formed. */
  resource?(resource: ResourceObject, report: Report): void;
}

/** What a document is checked against. */
export interface ValidateOptions {
  /** What the document is for. `response` by default. */
  kind?: (typeof DOCUMENT_KINDS)[number];
  /** The version of JSON:API. `1.1` by default. */
  version?: (typeof VERSIONS)[number];
  /** Whether sparse fieldsets waive full linkage. By default, the `self` link tells. */
  sparse?: boolean;
  /** The namespaces of the extensions applied, such as `version` for `version:id`. */
  namespaces?: readonly string[];
  /** Rules of your own. */
  rules?: readonly DocumentRule[];
  /** The most faults to return. All of them by default. */
  maxFaults?: number;
}
