import { type Limits, limitError } from './limits';

// `JSON.parse` cannot be stopped, and builds up to 50 bytes for each character that it reads. A text
// that is far past a limit would end the process before the parsed value could be checked. So a text
// is parsed at once only if it is sure to fit a 256 MB heap, and any other is scanned first.

/** So many characters are affordable whatever they are. */
const FREE_LENGTH = 3e6;
/** So many more objects and lists are affordable. The two make about 20,000 usual resources. */
const MAX_CONTAINERS = 15e4;
/** Past this length, numbers and strings alone could fill the heap. */
const MAX_LENGTH = 16e6;

/** Where a scan costs little beside the work that follows, only so short a text is spared it. */
export const SMALL_LENGTH = 2 ** 20;

/** The keys of a document's lists. One with an escape in it may be any of them. */
const LISTS = /^"((data|included|errors|atomic:\w+)"|[^"]*\\)/;

const QUOTE = 34;
const COMMA = 44;
const OPEN_LIST = 91;
const BACKSLASH = 92;
const CLOSE_LIST = 93;
const OPEN_OBJECT = 123;
const CLOSE_OBJECT = 125;

/**
 * Hears of each object and list as it opens, and says whether it is a list of resources. The
 * outermost has depth 1. `keyAt` is where the last string before it starts: its key, if it has one.
 */
export type ListsResources = (
  depth: number,
  isList: boolean,
  text: string,
  keyAt: number,
) => boolean;

/** Whether a text is sure to be small once parsed. Native searches make this nearly free. */
export function isAffordable(text: string): boolean {
  if (text.length > MAX_LENGTH) return false;
  const start = text.slice(0, -FREE_LENGTH);
  let count = 0;
  for (const bracket of '[{') {
    for (let at = start.indexOf(bracket); at >= 0; at = start.indexOf(bracket, at + 1)) {
      if (++count > MAX_CONTAINERS) return false;
    }
  }
  return true;
}

/**
 * Throws if JSON text is past the limit on depth or on resources, without building anything. By
 * default a document's own lists count. Other faults are left to the parser.
 */
export function scanLimits(text: string, limits: Limits, listsResources?: ListsResources): void {
  // The brackets of an HTML page say nothing.
  if (!/^\s*[[{]/.test(text)) return;
  // A live message may be a list of documents, whose own lists lie one level deeper.
  const memberDepth = /^\s*\[/.test(text) ? 3 : 2;
  const isCounted: boolean[] = [];
  let depth = 0;
  let commas = 0;
  let keyAt = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) {
      keyAt = at;
      at = endOfString(text, at);
      if (at < 0) return;
    } else if (code === OPEN_LIST || code === OPEN_OBJECT) {
      if (++depth > limits.depth) throw limitError(limits, 'depth');
      const isList = code === OPEN_LIST;
      isCounted[depth] =
        listsResources?.(depth, isList, text, keyAt) ??
        (isList && depth === memberDepth && LISTS.test(text.slice(keyAt, keyAt + 30)));
    } else if (code === CLOSE_LIST || code === CLOSE_OBJECT) {
      depth--;
    } else if (code === COMMA && isCounted[depth] && ++commas >= limits.resources) {
      // A list has one more item than commas.
      throw limitError(limits, 'resources');
    }
  }
}

/** Where the string that starts at a quote ends, or -1 if it never does. */
function endOfString(text: string, start: number): number {
  let end = start;
  let backslashes: number;
  do {
    end = text.indexOf('"', end + 1);
    for (backslashes = 0; text.charCodeAt(end - backslashes - 1) === BACKSLASH; ) backslashes++;
  } while (backslashes % 2);
  return end;
}
