import { notice } from '../../shared/notice';
import { paths, route } from '../../shared/route';
import { ActivityPanel } from './ActivityPanel';
import { ArticleList } from './ArticleList';
import { ArticlePage } from './ArticlePage';
import { NewArticle } from './Editor';
import { Header } from './Header';
import { Empty } from './Status';
import { useShared } from './use-shared';

export function App() {
  const { page, id } = useShared(route);
  const message = useShared(notice);
  return (
    <div className="app" data-page={page}>
      <Header />
      <ArticleList currentId={id} />
      <main>
        <a className="back" href={paths.list}>
          All articles
        </a>
        {page === 'list' && (
          <Empty title="No article is open">Choose one, or write a new one.</Empty>
        )}
        {page === 'new' && <NewArticle />}
        {id && <ArticlePage key={id} id={id} isEditing={page === 'edit'} />}
      </main>
      <ActivityPanel />
      <div className="notice" role="status">
        {message && <p data-error={message.isError}>{message.text}</p>}
      </div>
    </div>
  );
}
