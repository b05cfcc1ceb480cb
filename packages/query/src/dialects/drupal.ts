import type { DateUse, RequestContext } from '../context';
import type { Dialect, Params, Scalar, WireCondition, WireFilter } from '../dialect';
import { type Group, takesList } from '../filter';
import { refuseQuery } from '../operands';
import { searchOf, toCount } from '../page-info';
import { pathToId, withoutNot, wordFor } from './conditions';
import { toWhole } from './dates';
import { languagePrefixes } from './drupal-languages';
import { hasEndpoint, isPlaceholder, writeLinkage } from './drupal-linkage';
import { drupalExtent } from './extents';
import { type DialectOptions, generic } from './generic';
import { crossesList, withKnownKinds } from './known-fields';
import { toPaging } from './paging';
import { refuseNarrowing } from './related';
import { withAskedRevision } from './revisions';

const MAX_PAGE_SIZE = 50;

const OPERATORS = {
  eq: '=',
  ne: '<>',
  gt: '>',
  gte: '>=',
  lt: '<',
  lte: '<=',
  in: 'IN',
  notIn: 'NOT IN',
  between: 'BETWEEN',
  notBetween: 'NOT BETWEEN',
  startsWith: 'STARTS_WITH',
  contains: 'CONTAINS',
  endsWith: 'ENDS_WITH',
};

/** How a Drupal site is set up. */
export interface DrupalOptions extends Omit<DialectOptions, 'arrays'> {
  /** The wire keys of its timestamp fields: `created`, `changed` and `revision_timestamp` by default. */
  timestamps?: readonly string[];
  /** The path prefix of each language whose prefix is not its code: `{ en: '' }` for one with none. */
  prefixes?: Readonly<Record<string, string>>;
}

/** The dialect of Drupal's JSON:API module. */
export function drupal(options: DrupalOptions = {}): Dialect {
  const { timestamps = ['created', 'changed', 'revision_timestamp'] } = options;
  const languages = options.localeIn ? undefined : languagePrefixes(options.prefixes);
  return {
    ...(languages && { root: languages.root }),
    path: (type) => type.replace('--', '/'),
    ...generic({ ...options, arrays: 'brackets' }),
    query(query, _, context) {
      refuseNarrowing(query, context);
      return query;
    },
    filter(filter, type, context) {
      const known = withKnownKinds(filter, type, context);
      const isList = (condition: WireCondition) => crossesList(condition, type, context);
      return writeFilter(withoutNot(known, isList), timestamps, (condition) =>
        maybeList(condition, type, context),
      );
    },
    date: (date, use) => writeDate(date, use, timestamps),
    page(page) {
      if (Number(page.number) > 1 && Number(page.size ?? page.limit) > MAX_PAGE_SIZE) {
        refuseQuery(`Drupal's pages hold at most ${MAX_PAGE_SIZE}. Use a smaller size.`);
      }
      return { page: toPaging('offset', page) };
    },
    pageInfo: (_, url) => ({
      pageSize: Math.min(toCount(searchOf(url).get('page[limit]')) ?? Infinity, MAX_PAGE_SIZE),
    }),
    extent: drupalExtent,
    readUrl: withAskedRevision,
    writeUrl: (self, context) => withoutRevision(languages?.link(self, context) ?? self),
    hasEndpoint,
    linkage: writeLinkage,
    isFetchable: (id) => !isPlaceholder(id),
  };
}

/** A `self` link names the revision that was read, and the server refuses a write that names one. */
function withoutRevision(self: string): string {
  const url = new URL(self);
  url.searchParams.delete('resourceVersion');
  return url.href;
}

/** The server keeps whole seconds. A filter is compared with the column, which has no time zone. */
function writeDate(date: Date, use: DateUse, timestamps: readonly string[]): string | number {
  const whole = toWhole(1000, date, use);
  if (use.op && timestamps.includes(use.key)) return +whole / 1000;
  // No value in the column has a fraction, so none may be found equal to a date that has one.
  if (/^(eq|ne|in|notIn)$/.test(`${use.op}`) && +whole !== +date) return date.toJSON();
  return whole.toJSON().replace('.000Z', use.op ? '' : '+00:00');
}

/** Whether the schema leaves it open that a path has several values. What is learnt changes no URL. */
function maybeList({ path }: WireCondition, type?: string, context?: RequestContext): boolean {
  const field = type === undefined ? undefined : context?.field(type, path[0] as string);
  return path[0] !== 'id' && /^(undefined|array|json|custom)$/.test(`${field?.shape}`);
}

function writeFilter(
  root: WireFilter,
  timestamps: readonly string[],
  isPlural: (condition: WireCondition) => boolean,
): Params[] {
  const params: Params[] = [];
  // The conditions in one group share a join, so one member of a list would have to meet them all.
  const membersOf = ({ op, members }: Group<WireCondition>) => {
    const fields = members.map((member) => ('members' in member ? undefined : member.path[0]));
    return members.map((member, at): WireFilter => {
      if (op === 'or' || 'members' in member) return member;
      const isShared = fields.some((field, other) => other !== at && field === fields[at]);
      return isShared && isPlural(member) ? { op: 'and', members: [member] } : member;
    });
  };
  const add = (node: WireFilter, memberOf?: string) => {
    const label = `${'members' in node ? 'g' : 'c'}${params.length + 1}`;
    if ('members' in node) {
      params.push({
        [`filter[${label}][group]`]: { conjunction: node.op.toUpperCase(), memberOf },
      });
      for (const member of membersOf(node)) add(member, label);
    } else {
      const condition = writeCondition(node, timestamps);
      params.push({ [`filter[${label}][condition]`]: { ...condition, memberOf } });
    }
  };
  for (const node of root.op === 'and' ? membersOf(root) : [root]) add(node);
  return params;
}

function writeCondition(condition: WireCondition, timestamps: readonly string[]): Params {
  if (condition.op === 'isNull') {
    // A path to its `id` would have the server require a target that the user may see.
    return {
      path: condition.path.join('.'),
      operator: condition.values[0] ? 'IS NULL' : 'IS NOT NULL',
    };
  }
  const path = pathToId(condition).join('.');
  const operator = wordFor(condition, OPERATORS);
  const isTimestamp = timestamps.includes(condition.path.at(-1) as string);
  const values = condition.values.map((value) => toStored(value, isTimestamp));
  return { path, operator, value: takesList(condition.op) ? values : values[0] };
}

/** A filter's value is compared with the column, where booleans and timestamps are integers. */
function toStored(value: Scalar, isTimestamp: boolean): Scalar {
  if (typeof value === 'boolean') return +value;
  const time =
    isTimestamp && /^\d{4}-\d\d-\d\d/.test(`${value}`) ? Date.parse(`${value}`) : Number.NaN;
  return Number.isNaN(time) ? value : Math.floor(time / 1000);
}
