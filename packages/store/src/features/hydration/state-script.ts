import { refuse } from '@jsonapi-live/document';
import type { DehydratedState } from './dehydrate';

const DEFAULT_ID = 'jsonapi-live-state';

/** A `<script>` element, as HTML, that holds dehydrated state. No text in the state can end it. */
export function toStateScript(state: DehydratedState, id = DEFAULT_ID): string {
  if (typeof state?.version !== 'number') {
    refuse('toStateScript() takes the state from dehydrate().');
  }
  // With no "<", nothing closes the element or opens a comment. With no "$", the HTML is safe as
  // the replacement in `String.replace`, which is how most pages are put together.
  const json = JSON.stringify(state).replace(
    /[<$\u2028\u2029]/g,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  const name = id.replace(/["&<>$]/g, (char) => `&#${char.charCodeAt(0)};`);
  return `<script type="application/json" id="${name}">${json}</script>`;
}

/** The state that `toStateScript` put in this page, or `undefined` if there is none. */
export function readStateScript(id = DEFAULT_ID): DehydratedState | undefined {
  // Not by id alone: markup from users may hold another element with the same one.
  const scripts = globalThis.document?.querySelectorAll('script[type="application/json"]') ?? [];
  const script = [...scripts].find((each) => each.id === id);
  try {
    return script && JSON.parse(script.textContent ?? '');
  } catch {
    refuse(`The script "${id}" holds no JSON. Write it with toStateScript().`, 'storage');
  }
}
