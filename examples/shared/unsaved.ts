import type { Article } from './store';

/** Whether the user has work to lose. A new article is dirty from the start, with its defaults. */
export function hasChanges(copy: Article): boolean {
  return copy.$.isDirty && !!(!copy.$.isNew || copy.title || copy.body || copy.authorId);
}

/** Asks before the user leaves a form with changes in it. Returns a disposer. */
export function guardChanges(copy: Article): () => void {
  const controller = new AbortController();
  const ask = (event: Event) => {
    if (!hasChanges(copy)) return;
    // On `beforeunload`, it is the browser that asks.
    if (event.type !== 'leave' || !confirm('Leave, and lose your changes?')) event.preventDefault();
  };
  for (const type of ['leave', 'beforeunload']) {
    addEventListener(type, ask, { signal: controller.signal });
  }
  return () => controller.abort();
}
