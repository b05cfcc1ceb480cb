import type { DialectName } from './plan';

/** The operators that a trial can check. */
export type Operator =
  | 'eq'
  | 'ne'
  | 'in'
  | 'notIn'
  | 'gt'
  | 'gte'
  | 'lt'
  | 'lte'
  | 'between'
  | 'startsWith'
  | 'contains'
  | 'endsWith'
  | 'isNull';

/**
 * How a condition is written, as `name=value`. In it stand `{key}`, `{type}`, the `{value}`, all of
 * the `{values}` with commas, the value as `{json}`, or the opposite of a boolean, `{not}`. Several
 * parameters are joined by `&`, and a name that ends with `[]` is repeated for each value.
 */
export type Form = string;

/** A way to write filters that no named dialect has. */
export type Forms = Partial<Record<Operator, Form>>;

/** A way to write filters, and the one trial that tells whether a server obeys it. */
export interface Syntax {
  dialect: DialectName;
  op: 'eq' | 'ne' | 'in';
  form: Form;
  /** Whether a server that obeys it may obey `filter[key]=value` too. */
  allowsBare?: boolean;
  /** Whether other servers obey it too, so that it counts only if the answers look like this one's. */
  needsMark?: boolean;
  /** For a syntax with no named dialect, every operator that it may have. */
  forms?: Forms;
  options?: { typedFilters: true };
}

export const BARE = 'filter[{key}]={value}';

/** The default dialect's own. */
export const BRACKETS: Forms = {
  eq: 'filter[{key}][eq]={value}',
  in: 'filter[{key}]={values}',
  ...Object.fromEntries(
    ['gt', 'ne', 'startsWith', 'gte', 'lt', 'lte', 'contains', 'endsWith', 'isNull'].map((op) => [
      op,
      `filter[{key}][${op}]={value}`,
    ]),
  ),
  notIn: 'filter[{key}][notIn]={values}',
  between: 'filter[{key}][between]={values}',
};

/** The operators that servers add to the bare form. Each set is tried if its first is obeyed. */
export const BARE_EXTENSIONS: Forms[] = [
  // Fortune.
  {
    gte: 'filter[{key}][min]={value}',
    lte: 'filter[{key}][max]={value}',
    isNull: 'filter[{key}][exists]={not}',
  },
  // jsonapi-server.
  {
    gt: 'filter[{key}]=>{value}',
    lt: 'filter[{key}]=<{value}',
    contains: 'filter[{key}]=:{value}',
  },
  { gt: 'filter[{key}][gt]={value}', ...BRACKETS },
];

export const BARE_LISTS: Form[] = ['filter[{key}]={values}', 'filter[{key}][]={values}'];

/** The predicates of Ransack, which many Rails APIs pass their filters to. */
function ransack(prefix: string): Syntax {
  const words = {
    ne: 'not_eq',
    gt: 'gt',
    gte: 'gteq',
    lt: 'lt',
    lte: 'lteq',
    startsWith: 'start',
    contains: 'cont',
    endsWith: 'end',
    isNull: 'null',
  };
  const form = `${prefix}[{key}_eq]={value}`;
  const others = Object.entries(words).map(([op, word]) => [
    op,
    `${prefix}[{key}_${word}]={value}`,
  ]);
  const forms = { eq: form, in: `${prefix}[{key}_in]={values}`, ...Object.fromEntries(others) };
  return { dialect: 'generic', op: 'eq', form, forms };
}

const CONDITION = 'filter[c][condition]';
const KLAVIYO = 'filter=equals({key},{json})';

/** The syntaxes that tell the most about a server come first, and the first that is obeyed decides. */
export const SYNTAXES: Syntax[] = [
  { dialect: 'graphiti', op: 'ne', form: 'filter[{key}][not_eq]={value}', allowsBare: true },
  {
    dialect: 'graphiti',
    op: 'eq',
    form: 'filter[{key}][eq]={value}',
    allowsBare: true,
    needsMark: true,
  },
  { dialect: 'jsonapiResources', op: 'eq', form: 'filter[{key}]="{value}"', allowsBare: true },
  { dialect: 'django', op: 'in', form: 'filter[{key}.in]={values}', allowsBare: true },
  {
    dialect: 'drupal',
    op: 'eq',
    form: `${CONDITION}[path]={key}&${CONDITION}[operator]==&${CONDITION}[value]={value}`,
    allowsBare: true,
  },
  { dialect: 'dotnet', op: 'eq', form: "filter=equals({key},'{value}')" },
  { dialect: 'elide', op: 'eq', form: "filter={key}=='{value}'" },
  {
    dialect: 'elide',
    op: 'eq',
    form: "filter[{type}]={key}=='{value}'",
    options: { typedFilters: true },
  },
  { dialect: 'generic', op: 'eq', form: KLAVIYO, forms: { eq: KLAVIYO } },
  { dialect: 'generic', op: 'eq', form: 'filter[{key}][eq]={value}', forms: BRACKETS },
  ransack('filter'),
  ransack('filter[q]'),
];

/** The name and the value of each parameter of a form, with their placeholders. */
export function paramsOf(form: Form): [name: string, value: string][] {
  return form.split('&').map((param) => {
    const sign = param.indexOf('=');
    return [param.slice(0, sign), param.slice(sign + 1)];
  });
}
