import { hrefOf, isObject, toId } from '@jsonapi-live/document';
import type { Subject } from './filter-trials';
import type { Page, Visitor } from './visitor';

/** A way to ask for a page: by the parameters for its place and its size. */
export interface Style {
  kind: 'number' | 'offset' | 'cursor';
  place: string;
  /** Missing where the server decides the size. */
  size?: string;
}

/** How a server was seen to page. */
export interface Paging extends Style {
  /** The answer to the trial that showed it. */
  page: Page;
  /** Whether it links to other pages. */
  hasLinks: boolean;
  /** Whether it takes both of JSON:API's usual pairs of parameters. */
  takesBoth?: boolean;
  /** The size of a page that nothing was asked of, if the collection is larger than that. */
  pageSize?: number;
  /** The keys that lead to the next cursor in `meta`, where no link has it. */
  cursorAt?: string[];
}

export const BY_NUMBER = { kind: 'number', place: 'page[number]', size: 'page[size]' } as const;
export const BY_OFFSET = { kind: 'offset', place: 'page[offset]', size: 'page[limit]' } as const;

const STYLES: Required<Style>[] = [
  BY_NUMBER,
  BY_OFFSET,
  { kind: 'number', place: 'page[number]', size: 'page[limit]' },
  { kind: 'number', place: 'page', size: 'per_page' },
  { kind: 'number', place: 'page', size: 'page_size' },
  { kind: 'number', place: 'page[page]', size: 'page[itemsPerPage]' },
  { kind: 'offset', place: 'offset', size: 'limit' },
];

const SIZES = ['page[size]', 'page[limit]', 'limit', 'per_page', 'page[count]'];
const CURSORS = ['page[cursor]', 'page[after]', 'cursor'];
/** The parameters of a link that may be about paging, and not, say, a credential. */
const NAME =
  /^(page(\[[a-z_-]{1,16}\]|_?(size|number|token))?|per_?page|limit|offset|skip|cursor|after)$/i;
const SIZE = /size|limit|per_?page|count/i;
const CURSOR = /cursor|after|token/i;

/** Finds how a collection of at least two resources is paged, by asking for the second alone. */
export async function findPaging(subject: Subject, visitor: Visitor): Promise<Paging | undefined> {
  const { home, page: first } = subject;
  const ask = async ({ kind, place, size }: Required<Style>, length: number) => {
    const at = kind === 'number' ? 2 : length;
    const { page } = await visitor.try(home, [
      [place, `${at}`],
      [size, `${length}`],
    ]);
    return page?.isList ? page : undefined;
  };
  const isSecond = (page?: Page): page is Page =>
    page?.rows.length === 1 && idOf(page) !== idOf(first);
  const linked = styleIn(first);

  for (const style of linked ? stylesLike(linked) : STYLES) {
    const page = await ask(style, 1);
    if (!isSecond(page)) continue;
    const other = isUsual(style) && (style.kind === 'number' ? BY_OFFSET : BY_NUMBER);
    const takesBoth = !!other && isSecond(await ask(other, 1));
    const hasLinks = [first, page].some(hasPageLinks);
    const { length } = first.rows;
    const isCut = hasLinks
      ? !!hrefOf(first.document.links, 'next')
      : !!(await ask(style, length))?.rows.length;
    return { ...style, page, hasLinks, takesBoth, pageSize: isCut ? length : undefined };
  }
  const byCursor =
    linked && linked.kind !== 'cursor' ? undefined : await findCursor(subject, visitor, linked);
  return byCursor ?? (linked && { ...linked, size: undefined, page: first, hasLinks: true });
}

/** The styles to try for a server whose link names the place of a page, and maybe its size. */
function stylesLike({ kind, place, size }: Style): Required<Style>[] {
  const usual = STYLES.filter((style) => style.place === place).map((style) => style.size);
  const sizes = new Set(size ? [size] : [...usual, ...SIZES]);
  return kind === 'cursor' ? [] : [...sizes].map((each) => ({ kind, place, size: each }));
}

/** Whether a style is one of the two that the dialects write by themselves. */
export function isUsual({ place, size }: Style): boolean {
  return [BY_NUMBER, BY_OFFSET].some(
    (usual) => usual.place === place && usual.size === (size ?? usual.size),
  );
}

async function findCursor(
  { home }: Subject,
  visitor: Visitor,
  linked: Style | undefined,
): Promise<Paging | undefined> {
  for (const size of linked?.size ? [linked.size] : SIZES) {
    const { page } = await visitor.try(home, [[size, '1']]);
    if (page?.rows.length !== 1) continue;
    const style = styleIn(page);
    if (style) return { ...style, size, page, hasLinks: true };
    const [cursorAt, cursor = ''] = cursorIn(page.document.meta) ?? [];
    for (const place of cursorAt ? CURSORS : []) {
      const next = (
        await visitor.try(home, [
          [size, '1'],
          [place, cursor],
        ])
      ).page;
      if (next?.rows.length === 1 && idOf(next) !== idOf(page)) {
        return { kind: 'cursor', place, size, page, hasLinks: false, cursorAt };
      }
    }
  }
}

/** The style that a page's link to the next one is written in. */
function styleIn({ document }: Page): Style | undefined {
  const search = /\?[^#]*/.exec(hrefOf(document.links, 'next') ?? '')?.[0];
  const names = [...new URLSearchParams(search).keys()].filter((name) => NAME.test(name));
  const size = names.find((name) => SIZE.test(name));
  const find = (pattern: RegExp) => names.find((name) => name !== size && pattern.test(name));
  for (const [kind, pattern] of [
    ['cursor', CURSOR],
    ['offset', /offset|skip/i],
    ['number', /page/i],
  ] as const) {
    const place = find(pattern);
    if (place) return { kind, place, size };
  }
}

/** The first text in `meta` whose keys call it the next or the last cursor. */
function cursorIn(meta: unknown, keys: string[] = []): [string[], string] | undefined {
  if (typeof meta === 'string')
    return /next|end_?cursor|after/i.test(keys.join()) ? [keys, meta] : undefined;
  for (const [key, member] of isObject(meta) && keys.length < 3 ? Object.entries(meta) : []) {
    const found = cursorIn(member, [...keys, key]);
    if (found) return found;
  }
}

function hasPageLinks({ document }: Page): boolean {
  return ['next', 'prev', 'last'].some((name) => document.links?.[name] !== undefined);
}

function idOf({ rows }: Page): string {
  return toId(rows[0]?.id);
}
