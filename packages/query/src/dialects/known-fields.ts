import type { KnownField, RequestContext } from '../context';
import type { WireCondition, WireFilter } from '../dialect';
import { refuseCondition } from './conditions';
import { toPlural } from './plural';

// A condition's `kinds` come from the schema. These add what the store has learnt from answers.

/** What the store knows of each step of a path of wire keys, up to and including an attribute. */
export function fieldsAlong(
  path: readonly string[],
  type: string | undefined,
  context: RequestContext | undefined,
): (KnownField | undefined)[] {
  let types: readonly string[] = type === undefined ? [] : [type];
  return path.map((key) => {
    const field =
      key === 'id' ? undefined : types.map((each) => context?.field(each, key)).find(Boolean);
    types = field?.types ?? [];
    return field;
  });
}

/** The number of targets that a relationship's name suggests. */
export function kindByName(key: string): 'one' | 'many' {
  return toPlural(key) === key ? 'many' : 'one';
}

/** A filter with every kind that the store knows. `guess` gives that of a relationship of no known number. */
export function withKnownKinds(
  filter: WireFilter,
  type: string | undefined,
  context: RequestContext | undefined,
  guess: (key: string) => 'one' | 'many' = () => 'one',
): WireFilter {
  if ('members' in filter) {
    return {
      ...filter,
      members: filter.members.map((each) => withKnownKinds(each, type, context, guess)),
    };
  }
  const kinds = fieldsAlong(filter.path, type, context).map((field, at) => {
    const given = filter.kinds[at];
    return field?.kind === 'relationship'
      ? (given ?? guess(filter.path[at] as string))
      : (field?.kind ?? given);
  });
  return { ...filter, kinds };
}

/** Whether a path passes through a to-many, or an attribute that holds a list. */
export function crossesList(
  { path, kinds }: WireCondition,
  type: string | undefined,
  context: RequestContext | undefined,
): boolean {
  const isList = (field?: KnownField) =>
    field?.kind === 'attribute' && (field.shape === 'array' || Array.isArray(field.sample));
  return kinds.includes('many') || fieldsAlong(path, type, context).some(isList);
}

/**
 * Refuses two conditions on one to-many that both have to hold, for a server that would look for
 * one member that meets both. Where nothing shows a relationship's number, its name has to.
 */
export function refuseSharedMembers(
  filter: WireFilter,
  type: string | undefined,
  context: RequestContext | undefined,
): void {
  const toManyOf = ({ op, path, kinds }: WireCondition) => {
    const fields = fieldsAlong(path, type, context);
    const length = path.findIndex((key, at) => {
      const kind = fields[at]?.kind ?? kinds[at];
      // Whether a list is empty is asked of no member.
      if (at === path.length - 1 && (op === 'isNull' || !kind)) return false;
      return kind === 'many' || ((!kind || kind === 'relationship') && kindByName(key) === 'many');
    });
    return path.slice(0, length + 1).join('.');
  };
  const listsIn = (node: WireFilter): Map<string, WireCondition> => {
    if (!('members' in node)) return new Map([[toManyOf(node), node]]);
    const lists = new Map<string, WireCondition>();
    for (const [list, condition] of node.members.flatMap((member) => [...listsIn(member)])) {
      if (list && lists.has(list) && node.op === 'and') {
        refuseCondition(
          condition,
          `one member of "${list}" would have to meet every condition on it`,
        );
      }
      lists.set(list, condition);
    }
    return lists;
  };
  listsIn(filter);
}
