import { isEqual } from '@jsonapi-live/document';
import type { Filter } from './description';
import { type Condition, type FilterNode, parseFilter } from './filter';
import { type PathReader, toComparable } from './order';

/** Tests items against a filter. A condition holds if any value at its path meets it. */
export function createPredicate<Item>(
  filter: Filter | undefined,
  read: PathReader<Item>,
): (item: Item) => boolean {
  const root = parseFilter(filter);
  const holds = (node: FilterNode, item: Item): boolean => {
    if ('members' in node) {
      const test = (member: FilterNode) => holds(member, item);
      return node.op === 'and'
        ? node.members.every(test)
        : node.members.some(test) === (node.op === 'or');
    }
    const values = read(item, node.path);
    return values.length ? values.some((value) => meets(value, node)) : meets(null, node);
  };
  return (item) => !root || holds(root, item);
}

function meets(value: unknown, { op, values }: Condition): boolean {
  const [first, second] = values;
  switch (op) {
    case 'isNull':
      return (value == null) === first;
    case 'eq':
    case 'in':
      return values.some((operand) => difference(value, operand) === 0);
    case 'ne':
    case 'notIn':
      return !meets(value, { op: 'in', path: [], values });
    case 'gt':
      return difference(value, first) > 0;
    case 'gte':
      return difference(value, first) >= 0;
    case 'lt':
      return difference(value, first) < 0;
    case 'lte':
      return difference(value, first) <= 0;
    case 'between':
      return difference(value, first) >= 0 && difference(value, second) <= 0;
    case 'notBetween':
      return difference(value, first) < 0 || difference(value, second) > 0;
    default:
      return typeof value === 'string' && value[op === 'contains' ? 'includes' : op](`${first}`);
  }
}

/**
 * Below, at or above zero, or `NaN` if the two have no order. An operand is taken as the value's
 * kind, as a server takes the text of a URL: the id `'1'` equals `1`, and so does the number.
 */
function difference(value: unknown, operand: unknown): number {
  const isDated = value instanceof Date || operand instanceof Date;
  const a = toComparable(isDated && typeof value === 'string' ? new Date(value) : value);
  let b = toComparable(isDated && typeof operand === 'string' ? new Date(operand) : operand);
  if (typeof a === 'object' || typeof b === 'object') return isEqual(a, b) ? 0 : Number.NaN;
  if (typeof a === 'number') b = b === '' ? Number.NaN : Number(b);
  else b = `${b}`;
  const own = (typeof a === 'number' ? a : `${a}`) as number;
  return own === b ? 0 : own < (b as number) ? -1 : own > (b as number) ? 1 : Number.NaN;
}
