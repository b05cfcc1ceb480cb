// @vitest-environment happy-dom
import { createRequire } from 'node:module';
import { useQuery } from 'jsonapi-live/react';
import { StrictMode } from 'react';
import { describe, expect, it } from 'vitest';
import { loadedNewsroom, newsroom } from '../../../test/support/newsroom';
import { mount, settle } from '../../../test/support/react';
import { redirectRequire } from '../../../test/support/redirect-require';

if (process.env.MOBX === '6') {
  redirectRequire({ mobx: 'mobx-6', 'mobx-react-lite': 'mobx-react-lite-4' });
}
const { observer } = createRequire(import.meta.url)('mobx-react-lite');

describe('observer from mobx-react-lite', () => {
  it('follows a record with no hook', async () => {
    const { article } = await loadedNewsroom();
    let renders = 0;
    const Byline = observer(() => {
      renders++;
      return article.author.name;
    });
    const { text } = await mount(<Byline />);
    await settle(() => article.$.set('title', 'Unread'));
    await settle(() => article.author.$.set('name', 'Emmy'));
    expect([text(), renders]).toEqual(['Emmy', 2]);
  });

  it('works around a hook, and on what a hook gives', async () => {
    const { store, server } = newsroom();
    const Row = observer(({ article }) => `${article.title};`);
    const List = observer(() =>
      useQuery(store.query('articles')).data?.map((each) => <Row key={each.id} article={each} />),
    );
    const { text } = await mount(
      <StrictMode>
        <List />
      </StrictMode>,
    );
    await settle(() => store.find('articles', '2').$.set('title', 'New'));
    expect([text(), server.requests.length]).toEqual(['Notes;New;Novel;', 1]);
  });
});
