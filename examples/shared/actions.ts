import { Collection, NetworkError } from 'jsonapi-live';
import { online } from './connection';
import { explain, LABELS } from './format';
import { notify } from './notice';
import { navigate, paths } from './route';
import { type Article, type ArticleDraft, options, store, type Tag, undoHistory } from './store';

const INVALID = 'Not saved. Check the marked fields.';

/** Runs an action, and tells the user if it fails. */
async function attempt(failure: string, action: () => Promise<unknown>): Promise<void> {
  try {
    await action();
  } catch (error) {
    notify(`${failure} ${explain(error)}`, true);
  }
}

/** Saves a form's draft. What stops it shows on the copy: in `$.errors`, or in `$.conflicts`. */
export function saveArticle(draft: ArticleDraft, copy: Article) {
  return attempt('Not saved.', async () => {
    if (!draft.validate()) return notify(INVALID, true);
    if (!copy.$.isNew) await catchUp(copy);
    if (draft.hasConflicts) return notify('Not saved. Choose which version to keep.', true);
    try {
      await draft.save();
    } catch (error) {
      if (!copy.$.errors.some(({ field }) => field)) throw error;
      return notify(INVALID, true);
    }
    notify(
      copy.$.isQueued ? 'Saved on this device. It will be sent when you reconnect.' : 'Saved.',
    );
    navigate(paths.read(copy.id));
  });
}

/** Fortune has no `If-Match`, so look for conflicts first. With a server that has, set `locking`. */
async function catchUp(article: Article): Promise<void> {
  if (!online.get()) return;
  await article.$.reload().catch((error) => {
    if (!(error instanceof NetworkError)) throw error;
  });
}

export function toggleTag(article: Article, tag: Tag) {
  const tags = article.$.relationship('tags');
  if (article.tags.includes(tag)) tags.remove(tag);
  else tags.add(tag);
  return attempt('The tag was not changed.', () =>
    article.saveRelationship('tags').catch((error) => {
      article.$.rollback('tags');
      throw error;
    }),
  );
}

function mayDelete(article: Article): boolean {
  return confirm(`Delete “${article.title}”? This cannot be undone.`);
}

export async function deleteArticle(article: Article) {
  if (!mayDelete(article)) return;
  await attempt('Not deleted.', async () => {
    await article.remove();
    notify('Deleted.');
    navigate(paths.list);
  });
}

/** Undoing a saved edit makes a new, unsaved one, so each step is saved in its turn. */
export function travel(direction: 'undo' | 'redo') {
  const turnBack = undoHistory[direction === 'undo' ? 'redo' : 'undo'];
  return attempt(`The ${direction} was not saved.`, async () => {
    if (!undoHistory[direction]()) return;
    // Undoing an article's creation deletes it.
    const doomed = store.findAll('articles').find((article) => article.$.isMarkedForRemoval);
    if (doomed && !mayDelete(doomed)) return turnBack();
    const failed = (await store.saveAll()).find((outcome) => !outcome.ok);
    if (!failed) return notify(direction === 'undo' ? 'Undone.' : 'Redone.');
    turnBack();
    throw failed.error;
  });
}

/** Plays someone else: a second store changes on the server what this form has changed. */
export function editElsewhere(copy: Article) {
  return attempt('The other editor failed.', async () => {
    const { data: theirs } = await new Collection(options).fetch('articles', copy.id ?? '');
    const field = copy.$.changes.body && !copy.$.changes.title ? 'body' : 'title';
    const [text = '', revision = 1] = theirs[field].split(/, revision (\d+)$/);
    theirs[field] = `${field === 'title' ? text.slice(0, 45) : text}, revision ${+revision + 1}`;
    await theirs.save();
    await copy.$.reload();
    notify(`Another editor changed the ${LABELS[field].toLowerCase()}.`);
  });
}
