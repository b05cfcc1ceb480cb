import { isObject, toPointer } from '@jsonapi-live/document';
import type { DocumentFault } from './options';
import { NAME, type Syntax, TEXT } from './syntax';

export type JsonObject = Record<string, unknown>;

/** Checks the value at a pointer. */
export type Check = (checker: Checker, value: unknown, at: string) => void;

/** The members that an object may hold. One that is `false` does not exist in this version. */
export type Shape = Record<string, Check | false>;

interface Settings {
  /** Whether the version is 1.1, which adds `lid`, extensions, @-members and richer links. */
  isModern: boolean;
  isApplied(namespace: string): boolean;
  maxFaults: number;
  unknownMembers: 'report' | 'ignore';
}

/** Collects the faults of one document, and knows which member names its version allows. */
export class Checker {
  readonly faults: DocumentFault[] = [];
  readonly isModern: boolean;
  /** Objects met so far in free-form values: `true` while a walk is still inside one. */
  readonly walked = new Map<object, boolean>();

  constructor(private readonly settings: Settings) {
    this.isModern = settings.isModern;
  }

  add(code: DocumentFault['code'], pointer: string, detail: string): void {
    if (this.faults.length < this.settings.maxFaults) {
      this.faults.push({ code, detail, source: { pointer } });
    }
  }

  /** Adds a fault whose `problem` completes a sentence that starts with the pointer. */
  report(code: DocumentFault['code'], at: string, problem: string): void {
    this.add(code, at, `${at || 'The document'} ${problem}`);
  }

  mismatch(at: string, expected: string): void {
    this.report('invalid-value', at, `is not ${expected}.`);
  }

  require(object: JsonObject, at: string, name: string, reason: string): void {
    if (object[name] === undefined)
      this.report('missing-member', at, `has no "${name}". ${reason}`);
  }

  /** Requires one of `names`, or a member of an applied extension. */
  requireAny(object: JsonObject, at: string, names: readonly string[]): void {
    const counts = (name: string) => names.includes(name) || this.isExtension(name);
    if (Object.keys(object).some((name) => object[name] !== undefined && counts(name))) return;
    this.report('missing-member', at, `needs at least one of "${names.join('", "')}".`);
  }

  forbid(object: JsonObject, at: string, name: string, reason: string): void {
    if (object[name] !== undefined) {
      this.report('unexpected-member', child(at, name), `is not allowed ${reason}.`);
    }
  }

  /** Checks an object that the specification defines, and tells whether it is an object at all. */
  shape(value: unknown, at: string, shape: Shape): value is JsonObject {
    return this.members(value, at, (name, member, memberAt) => {
      const check = Object.hasOwn(shape, name) ? shape[name] : undefined;
      if (check) return check(this, member, memberAt);
      if (this.settings.unknownMembers === 'ignore') return;
      const allowed = Object.keys(shape).filter((key) => shape[key]);
      const advice =
        check === false
          ? 'It needs JSON:API 1.1.'
          : namespaceOf(name)
            ? 'Its extension is not applied.'
            : `The members here are "${allowed.join('", "')}".`;
      this.report('unexpected-member', memberAt, `is not allowed. ${advice}`);
    });
  }

  /** Checks an object whose members the API names: attributes, relationships or meta. */
  named(value: unknown, at: string, check: Check): void {
    this.members(value, at, (name, member, memberAt) => {
      if (!NAME.test(name)) this.report('invalid-name', memberAt, `is not ${NAME.expected}.`);
      check(this, member, memberAt);
    });
  }

  /** Checks attributes or relationships. A server leaves their names to its schema, which may have any. */
  fields(value: unknown, at: string, check: Check): void {
    if (this.settings.unknownMembers === 'ignore') {
      this.members(value, at, (_, member, memberAt) => check(this, member, memberAt));
      return;
    }
    this.named(value, at, check);
    if (!isObject(value)) return;
    for (const name of ['type', 'id']) this.forbid(value, at, name, 'as the name of a field');
  }

  /** Whether the specification leaves a member to others: an @-member or an extension's. */
  isForeign(name: string): boolean {
    return (this.isModern && name[0] === '@' && NAME.test(name.slice(1))) || this.isExtension(name);
  }

  private isExtension(name: string): boolean {
    const namespace = namespaceOf(name);
    return this.isModern && !!namespace && this.settings.isApplied(namespace);
  }

  private members(
    object: unknown,
    at: string,
    visit: (name: string, member: unknown, at: string) => void,
  ): boolean {
    if (!isObject(object)) {
      this.mismatch(at, 'an object');
      return false;
    }
    for (const name of Object.keys(object)) {
      // `undefined` counts as absent, as it will once the document is written as JSON.
      if (object[name] === undefined || this.isForeign(name)) continue;
      visit(name, object[name], child(at, name));
    }
    return true;
  }
}

/** The pointer one step below another. */
export function child(at: string, step: string | number): string {
  return typeof step === 'string' && /[~/]/.test(step) ? at + toPointer([step]) : `${at}/${step}`;
}

/** A check for a string of some syntax. */
export function string(syntax: Syntax = TEXT): Check {
  return (checker, value, at) => {
    if (typeof value !== 'string') checker.mismatch(at, TEXT.expected);
    else if (!syntax.test(value)) checker.mismatch(at, syntax.expected);
  };
}

/** A check for a list, each of whose items passes `check`. */
export function listOf(check: Check): Check {
  return (checker, value, at) => {
    if (!Array.isArray(value)) return checker.mismatch(at, 'a list');
    for (const [index, item] of value.entries()) check(checker, item, child(at, index));
  };
}

/** A check for one value or a list of them. */
export function oneOrMany(check: Check): Check {
  return (checker, value, at) => (Array.isArray(value) ? listOf(check) : check)(checker, value, at);
}

export function orNull(check: Check): Check {
  return (checker, value, at) => {
    if (value !== null) check(checker, value, at);
  };
}

/** For a member that the caller checks itself. */
export const checkedElsewhere: Check = () => {};

function namespaceOf(name: string): string | undefined {
  const colon = name.indexOf(':');
  if (colon < 0 || !NAME.test(name.slice(colon + 1))) return;
  return /^[a-z\d]+$/i.exec(name.slice(0, colon))?.[0];
}
