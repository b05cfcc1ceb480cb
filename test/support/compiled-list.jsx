// Components for the React Compiler, written as its users write them: with no memo of their own.
import { useDraft, useField, useLocal, useQuery, useRecord } from 'jsonapi-live/react';

function describe(article) {
  const tags = article.tags.map((tag) => tag.name).join('+');
  return `${article.title}/${article.author?.name}/${tags}/${article.settings.theme}`;
}

function Mark({ state }) {
  return state.isDirty ? <b>*</b> : null;
}

function Row({ article }) {
  return (
    <li>
      {describe(article)}
      <Mark state={article.$} />
    </li>
  );
}

export function List({ store }) {
  const { data } = useQuery(store.query('articles').include('author', 'tags'));
  return data?.map((article) => <Row key={article.$.lid} article={article} />);
}

export function Total({ store }) {
  const { sum } = useLocal(store.query('articles'));
  return <p>{sum('views')}</p>;
}

function Undo({ history }) {
  return <i>{history.canUndo ? 'undo' : 'nothing'}</i>;
}

export function Toolbar({ history }) {
  return <Undo history={useRecord(history)} />;
}

export function Form({ article }) {
  const { draft, copy } = useDraft(article);
  const price = useField(copy, 'price');
  return (
    <form>
      <input {...price.input} />
      <Mark state={draft} />
    </form>
  );
}
