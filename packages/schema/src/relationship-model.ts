import { type Issue, mismatch, nestIssues, quote } from '@jsonapi-live/codec';
import { isObject, toList } from '@jsonapi-live/document';
import { broken, refuseUnknownOptions } from './broken';
import { issuesOf } from './kinds';
import type { RelationshipModel } from './model';
import type { RelationshipSpec } from './relationship';
import { checkRules } from './rules';

/** Builds the model of one relationship. Linking fills in its inverses. */
export function toRelationshipModel(
  { kind, types: declared, options, rules, readOnly = false }: RelationshipSpec,
  name: string,
  where: string,
): RelationshipModel {
  const types = toList(declared);
  if (types.some((type) => typeof type !== 'string' || !type)) {
    broken(where, "a relationship names its types as text, as in hasOne('people').");
  }
  refuseUnknownOptions(options, ['inverse', 'owned'], where);

  const checkTarget = (target: unknown): readonly Issue[] => {
    if (!isObject(target)) return issuesOf(mismatch('a record', target));
    if (!types.length || types.includes(target.type as string)) return [];
    const expected = types.map(quote).join(' or ');
    return issuesOf(mismatch(`of type ${expected}`, target.type));
  };
  const checkTargets = (value: unknown): readonly Issue[] => {
    if (kind === 'one') return value == null ? [] : checkTarget(value);
    if (!Array.isArray(value)) return issuesOf(mismatch('a list', value));
    return value.flatMap((target, index) => nestIssues(index, checkTarget(target)));
  };

  return {
    kind,
    name,
    types,
    inverses: new Map(),
    owned: !!options.owned,
    readOnly,
    check(assigned) {
      const value = kind === 'many' ? (assigned ?? []) : assigned;
      const issues = checkTargets(value);
      return issues.length ? issues : checkRules(rules, value);
    },
  };
}
