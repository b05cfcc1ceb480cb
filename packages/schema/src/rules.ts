import { attempt, fail, type Issue, succeed } from '@jsonapi-live/codec';
import { type Path, refuse } from '@jsonapi-live/document';

/** Why a value breaks a rule, to follow the field's name: "is too long". */
export type Message<Value> = string | ((value: Value) => string);

/** One `require` rule. */
export interface Rule {
  test(value: unknown): unknown;
  message: Message<unknown>;
  /** Whether it also judges `null` and a missing value, both as `null`. */
  nulls?: boolean;
  /** Where a rule over a whole record reports. */
  field?: string;
}

/** Adds a rule to a definition's list. */
export function addRule(
  rules: readonly Rule[],
  test: Rule['test'],
  message: Rule['message'] = 'is not valid',
  options?: Pick<Rule, 'nulls' | 'field'>,
): Rule[] {
  if (typeof test !== 'function') refuse('require(test, message) needs a function.', 'schema');
  return [...rules, { ...options, test, message }];
}

/** The issues of every rule that a value breaks. A rule that throws counts as broken. */
export function checkRules(rules: readonly Rule[], value: unknown, path: Path = []): Issue[] {
  return rules.flatMap(({ test, message, nulls }) => {
    if (value == null && !nulls) return [];
    const subject = value ?? null;
    const result = attempt(() => {
      const verdict = test(subject);
      if (verdict instanceof Promise) {
        verdict.catch(() => {});
        return fail('has an asynchronous rule. Rules must answer at once');
      }
      if (verdict) return succeed(subject);
      return fail(typeof message === 'function' ? message(subject) : message);
    });
    return result.ok ? [] : result.issues.map(({ message }) => ({ path, message }));
  });
}
