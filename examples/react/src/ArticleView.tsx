import { useRecord } from 'jsonapi-live/react';
import { deleteArticle } from '../../shared/actions';
import { formatDate } from '../../shared/format';
import { paths } from '../../shared/route';
import type { Article } from '../../shared/store';
import { Byline } from './Byline';
import { Heading } from './Heading';
import { Lazy } from './Lazy';
import { TagPicker } from './TagPicker';

export function ArticleView(props: { article: Article }) {
  const article = useRecord(props.article);
  return (
    <article>
      <div className="bar">
        <time dateTime={article.publishedOn}>{formatDate(article.publishedOn)}</time>
        {article.$.isQueued && <mark>Waiting to be sent</mark>}
        {article.$.errors.length > 0 && <mark>Not saved</mark>}
        <div className="buttons">
          <a className="button" href={paths.edit(article.id)}>
            Edit
          </a>
          <button type="button" className="danger" onClick={() => deleteArticle(article)}>
            Delete
          </button>
        </div>
      </div>
      <Heading>{article.title}</Heading>
      <Byline author={article.$.relationship('author')} />
      <p className="prose">{article.body}</p>
      <TagPicker article={article} />
      <section aria-label="Comments">
        <h2>Comments</h2>
        <Lazy relationship={article.$.relationship('comments')} what="the comments">
          {article.comments.length === 0 && <p className="quiet">No comments yet.</p>}
          {article.comments.map((comment) => (
            <div key={comment.$.lid} className="comment">
              <Byline author={comment.$.relationship('author')} />
              <p>{comment.body}</p>
            </div>
          ))}
        </Lazy>
      </section>
    </article>
  );
}
