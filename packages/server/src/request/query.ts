import { setOwn } from '@jsonapi-live/document';
import type { Filter } from '@jsonapi-live/query';
import { type Api, type ServedType, targetsOf } from '../api';
import { isWindowKey } from '../serialize/page-links';
import { NAME } from '../validate';
import { fault, reject } from './faults';
import { type Parameter, readFilter } from './filter';
import { readPath } from './paths';
import type { Route } from './route';

/** A request's query in field names and decoded values: the description that a client starts from. */
export interface ParsedQuery {
  include?: string[];
  fields?: Record<string, string[]>;
  sort?: string[];
  filter?: Filter;
  /** `size`, `number`, `offset` and `limit` are numbers. Any other key keeps its text. */
  page?: Record<string, string | number>;
  /** The server's own parameters. The specification wants a character besides a-z in their names. */
  params?: Record<string, string | string[]>;
}

/** Reads the query parameters of a route. */
export function readQuery(
  api: Api,
  route: Route | undefined,
  search: URLSearchParams,
): ParsedQuery {
  const owners = route ? [route.served] : [];
  const types = route?.relationship ? targetsOf(api, route.relationship.field) : owners;
  const isLinkage = !!route?.relationship && !route.isRelated;
  const query: ParsedQuery = {};
  const filters: Parameter[] = [];

  for (const [name, texts] of groupByName(search)) {
    const refuse = (detail: string) => reject(fault(400, detail, { parameter: name }));
    const [, family = '', brackets = ''] = /^([^[\]]+)((?:\[[^[\]]*\])*)$/.exec(name) ?? [];
    const keys = brackets ? brackets.slice(1, -1).split('][') : [];
    const [text = ''] = texts;
    const [key = ''] = keys;
    if (/[^a-z]/.test(family)) {
      const names = [family, ...keys.flatMap((each) => (each ? each.split('.') : []))];
      const illegal = names.find((each) => !NAME.test(each));
      if (illegal !== undefined) refuse(`"${illegal}" is not ${NAME.expected}.`);
      query.params ??= {};
      setOwn(query.params, name, texts.length > 1 ? texts : text);
    } else if (texts.length > 1) {
      refuse(`"${name}" is given ${texts.length} times. Give it once.`);
    } else if (name === 'include' && route) {
      query.include = split(text).map((path) => {
        const { name: names, end } = readPath(api, isLinkage ? owners : types, path, name);
        if (end !== 'relationship') refuse(`"${path}" is no relationship.`);
        const start = route.relationship?.key;
        if (isLinkage && path.split('.')[0] !== start) refuse(`Start each path with "${start}".`);
        return names;
      });
    } else if (name === 'sort' && route) {
      query.sort = split(text).map((field) => {
        const sign = field.startsWith('-') ? '-' : '';
        return sign + readPath(api, types, field.slice(sign.length), name).name;
      });
    } else if (family === 'fields' && keys.length === 1) {
      query.fields ??= {};
      setOwn(query.fields, key, readFieldset(api.types.get(key), text, refuse));
    } else if (family === 'page' && key && keys.length === 1) {
      query.page ??= {};
      setOwn(query.page, key, readPageValue(key, text, refuse));
    } else if (family === 'filter' && route) {
      filters.push({ name, keys, text });
    } else {
      refuse(`"${name}" is unknown. Use include, sort, fields[type], filter[field] or page[key].`);
    }
  }
  if (filters.length) query.filter = readFilter(api, types, filters);
  return query;
}

function groupByName(search: URLSearchParams): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const [name, text] of search) {
    if (!groups.get(name)?.push(text)) groups.set(name, [text]);
  }
  return groups;
}

function split(text: string): string[] {
  return text ? [...new Set(text.split(','))] : [];
}

type Refuse = (detail: string) => never;

function readFieldset(served: ServedType | undefined, text: string, refuse: Refuse): string[] {
  if (!served) return refuse('There is no such type.');
  return split(text)
    .filter((key) => served.byKey.has(key) || (key !== 'id' && key !== 'type'))
    .map((key) => served.byKey.get(key)?.name ?? refuse(`"${key}" is no field of ${served.type}.`));
}

function readPageValue(key: string, text: string, refuse: Refuse): string | number {
  if (!isWindowKey(key)) return text;
  const least = key === 'offset' ? 0 : 1;
  // Nine digits keep size times number far below the range of exponent notation.
  const isCount = /^\d{1,9}$/.test(text) && Number(text) >= least;
  return isCount ? Number(text) : refuse(`Give a whole number from ${least} to 999999999.`);
}
