export type { OutboxOptions } from '@jsonapi-live/store';
export { type ListenOptions, type LiveSource, type LiveUpdates, listen } from './live';
export type { PendingWrite } from './outbox/pending';
export { type Persistence, type PersistOptions, persist } from './persist';
export { createMemoryStorage } from './storage/memory';
export type { OfflineStorage, StorageChanges, StorageConnection, Tabs } from './storage/storage';
