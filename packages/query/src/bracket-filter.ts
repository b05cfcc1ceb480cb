import type { Params, WireCondition, WireFilter } from './dialect';
import { takesList } from './filter';
import { refuseQuery } from './operands';

/** The conditions of a filter, for a dialect that can only require all of them. */
export function conditionsOf(filter: WireFilter): WireCondition[] {
  if (!('members' in filter)) return [filter];
  if (filter.op === 'and') return filter.members.flatMap(conditionsOf);
  return refuseQuery(`This dialect cannot write $${filter.op}. Use one that can, or local().`);
}

/** The default dialect's filters: `filter[a]=x`, `filter[a]=x,y` and `filter[a][gt]=1`. */
export function bracketFilter(filter: WireFilter, splitsCommas: boolean): Params[] {
  return conditionsOf(filter).map(({ op, path, values }, _, all) => {
    // Bare, a comma would make a list of one value; and `a` cannot also hold `a[gt]`.
    const isBare =
      (op === 'in' || (op === 'eq' && !(splitsCommas && `${values}`.includes(',')))) &&
      all.filter((other) => `${other.path}` === `${path}`).length < 2;
    const name = `filter[${path.join('.')}]${isBare ? '' : `[${op}]`}`;
    return { [name]: takesList(op) ? values : values[0] };
  });
}
