import { useDraft, useQuery } from 'jsonapi-live/react';
import { type SubmitEvent, useEffect } from 'react';
import { editElsewhere, saveArticle } from '../../shared/actions';
import { allPeople, RARELY } from '../../shared/queries';
import { paths } from '../../shared/route';
import { type Article, type ArticleDraft, store } from '../../shared/store';
import { guardChanges, hasChanges } from '../../shared/unsaved';
import { Field } from './Field';
import { Heading } from './Heading';
import { Failure } from './Status';

export function NewArticle() {
  return <Editor {...useDraft(store, 'articles')} />;
}

export function EditArticle({ article }: { article: Article }) {
  return <Editor {...useDraft(article)} />;
}

/** Edits the draft's copy of an article. The rest of the app sees nothing until it is saved. */
function Editor({ draft, copy }: { draft: ArticleDraft; copy: Article }) {
  const people = useQuery(allPeople, RARELY);
  const { isNew } = copy.$;
  const isChanged = hasChanges(copy);
  useEffect(() => guardChanges(copy), [copy]);

  function submit(event: SubmitEvent) {
    event.preventDefault();
    saveArticle(draft, copy);
  }

  return (
    <form className="editor" noValidate onSubmit={submit}>
      <div className="bar">
        <Heading>{isNew ? 'New article' : 'Edit article'}</Heading>
        {isChanged && <mark>Unsaved changes</mark>}
      </div>
      <Field copy={copy} name="title" control={(props) => <input {...props} />} />
      <div className="pair">
        <Field
          copy={copy}
          name="author"
          control={(props) => (
            <select {...props}>
              <option value="">Choose…</option>
              {people.data?.map((person) => (
                <option key={person.$.lid} value={person.id}>
                  {person.fullName}
                </option>
              ))}
            </select>
          )}
        />
        <Field
          copy={copy}
          name="publishedOn"
          control={(props) => <input type="date" {...props} />}
        />
      </div>
      {!people.data && people.error && (
        <Failure what="the authors" error={people.error} onRetry={people.refetch} />
      )}
      <Field copy={copy} name="body" control={(props) => <textarea rows={8} {...props} />} />
      <div className="buttons">
        <button type="submit" className="primary" aria-disabled={draft.isSaving}>
          {draft.isSaving ? 'Saving…' : 'Save'}
        </button>
        <button type="button" aria-disabled={!isChanged} onClick={() => draft.discard()}>
          Discard changes
        </button>
        <a href={isNew ? paths.list : paths.read(copy.id)}>Close</a>
      </div>
      {!isNew && (
        <p className="demo">
          To see a conflict, change the title or the text, then
          <button type="button" onClick={() => editElsewhere(copy)}>
            Simulate another editor
          </button>
        </p>
      )}
    </form>
  );
}
