// @vitest-environment happy-dom
import { createDraft, createHistory } from 'jsonapi-live';
import { mapper } from 'jsonapi-live/mapping';
import { useDraft, useField, useQuery, useRecord } from 'jsonapi-live/react';
import { configure } from 'mobx';
import { expect, it, vi } from 'vitest';
import { blogStore } from './support/blog-store';
import { mount, settle, type } from './support/react';

configure({
  enforceActions: 'always',
  computedRequiresReaction: true,
  observableRequiresReaction: true,
  reactionRequiresObservable: true,
});

function Page({ store, article }) {
  const { data } = useQuery(store.query('tags'));
  const { input } = useField(useDraft(article).copy, 'title');
  return <input {...input} name={useRecord(article).type} size={data?.length} />;
}

it('is quiet under every strictness flag of MobX', async () => {
  const warn = vi.spyOn(console, 'warn');
  const { store } = blogStore();
  const history = createHistory(store);
  const { data: article } = await store.fetch('articles', '1', { include: 'author' });
  const card = {};
  const stops = [
    article.$.field('title').observe(() => {}),
    article.$.relationship('tags').observe(() => {}),
    mapper((from) => ({ heading: from.at('title') })).observe(article, card),
  ];
  const { element, render } = await mount(<Page store={store} article={article} />);
  await type(element.querySelector('input'), 'Typed');
  await render(null);
  const draft = createDraft(store);
  draft.edit(article).title = 'Drafted';
  draft.commit();
  history.undo();
  history.redo();
  await article.save();
  await settle(() => store.gc());
  for (const stop of stops) stop();
  expect([card, warn.mock.calls]).toEqual([{ heading: 'Drafted' }, []]);
});
