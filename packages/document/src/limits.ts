import { DocumentError } from './errors';

/** The most that a document may hold. */
export interface Limits {
  /** Bytes in a body. 128 MiB by default. */
  bytes: number;
  /** Resources in a document. 1,000,000 by default. */
  resources: number;
  /** Levels of nesting. 200 by default. */
  depth: number;
}

export const DEFAULT_LIMITS: Limits = { bytes: 134_217_728, resources: 1_000_000, depth: 200 };

/** The error for a document that is past one of its limits. */
export function limitError(limits: Limits, name: keyof Limits, pointer = ''): DocumentError {
  const message = `${pointer || 'The document'} is past limits.${name} (${limits[name]}).`;
  return new DocumentError(message, pointer, 'limit');
}
