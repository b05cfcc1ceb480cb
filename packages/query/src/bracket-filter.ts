import type { Params, WireCondition, WireFilter } from './dialect';
import { refuseQuery } from './operands';
import { refuseTwice } from './params';

/** The conditions of a filter, for a dialect that can only require all of them. */
export function conditionsOf(filter: WireFilter): WireCondition[] {
  if (!('members' in filter)) return [filter];
  if (filter.op === 'and') return filter.members.flatMap(conditionsOf);
  return refuseQuery(`This dialect cannot write $${filter.op}. Use one that can, or local().`);
}

/** Makes parameters of names and values, where each name can be used once. */
export function distinctParams(pairs: readonly (readonly [string, unknown])[]): Params {
  const names = new Set<string>();
  for (const [name] of pairs) names.has(name) ? refuseTwice(name) : names.add(name);
  return Object.fromEntries(pairs);
}

/** The default dialect's filters: `filter[a]=x`, `filter[a]=x,y` and `filter[a][gt]=1`. */
export function bracketFilter(filter: WireFilter): Params {
  const conditions = conditionsOf(filter);
  return distinctParams(
    conditions.map(({ op, path, values }) => {
      const isList = /^in|In|tween/.test(op);
      // Bare, a comma would make a list of one value; and `a` cannot also hold `a[gt]`.
      const isBare =
        (op === 'in' || (op === 'eq' && !`${values}`.includes(','))) &&
        conditions.filter((other) => `${other.path}` === `${path}`).length < 2;
      return [`filter[${path.join('.')}]${isBare ? '' : `[${op}]`}`, isList ? values : values[0]];
    }),
  );
}
