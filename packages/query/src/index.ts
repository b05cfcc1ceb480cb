export type * from './description';
export type * from './dialect';
export * from './filter';
export { mergeQuery } from './merge';
export { createOrder, type Order, pageWindow, type Read } from './order';
export * from './predicate';
export { createRouter, type RouterOptions } from './router';
export type * from './routes';
