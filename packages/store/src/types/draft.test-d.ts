import { createDraft, createHistory, type Draft } from 'jsonapi-live';
import { expectTypeOf } from 'vitest';
import { schemaless, store } from './sample.test-d';

const draft = createDraft(store);
const { data: article } = await store.fetch('articles', '1', { include: ['author'] });

expectTypeOf(draft.edit(article)).toEqualTypeOf<typeof article>();
expectTypeOf(draft.add('people', { firstName: 'Ada' }).fullName).toEqualTypeOf<string>();
expectTypeOf(createDraft(schemaless).add('anything').whatever).toBeAny();
expectTypeOf(draft).toExtend<Draft>();
expectTypeOf(createHistory(store, { limit: 10 }).undo()).toEqualTypeOf<boolean>();

// @ts-expect-error The schema has no such type.
draft.add('persons');
// @ts-expect-error A name is a string.
draft.add('people', { firstName: 1 });
// @ts-expect-error Only a record can be edited.
draft.edit({ title: 'Plain' });
