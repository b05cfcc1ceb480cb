import { useQuery, useRecord } from 'jsonapi-live/react';
import { isNotFound } from '../../shared/format';
import { LIVE } from '../../shared/queries';
import { store } from '../../shared/store';
import { ArticleView } from './ArticleView';
import { EditArticle } from './Editor';
import { Empty, Failure, Loading } from './Status';

export function ArticlePage({ id, isEditing }: { id: string; isEditing: boolean }) {
  // What the store has from the list, or from disk, shows at once. The query refreshes it.
  const article = useRecord(store).find('articles', id);
  const { data, error, refetch } = useQuery(
    article?.$.isNew ? null : store.query('articles').byId(id),
    LIVE,
  );

  if (article && isEditing) return <EditArticle article={article} />;
  if (data === null || isNotFound(error)) {
    return <Empty title="No such article">It may have been deleted.</Empty>;
  }
  if (article) return <ArticleView article={article} />;
  if (error) return <Failure what="the article" error={error} onRetry={refetch} />;
  return <Loading what="the article" />;
}
