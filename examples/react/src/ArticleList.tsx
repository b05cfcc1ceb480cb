import { useQuery, useRecord } from 'jsonapi-live/react';
import { useEffect, useState } from 'react';
import { summarize } from '../../shared/format';
import { LIVE, SEARCH_DELAY, SORTS, type Sort, searchArticles } from '../../shared/queries';
import { paths } from '../../shared/route';
import type { Article } from '../../shared/store';
import { Empty, Failure, Loading } from './Status';

export function ArticleList({ currentId }: { currentId?: string }) {
  const [typed, setTyped] = useState('');
  const [search, setSearch] = useState('');
  const [sort, setSort] = useState<Sort>('-publishedOn');
  useEffect(() => {
    const timer = setTimeout(() => setSearch(typed), SEARCH_DELAY);
    return () => clearTimeout(timer);
  }, [typed]);

  const { data, error, total, isFetching, hasNext, loadMore, refetch } = useQuery(
    searchArticles(search, sort),
    { ...LIVE, keepPrevious: true },
  );

  return (
    <nav className="list" aria-label="Articles">
      <div className="filters">
        <input
          type="search"
          aria-label="Search titles"
          placeholder="Search titles"
          value={typed}
          onChange={(event) => setTyped(event.target.value)}
        />
        <select
          aria-label="Sort by"
          value={sort}
          onChange={(event) => setSort(event.target.value as Sort)}
        >
          {Object.entries(SORTS).map(([value, label]) => (
            <option key={value} value={value}>
              {label}
            </option>
          ))}
        </select>
      </div>
      {error && <Failure what="the articles" error={error} onRetry={refetch} />}
      {!data && !error && <Loading what="the articles" />}
      {data?.length === 0 && <Empty title="No articles found">Try another search.</Empty>}
      <ul aria-busy={isFetching}>
        {data?.map((article) => (
          <Row key={article.$.lid} article={article} isCurrent={article.id === currentId} />
        ))}
      </ul>
      <footer>
        <span aria-live="polite">{total ? `${data?.length} of ${total}` : ''}</span>
        {hasNext && (
          <button type="button" onClick={loadMore}>
            Load more
          </button>
        )}
      </footer>
    </nav>
  );
}

function Row(props: { article: Article; isCurrent: boolean }) {
  // With a hook of its own, a row renders alone when its article changes.
  const article = useRecord(props.article);
  return (
    <li>
      <a href={paths.read(article.id)} aria-current={props.isCurrent && 'page'}>
        <strong>{article.title}</strong>
        <small>{summarize(article)}</small>
      </a>
    </li>
  );
}
