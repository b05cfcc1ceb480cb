import { type Check, type Checker, child, type JsonObject } from './checker';

type Visit = { value: unknown; at: string } | { leave: object };

export const checkMeta: Check = (checker, meta, at) =>
  checker.named(meta, at, (_, value, valueAt) => checkJson(checker, value, valueAt, []));

export const checkAttribute: Check = (checker, value, at) =>
  checkJson(checker, value, at, checker.isModern ? [] : ['links', 'relationships']);

/** Walks with a stack of its own, and each object once, so no depth or sharing can hurt. */
function checkJson(checker: Checker, root: unknown, rootAt: string, reserved: string[]): void {
  const steps: Visit[] = [{ value: root, at: rootAt }];
  for (let step = steps.pop(); step; step = steps.pop()) {
    if ('leave' in step) {
      checker.walked.set(step.leave, false);
      continue;
    }
    const { value, at } = step;
    if (isScalar(value)) continue;
    if (typeof value !== 'object') {
      checker.mismatch(at, 'a value that JSON can hold');
    } else if (checker.walked.get(value)) {
      checker.report('invalid-value', at, 'contains itself, which JSON cannot hold.');
    } else if (!checker.walked.has(value)) {
      const members = value as JsonObject;
      checker.walked.set(value, true);
      steps.push({ leave: value });
      for (const name of reserved) checker.forbid(members, at, name, 'inside an attribute in 1.0');
      for (const name of Object.keys(members).reverse()) {
        if (!isScalar(members[name])) steps.push({ value: members[name], at: child(at, name) });
      }
    }
  }
}

/** Whether a value needs no walk. One with `toJSON`, such as a date, writes itself. */
function isScalar(value: unknown): value is string | boolean | null | undefined {
  if (value == null || typeof value === 'string' || typeof value === 'boolean') return true;
  return Number.isFinite(value) || typeof (value as JsonObject).toJSON === 'function';
}
