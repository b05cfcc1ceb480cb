import {
  attempt,
  convertList,
  type Issue,
  mismatch,
  nestIssues,
  type Result,
  succeed,
  unwrap,
} from '@jsonapi-live/codec';
import { getOwn, isObject, isPlain, setOwn } from '@jsonapi-live/document';
import type { AnyAttribute } from './attribute';
import { toAttributeModel } from './attribute-model';
import { broken } from './broken';
import { issuesOf, type Kind } from './kinds';
import type { AttributeModel } from './model';
import { declareNames, type Spelling } from './spelling';

type JsonObject = Record<string, unknown>;

/** A list whose items are all one attribute. */
export function arrayKind(of: AnyAttribute, spelling: Spelling, where: string): Kind {
  const item = toAttributeModel(of, '', spelling, `${where}[]`, true);
  return {
    shape: { kind: 'array', item },
    decode: (wire) => convertList(wire, item.decode),
    encode: (value) => convertList(value, item.encode),
    present: (value) => convertList(value, item.present),
    cast: (value) =>
      Array.isArray(value) ? unwrap(convertList(value, (each) => succeed(item.cast(each)))) : value,
    check: (value) =>
      Array.isArray(value)
        ? Array.from(value, (each, index) => nestIssues(index, item.check(each))).flat()
        : issuesOf(mismatch('a list', value)),
    namePath: ([index, ...rest]) =>
      index !== undefined && /^\d+$/.test(index)
        ? [Number(index), ...item.namePath(rest)]
        : item.namePath(index === undefined ? [] : [index, ...rest]),
  };
}

/** An object with declared members. Those it does not declare are kept and written back. */
export function objectKind(
  shape: Readonly<Record<string, AnyAttribute>>,
  spelling: Spelling,
  where: string,
): Kind {
  if (!isObject(shape) || '~attribute' in shape) {
    broken(where, 'attr.object() needs an object of attributes.');
  }
  const declared = Object.entries(shape);
  const models = new Map(
    declared.map(([name, of]) => [
      name,
      toAttributeModel(of, name, spelling, `${where}.${name}`, true),
    ]),
  );
  const ownKeys = declared.map(([name, of]) => [name, of['~attribute'].key] as const);
  const { keyOf, nameOf } = declareNames(ownKeys, spelling, where);
  const same = (name: string) => name;

  const writeWith = (method: 'encode' | 'present') => (value: unknown) =>
    convertMembers(value, same, keyOf, (name, member) => {
      const model = models.get(name);
      if (!model) return succeed(member);
      const isWithheld = model.local || (model.readOnly && method === 'encode');
      return isWithheld ? succeed(undefined) : model[method](member);
    });

  /** Reads members by name. One that is absent takes its default, as the object is all there is. */
  const readWith = (
    value: unknown,
    toName: (key: string) => string,
    read: (model: AttributeModel, member: unknown) => Result<unknown>,
  ) => {
    const convert = (name: string, member: unknown) => {
      const model = models.get(name);
      if (!model) return succeed(member);
      const result = read(model, member);
      if ((result.ok ? result.value : member) !== undefined) return result;
      return attempt(() => {
        const initial = model.initial();
        return initial === undefined ? result : succeed(initial);
      });
    };
    return convertMembers(value, toName, same, convert, models.keys());
  };

  return {
    shape: {
      kind: 'object',
      members: new Map([...models].map(([name, model]) => [keyOf(name), model])),
    },
    encode: writeWith('encode'),
    present: writeWith('present'),
    decode(wire) {
      // PHP writes an empty object as `[]`.
      const object = Array.isArray(wire) && !wire.length ? {} : wire;
      return readWith(object, nameOf, (model, member) => model.decode(member));
    },
    cast(value) {
      const result = readWith(value, same, (model, member) => succeed(model.cast(member)));
      return result.ok ? result.value : value;
    },
    check: (value) =>
      isMembers(value)
        ? [...models].flatMap(([name, model]) => nestIssues(name, model.check(getOwn(value, name))))
        : issuesOf(mismatch('a plain object', value)),
    namePath([key, ...rest]) {
      if (key === undefined) return [];
      const name = nameOf(key);
      return [name, ...(models.get(name)?.namePath(rest) ?? rest)];
    },
  };
}

function isMembers(value: unknown): value is JsonObject {
  return isPlain(value) && !Array.isArray(value);
}

/** Renames and converts each member, `expected` ones too. An object that needs no change is kept. */
function convertMembers(
  source: unknown,
  toName: (key: string) => string,
  toKey: (name: string) => string,
  convert: (name: string, member: unknown) => Result<unknown>,
  expected: Iterable<string> = [],
): Result<unknown> {
  if (!isMembers(source)) return mismatch('a plain object', source);
  const converted: JsonObject = {};
  const absent = new Set(expected);
  let issues: readonly Issue[] = [];
  let isChanged = false;
  const visit = (name: string, member: unknown, from?: string) => {
    const result = convert(name, member);
    if (!result.ok) issues = [...issues, ...nestIssues(name, result.issues)];
    else if (result.value === undefined) isChanged ||= member !== undefined;
    else {
      const key = toKey(name);
      setOwn(converted, key, result.value);
      isChanged ||= key !== from || !Object.is(result.value, member);
    }
  };
  for (const key of Object.keys(source)) {
    const name = toName(key);
    absent.delete(name);
    visit(name, source[key], key);
  }
  for (const name of absent) visit(name, undefined);
  return issues.length ? { ok: false, issues } : succeed(isChanged ? converted : source);
}
