// The page of the offline tests: a persisted store, within their reach.
import { Collection } from 'jsonapi-live';
import { listen, persist } from 'jsonapi-live/offline';
import { articles, comments, people, tags } from '../../docs/blog';

const locale = new URLSearchParams(location.search).get('locale') ?? undefined;
const store = new Collection({
  baseUrl: '/api',
  locale,
  resources: [people, articles, comments, tags],
});
const outbox = { idempotencyKey: location.search === '?keys' };
const offline = await persist(store, { name: 'blog', outbox });
Object.assign(globalThis, { store, offline, listen });
