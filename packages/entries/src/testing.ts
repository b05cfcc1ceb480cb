export type {
  Exchange,
  MemoryServer,
  MemoryServerOptions,
  SeedRow,
  StoredRow,
} from '@jsonapi-live/testing';
export { createMemoryServer } from '@jsonapi-live/testing';
