export type { DocumentFault, DocumentRule, ValidateOptions } from './options';
export { validate } from './validate';
