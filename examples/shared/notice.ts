import { createState } from './state';

/** The message at the foot of the page. */
export const notice = createState<{ text: string; isError: boolean } | undefined>(undefined);

export function notify(text: string, isError = false): void {
  const shown = { text, isError };
  notice.set(shown);
  setTimeout(() => notice.get() === shown && notice.set(undefined), isError ? 10_000 : 4000);
}
