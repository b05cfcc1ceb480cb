export type {
  Arbitraries,
  BuiltRow,
  Exchange,
  Factory,
  Job,
  MemoryServer,
  MemoryServerOptions,
  SeedRow,
  StoredRow,
} from '@jsonapi-live/testing';
export {
  compare,
  createArbitraries,
  createFactory,
  createMemoryServer,
} from '@jsonapi-live/testing';
