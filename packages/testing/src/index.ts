export * from './arbitraries/arbitraries';
export * from './compare';
export * from './factory';
export type { Exchange } from './memory/exchange';
export type { Job } from './memory/message';
export * from './memory/server';
export type { SeedRow } from './seed-row';
