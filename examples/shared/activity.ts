import type { Identifier, RecordChange } from 'jsonapi-live';
import { nameOf } from './format';
import { createState } from './state';
import { store } from './store';

/** One line of the activity panel. */
export interface Activity {
  key: number;
  /** The `id` in a request's events. */
  requestId?: number;
  /** An HTTP method, or a relationship's name. */
  label: string;
  text: string;
  detail: string;
  tone: 'waiting' | 'done' | 'failed' | 'change';
}

/** The latest requests and relationship changes, newest first. */
export const activity = createState<readonly Activity[]>([]);

function add(line: Omit<Activity, 'key'>): void {
  const lines = activity.get();
  activity.set([{ ...line, key: (lines[0]?.key ?? 0) + 1 }, ...lines].slice(0, 50));
}

/** The path below the API, with a space before each parameter for the line to break at. */
function shorten(url: string): string {
  return decodeURIComponent(url.replace(`${location.origin}/api`, '').replace(/[?&]/g, ' $&'));
}

store.on('request', ({ id, method, url }) => {
  add({ requestId: id, label: method, text: shorten(url), detail: 'Waiting…', tone: 'waiting' });
});

store.on('response', ({ id, status, duration }) => {
  const lines = activity.get();
  const at = lines.findIndex(({ requestId }) => requestId === id);
  const line = lines[at];
  if (!line) return;
  const detail = `${status || 'No answer'} · ${Math.round(duration)} ms`;
  activity.set(
    lines.with(at, { ...line, detail, tone: status && status < 400 ? 'done' : 'failed' }),
  );
});

store.subscribe((changes) => {
  for (const change of changes) {
    const { record, field } = change;
    if (record.type !== 'articles' || (field !== 'tags' && field !== 'author')) continue;
    const text = describeDifference(change);
    if (text) add({ label: field, text, detail: record.title, tone: 'change' });
  }
});

function describeDifference(change: Pick<RecordChange, 'from' | 'to'>): string {
  const namesIn = (linkage: unknown) => ([linkage ?? []].flat() as Identifier[]).map(nameOf);
  const [from, to] = [namesIn(change.from), namesIn(change.to)];
  return [
    ...to.filter((name) => !from.includes(name)).map((name) => `+ ${name}`),
    ...from.filter((name) => !to.includes(name)).map((name) => `− ${name}`),
  ].join(', ');
}
