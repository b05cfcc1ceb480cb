export * from './codec';
export * from './decoder';
export * from './failure';
export * from './list';
export type { Literal } from './lookup';
export type * from './result';
export type { StandardSchema } from './standard';
export * from './two-way';
