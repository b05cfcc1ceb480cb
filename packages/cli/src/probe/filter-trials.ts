import { getOwn, type ResourceObject, toId } from '@jsonapi-live/document';
import { createPredicate } from '@jsonapi-live/query';
import { fieldsOf } from '../input/resources';
import { type Form, type Operator, paramsOf } from './filter-syntaxes';
import type { Page, Visitor } from './visitor';

type Scalar = string | number | boolean;

/** A collection to try queries on, and its first page with no query. */
export interface Subject {
  type: string;
  home: URL;
  page: Page;
}

/** Text that means the same in every syntax, with no quote, comma or sign to escape. */
const PLAIN = /^[\p{L}\p{N}]([\p{L}\p{N} .@_-]{0,78}[\p{L}\p{N}.])?$/u;
const DATE = /^\d{4}-\d\d-\d\d/;
const LIKELY_KEY = /name|title|slug|email|code|status/i;

/**
 * Tries filters on one collection. A server may ignore a parameter that it does not know, so a
 * filter counts as obeyed only if the answer is what the first page says that it must be.
 */
export class FilterTrials {
  /** The keys to try equality on, the likeliest to have a filter first. */
  readonly keys: string[];
  private readonly rows: readonly ResourceObject[];
  private readonly attributes: string[];

  constructor(
    readonly subject: Subject,
    private readonly visitor: Visitor,
  ) {
    this.rows = subject.page.rows.slice(0, 200);
    this.attributes = fieldsOf(this.rows[0]?.attributes)
      .map(([key]) => key)
      .filter((key) => /^[a-z][\w-]*$/i.test(key))
      .slice(0, 200);
    const rank = (key: string) => +this.isText(key) + 2 * +LIKELY_KEY.test(key);
    const usable = this.attributes
      .filter((key) => this.isTelling(key))
      .sort((a, b) => rank(b) - rank(a));
    const ids = this.isTelling('id') ? ['id'] : [];
    this.keys = [...usable.slice(0, 1), ...ids, ...usable.slice(1)];
  }

  /** Whether the server obeys a form, or `undefined` if these rows cannot tell. `key` has a filter. */
  async obeys(op: Operator, form: Form, key: string): Promise<boolean | undefined> {
    const pivot = this.plainValuesOf(key).at(-1);
    if (pivot === undefined) return;
    if (op === 'eq' || op === 'ne') return this.selects(op, form, key, [pivot], [otherThan(pivot)]);
    if (op === 'isNull') return this.selects(op, form, key, [false], [true]);
    if (op === 'in' || op === 'notIn') {
      // The value that is there comes last, to expose a server that takes only the first of a list.
      const values = this.plainValuesOf(key);
      const first = values.length > 2 ? (values.at(-2) as Scalar) : otherThan(pivot);
      return this.selects(op, form, key, [first, pivot], [otherThan(pivot), otherThan(first)]);
    }
    if (op === 'startsWith' || op === 'contains' || op === 'endsWith') {
      const text = [key, ...this.keys].find((each) => each !== 'id' && this.isText(each));
      const whole = `${text && this.plainValuesOf(text).at(-1)}`;
      const part = whole
        .slice(op === 'startsWith' ? 0 : 1, op === 'endsWith' ? undefined : -1)
        .trim();
      const fits = text && PLAIN.test(part) && (op === 'contains' || whole[op](part));
      return fits ? this.selects(op, form, text, [part], [otherThan(part)]) : undefined;
    }
    return this.obeysRange(op, form);
  }

  /** Whether the server answers a filter on some key as if it had not been given. */
  async ignores(op: Operator, form: Form, key: string): Promise<boolean> {
    const { home, type } = this.subject;
    const values = this.plainValuesOf(key).slice(-1);
    const { page } = await this.visitor.try(home, fill(form, type, key, values));
    return !!page && !page.rows.every(predicateOf(op, key, values));
  }

  /** Whether `eq` in some form also finds a value by a part of it. */
  async findsParts(form: Form, key: string): Promise<boolean> {
    return key !== 'id' && this.isText(key) && !!(await this.obeys('startsWith', form, key));
  }

