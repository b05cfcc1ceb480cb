import type { Dialect } from '../dialect';
import { toSegment } from '../router';
import { nextByTotal, type Paging, toPaging } from './paging';
import { toPlural } from './plural';
import { fillTemplate, type PathTemplates } from './templates';

/** What every dialect can be told about an API's URLs. */
export interface DialectOptions {
  /** Puts singular types at plural paths: by English rules, or by a function. */
  pluralize?: boolean | ((type: string) => string);
  /** Path templates by type, such as `{ comments: 'posts/{articles}/replies' }`. */
  paths?: PathTemplates;
  /** Spells the types and relationships in paths in this case, whatever their keys are. */
  routeCase?: 'kebab' | 'snake' | 'camel';
  /** Ends every path with a slash. */
  trailingSlash?: boolean;
  /** Writes lists as `a=x,y`, `a[]=x&a[]=y`, `a[0]=x&a[1]=y` or `a=x&a=y`. */
  arrays?: 'comma' | 'brackets' | 'indices' | 'repeat';
  /** Puts the store's `locale` after the API's root, or in a query parameter. */
  localeIn?: 'path' | { param: string };
}

/** The option of a server that can be set up to page either way. */
export interface PagingOptions {
  /** Writes every page by number and size, or by offset and limit. */
  paging?: Paging;
}

/** The default dialect, with options. */
export function generic(options: DialectOptions & PagingOptions = {}): Dialect {
  const { pluralize, paths = {}, trailingSlash, arrays = 'comma', localeIn, paging } = options;
  const { routeCase } = options;
  const dialect: Dialect = {
    route: (parts, address, locale) =>
      fillTemplate(paths, parts, address, locale) +
      (address.action ? parts.rest : toCase(parts.rest, routeCase)) +
      (trailingSlash ? '/' : ''),
  };
  const plural = pluralize === true ? toPlural : pluralize;
  if (plural || routeCase) dialect.path = (type) => toCase(plural ? plural(type) : type, routeCase);
  if (paging) {
    dialect.page = (page) => ({ page: toPaging(paging, page) });
    dialect.next = (document, url) => nextByTotal(paging, document, url);
  }
  if (arrays !== 'comma') {
    const suffix = (index: number) =>
      arrays === 'repeat' ? '' : `[${arrays === 'indices' ? index : ''}]`;
    dialect.list = (name, items) => items.map((item, index) => [name + suffix(index), item]);
  }
  if (localeIn === 'path') {
    dialect.root = (root, locale) => (locale ? `${root}/${toSegment(locale)}` : root);
  } else if (localeIn) dialect.params = (locale) => ({ [localeIn.param]: locale });
  return dialect;
}

/** A name or an encoded path in another case. */
function toCase(text: string, routeCase: DialectOptions['routeCase']): string {
  if (!routeCase) return text;
  const kebab = text.replace(/%..|_|[A-Z]/g, (match, index: number) => {
    if (match[0] === '%') return match;
    const dash = match === '_' || /[a-z\d]/.test(text[index - 1] ?? '') ? '-' : '';
    return dash + match.replace('_', '').toLowerCase();
  });
  if (routeCase === 'snake') return kebab.replaceAll('-', '_');
  return routeCase === 'camel' ? kebab.replace(/-(.)/g, (_, first) => first.toUpperCase()) : kebab;
}
