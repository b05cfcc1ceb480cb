export * from './errors';
export * from './limits';
export * from './links';
export * from './media-types';
export * from './parse';
export * from './pointer';
export * from './read';
export * from './values';
export type * from './wire';
