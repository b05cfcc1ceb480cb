export type { DocumentFault, DocumentRule, ValidateOptions } from './options';
export { NAME } from './syntax';
export { findFaults, validate } from './validate';
