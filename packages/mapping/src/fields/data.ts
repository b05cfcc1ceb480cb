import { ConversionError, type Issue, mismatch, type Result, succeed } from '@jsonapi-live/codec';
import {
  getOwn,
  isObject,
  type Json,
  type Path,
  refuse,
  refuseNullOptions,
} from '@jsonapi-live/document';
import type { Flatten } from '@jsonapi-live/schema';
import { type Field, findHandle, type RecordField } from '@jsonapi-live/store';
import { copyOf } from '../copy';
import { issuesAt } from '../issues';
import { transact } from '../transaction';
import { LoneField } from './field';

type AnyField = Pick<Field<unknown>, 'value' | 'validity'>;

type Options = { encoded?: boolean };

type FieldName<Group> = {
  [Name in keyof Group]: Group[Name] extends AnyField ? Name : never;
}[keyof Group];

type IsPart<Member> = Member extends AnyField
  ? true
  : Member extends readonly unknown[]
    ? false
    : Member extends object
      ? [FieldName<Member>] extends [never]
        ? false
        : true
      : false;

/** The values of an object's fields, and of the groups of fields in it. */
export type FieldData<Group> = Flatten<{
  -readonly [Name in keyof Group as IsPart<Group[Name]> extends true
    ? Name
    : never]: Group[Name] extends AnyField ? Group[Name]['value'] : FieldData<Group[Name]>;
}>;

type SomeData<Group> = {
  readonly [Name in keyof Group as IsPart<Group[Name]> extends true
    ? Name
    : never]?: Group[Name] extends AnyField ? Group[Name]['value'] : SomeData<Group[Name]>;
};

/** The values of an object's fields as plain data. Reactive. */
export function toData<Group extends object>(
  fields: Group,
  options?: { encoded?: false },
): FieldData<Group>;
/** The same as JSON, through each attribute's codec. Throws a `ConversionError` if one refuses. */
export function toData<Group extends object>(
  fields: Group,
  options: { encoded: true },
): { [Name in keyof FieldData<Group>]?: Json };
export function toData(fields: object, options: Options = {}): unknown {
  const encoded = isEncoded('toData', fields, options);
  const issues: Issue[] = [];
  const gather = (group: object, path: Path, above: object[]): object => {
    const values = partsOf(group, above).flatMap(([name, part]) => {
      if (!LoneField.isField(part)) {
        return [[name, gather(part, [...path, name], [...above, group])]];
      }
      const value = copyOf(part.value);
      const { attribute } = LoneField.ownerOf(part);
      const result = encoded && attribute ? attribute.present(value) : succeed(value);
      if (!result.ok) issues.push(...issuesAt([...path, name], result.issues));
      return result.ok && result.value !== undefined ? [[name, result.value]] : [];
    });
    return Object.fromEntries(values);
  };
  const data = gather(fields, [], []);
  if (issues.length) throw new ConversionError(issues);
  return data;
}

/** Resets each field that the data names, in one transaction. A record's field is assigned. */
export function fromData<Group extends object>(
  fields: Group,
  data: NoInfer<SomeData<Group>>,
  options?: { encoded?: false },
): void;
/** The same from JSON. If a codec refuses a value, it throws and changes nothing. */
export function fromData(fields: object, data: unknown, options: { encoded: true }): void;
export function fromData(fields: object, data: unknown, options: Options = {}): void {
  const encoded = isEncoded('fromData', fields, options);
  const issues: Issue[] = [];
  const values = new Map<RecordField, unknown>();
  const note = (path: Path, result: Result<unknown>) => {
    if (!result.ok) issues.push(...issuesAt(path, result.issues));
  };
  const spread = (group: object, given: unknown, path: Path, above: object[]): void => {
    if (!isObject(given)) {
      note(path, mismatch('an object', given));
      return;
    }
    for (const [name, part] of partsOf(group, above)) {
      const value = getOwn(given, name);
      if (value === undefined) continue;
      if (LoneField.isField(part)) {
        const { attribute } = LoneField.ownerOf(part);
        const result = encoded && attribute ? attribute.decode(value) : succeed(copyOf(value));
        note([...path, name], result);
        values.set(part, result.ok && result.value);
      } else spread(part, value, [...path, name], [...above, group]);
    }
  };
  spread(fields, data, [], []);
  if (issues.length) throw new ConversionError(issues);
  const records = [...values.keys()].map((field) => LoneField.ownerOf(field).record);
  transact(records, () => {
    for (const [field, value] of values) {
      if ('reset' in field) (field as LoneField).reset(value);
      else field.value = value;
    }
  });
}

/** Checks the arguments that both directions take, and reads their one option. */
function isEncoded(name: string, fields: object, options: Options): boolean {
  if (fields == null) refuse(`${name}() takes an object that holds fields.`);
  refuseNullOptions(options, name);
  return !!options.encoded;
}

/** The members that are fields, or objects which hold some. A way back up is neither. */
function partsOf(group: object, above: object[]): [string, object][] {
  const { isField } = LoneField;
  const isGroup = (member: unknown) =>
    isObject(member) &&
    !findHandle(member) &&
    ![group, ...above].includes(member) &&
    Object.values(member).some(isField);
  return Object.entries(group).filter(([, member]) => isField(member) || isGroup(member));
}