  private async obeysRange(op: Operator, form: Form): Promise<boolean | undefined> {
    const sorted = (key: string, isOrdered: (value: unknown) => boolean) =>
      [...new Set(this.rows.map((row) => valueAt(row, key)).filter(isOrdered) as Scalar[])].sort(
        (a, b) => (a < b ? -1 : 1),
      );
    const lists = [
      Number.isInteger,
      (value: unknown) => typeof value === 'string' && DATE.test(value),
    ]
      .flatMap((isOrdered) =>
        this.attributes.map((key) => ({ key, values: sorted(key, isOrdered) })),
      )
      .filter(({ values }) => values.length > 1);
    const { key, values = [] } = lists[0] ?? {};
    if (key === undefined) return;
    // Each bound is a value that is there, so that "more than" cannot pass for "at least".
    const below = values[(values.length >> 1) - 1] as Scalar;
    const above = values[values.length >> 1] as Scalar;
    const bounds =
      op === 'between'
        ? [above, values.at(-1) as Scalar]
        : [op === 'gt' || op === 'lte' ? below : above];
    return this.selects(op, form, key, bounds);
  }

  /** Where every row would pass or none would, `others` are the values that give the opposite. */
  private async selects(
    op: Operator,
    form: Form,
    key: string,
    values: Scalar[],
    others?: Scalar[],
  ) {
    const passing = this.rows.filter(predicateOf(op, key, values)).length;
    const isTelling = passing > 0 && passing < this.rows.length;
    if (!(await this.matches(op, form, key, values))) return false;
    return isTelling || (!!others && this.matches(op, form, key, others));
  }

  private async matches(op: Operator, form: Form, key: string, values: Scalar[]): Promise<boolean> {
    const { home, type, page: all } = this.subject;
    const { page } = await this.visitor.try(home, fill(form, type, key, values));
    if (!page?.isList) return false;
    const passes = predicateOf(op, key, values);
    const ids = new Set(page.rows.map(({ id }) => toId(id)));
    // In SQL a null fails every comparison, even "not equal".
    const isExpected = (row: ResourceObject) => passes(row) && valueAt(row, key) != null;
    // A full page may have had no room for some of the rows that were expected.
    const isWhole =
      page.rows.length >= all.rows.length ||
      this.rows.filter(isExpected).every(({ id }) => ids.has(toId(id)));
    return isWhole && page.rows.every(passes);
  }

  /** Whether a key has a value to filter by, and differs between rows if there are several. */
  private isTelling(key: string): boolean {
    const values = new Set(this.rows.map((row) => folded(valueAt(row, key))));
    return this.plainValuesOf(key).length > 0 && (values.size > 1 || this.rows.length === 1);
  }

  private isText(key: string): boolean {
    return typeof this.plainValuesOf(key).at(-1) === 'string';
  }

  private plainValuesOf(key: string): Scalar[] {
    const isPlain = (value: unknown): value is Scalar =>
      typeof value === 'string'
        ? PLAIN.test(value) && !DATE.test(value) && value !== 'null'
        : Number.isSafeInteger(value);
    const values = [...new Set(this.rows.map((row) => valueAt(row, key)).filter(isPlain))];
    // A server that folds case in a database that knows only ASCII finds no other text.
    const ascii = values.filter((value) => /^[ -~]*$/.test(`${value}`));
    return ascii.length ? ascii : values;
  }
}

function valueAt(row: ResourceObject, key: string): unknown {
  return key === 'id' ? toId(row.id) : getOwn(row.attributes ?? undefined, key);
}

/** Whether a server's comparison of text heeds case is up to its database. */
function folded(value: unknown): unknown {
  return typeof value === 'string' ? value.toLowerCase() : value;
}

function predicateOf(op: Operator, key: string, values: Scalar[]) {
  const operand = values.length > 1 ? values.map(folded) : folded(values[0]);
  return createPredicate<ResourceObject>({ [key]: { [op]: operand } }, (row) => [
    folded(valueAt(row, key)),
  ]);
}

/** A value of the same form, so that a server takes it, which is unlikely to be in use. */
function otherThan(value: Scalar): Scalar {
  if (typeof value !== 'string') return Number(value) + 7919;
  return /^\d+$/.test(value)
    ? `${value}7919`
    : value.replace(/.$/u, (last) => (last === '0' ? '1' : '0'));
}

function fill(form: Form, type: string, key: string, values: Scalar[]): [string, string][] {
  const [value] = values;
  const texts = { type, key, value, values, json: JSON.stringify(value), not: !value };
  const filled = (text: string) =>
    text.replace(/\{(\w+)\}/g, (_, name) => `${getOwn(texts, name)}`);
  return paramsOf(form).flatMap(([name, text]) =>
    (name.endsWith('[]') ? values.map(String) : [filled(text)]).map((each): [string, string] => [
      filled(name),
      each,
    ]),
  );
}
