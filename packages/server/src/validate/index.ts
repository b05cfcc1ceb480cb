export type { DocumentFault, DocumentRule, ValidateOptions } from './options';
export { DOCUMENT_KINDS, VERSIONS } from './options';
export { validate } from './validate';
