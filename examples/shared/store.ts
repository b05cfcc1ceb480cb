import { Collection, createHistory, type Draft, type RecordOf } from 'jsonapi-live';
import { persist } from 'jsonapi-live/offline';
import { dialect } from './dialect';
import { resources } from './schema';

export const options = {
  baseUrl: '/api',
  resources,
  dialect,
  // With its own id, an article that was written offline has an address, and is safe to send twice.
  generateId: () => crypto.randomUUID(),
};

export const store = new Collection(options);

/** Keeps the store in IndexedDB, and queues the writes that cannot reach the server. */
export const persistence = await persist(store, { name: 'gazette', outbox: true });

export const undoHistory = createHistory(store);

export type Article = RecordOf<typeof store, 'articles'>;
export type Person = RecordOf<typeof store, 'people'>;
export type Tag = RecordOf<typeof store, 'tags'>;
export type ArticleDraft = Draft<typeof resources>;
