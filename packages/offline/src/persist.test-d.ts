import { Collection } from 'jsonapi-live';
import { listen, type PendingWrite, type Persistence, persist } from 'jsonapi-live/offline';
import { expectTypeOf } from 'vitest';
import { store } from '../../../docs/blog';

const offline = await persist(store, { name: 'blog', omit: { people: ['lastName'] } });

for (const { record } of offline.pending) {
  if (record.type === 'articles') expectTypeOf(record.title).toEqualTypeOf<string>();
}

// A typed result fits the untyped form, for components that serve any store.
expectTypeOf(offline).toExtend<Persistence>();
expectTypeOf(offline.pending).toExtend<readonly PendingWrite[]>();

await persist(new Collection(), { name: 'any', omit: { anything: true } });
// @ts-expect-error: the schema has no such type.
await persist(store, { name: 'blog', omit: { peple: true } });

listen(store, () => new WebSocket('wss://api.example.com'));
listen(store, async () => new EventSource('/updates'));
// @ts-expect-error: it takes a function, so that it can connect again.
listen(store, new EventSource('/updates'));
