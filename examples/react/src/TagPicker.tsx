import { useQuery, useRecord } from 'jsonapi-live/react';
import { toggleTag } from '../../shared/actions';
import { allTags, RARELY } from '../../shared/queries';
import type { Article } from '../../shared/store';
import { Failure, Loading } from './Status';

export function TagPicker(props: { article: Article }) {
  const article = useRecord(props.article);
  const { data: tags, error, refetch } = useQuery(allTags, RARELY);
  return (
    <fieldset className="tags">
      <legend>Tags</legend>
      {!tags && !error && <Loading what="the tags" />}
      {!tags && error && <Failure what="the tags" error={error} onRetry={refetch} />}
      {tags?.map((tag) => (
        <button
          key={tag.$.lid}
          type="button"
          aria-pressed={article.tags.includes(tag)}
          onClick={() => toggleTag(article, tag)}
        >
          {tag.name}
        </button>
      ))}
    </fieldset>
  );
}
