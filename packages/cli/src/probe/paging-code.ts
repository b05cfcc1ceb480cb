import { block, literal, property } from '../schema/literals';
import { isUsual, type Paging } from './paging';
import type { DialectName, Plan } from './plan';

/** The dialects that have the option `paging`. The others know their server's way. */
const WITH_CHOICE: DialectName[] = ['generic', 'jsonapiResources', 'django'];

/** The size of a page that each dialect assumes, where it has the option `pageSize`. */
const PAGE_SIZES: Partial<Record<DialectName, number>> = { graphiti: 20, elide: 500, dotnet: 10 };

/** Makes a dialect ask for pages, and find the next one, as the server was seen to want. */
export function writePaging(plan: Plan, paging: Paging): void {
  const { name, options } = plan;
  const { kind, place, size, page, hasLinks, takesBoth, pageSize } = paging;
  const assumed = PAGE_SIZES[name];
  if (assumed && pageSize && pageSize !== assumed) options.pageSize = pageSize;

  if (name === 'laravel' && place === 'page[after]' && size !== 'page[size]') {
    options.paging = 'cursor';
  } else if (!isUsual(paging)) plan.members.set('page', pageCode(plan, paging));
  else if (WITH_CHOICE.includes(name)) {
    // With no option, both pairs pass through as they are given.
    if (!takesBoth || !hasLinks) options.paging = kind;
  } else if (!takesBoth && name !== 'elide' && (kind === 'offset') !== (name === 'drupal')) {
    plan.members.set('page', pageCode(plan, paging));
  }

  if (hasLinks || name === 'drupal') return;
  const { total, pageCount } = plan.router.pageInfo(page.document, page.url.href);
  const hasTotal = (total ?? pageCount) !== undefined;
  // Those two dialects count by themselves, and one that is told how to page goes by the total.
  const counts = name === 'graphiti' || name === 'elide' || (hasTotal && !!options.paging);
  if (!counts || plan.members.has('page')) plan.members.set('next', nextCode(paging));
}

function pageCode(plan: Plan, { kind, place, size }: Paging): string {
  const sizeName = kind === 'number' ? 'size' : 'limit';
  const params = [
    `${property(place)}: ${kind}`,
    ...(size ? [`${property(size)}: ${sizeName}`] : []),
  ];
  const result = `return { ${params.join(', ')} };`;
  if (kind === 'cursor') {
    const refusal = plan.refusal(literal('This API pages by cursor, not by number or offset.'));
    const limit = size ? 'size, limit = size, ' : '';
    const lines = [`if (Number(number) > 1 || offset) ${block([refusal])}`, result];
    return `({ ${limit}cursor, number, offset }) => ${block(lines)}`;
  }
  plan.helpers.add('generic');
  const names = size ? `${kind}, ${sizeName}` : kind;
  const converted = `Object(generic({ paging: '${kind}' }).page?.(page).page)`;
  return `(page) => ${block([`const { ${names} } = ${converted};`, result])}`;
}

/** With no link and no total, a page that is full is taken to have another after it. */
function nextCode({ kind, place, size = '', pageSize, cursorAt }: Paging): string {
  if (cursorAt) {
    const steps = cursorAt.map((key) => `?.[${literal(key)}]`).join('');
    return `({ meta }) => ${block([
      `const cursor = Object(meta)${steps};`,
      `return cursor ? { ${property(place)}: cursor } : undefined;`,
    ])}`;
  }
  const at = `Number(search.get(${literal(place)}) ?? ${kind === 'number' ? 1 : 0})`;
  return `({ data }, url) => ${block([
    'const search = new URL(url).searchParams;',
    `const size = Number(search.get(${literal(size)})${pageSize ? ` ?? ${pageSize}` : ''});`,
    'if (!size || !Array.isArray(data) || data.length !== size) return undefined;',
    `return { ${property(place)}: ${at} + ${kind === 'number' ? 1 : 'size'}, ${property(size)}: size };`,
  ])}`;
}
