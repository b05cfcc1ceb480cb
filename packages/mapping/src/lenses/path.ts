import { quote } from '@jsonapi-live/codec';
import { type Path, refuse } from '@jsonapi-live/document';

const KEY = /(?:^|(?!^)\.)([^.[\]]+)|\[(\d{1,9})\]|\["(.*?)"\]/gsy;

/** Reads a path such as `friends[0].name` or `headers["a.b"]` as its keys. */
export function parsePath(text: string): Path {
  const matches = typeof text === 'string' ? [...text.matchAll(KEY)] : [];
  if (!matches.length || matches.map(([whole]) => whole).join('') !== text) {
    refuse(`${quote(text)} is not a path. Write one such as friends[0].name or links["a.b"].`);
  }
  return matches.map(([, name, index, quoted]) => name ?? quoted ?? Number(index));
}

/** The type at a path. It includes `undefined` if anything on the way may be missing. */
export type ValueAt<Value, Text extends string> = string extends Text
  ? unknown extends Value
    ? Value
    : unknown
  : Walk<Value, KeysOf<Text>>;

/**
 * The path itself if it is valid, else the paths that could stand there. Records are cyclic, so
 * their paths cannot be listed: only the given one is followed.
 */
export type ValidPath<Value, Text extends string> = string extends Text
  ? Text
  : Text extends unknown
    ? [Alternatives<Value, KeysOf<Text>>] extends [never]
      ? Text
      : Alternatives<Value, KeysOf<Text>>
    : never;

type KeysOf<Text> = Text extends `["${infer Name}"]${infer Rest}`
  ? [Name, ...KeysAfter<Rest>]
  : Text extends `[${infer Index extends number}]${infer Rest}`
    ? [Index, ...KeysAfter<Rest>]
    : Text extends `${FirstName<Text>}${infer Rest}`
      ? [FirstName<Text>, ...(FirstName<Text> extends '' ? [] : KeysAfter<Rest>)]
      : [];

type KeysAfter<Text> = Text extends '' ? [] : KeysOf<Text extends `.${infer Rest}` ? Rest : Text>;

type Before<Text, Mark extends string> = Text extends `${infer Start}${Mark}${string}`
  ? Start
  : Text & string;

type FirstName<Text> = Before<Before<Text, '.'>, '['>;

type Walk<Value, Keys> = Keys extends [infer Key, ...infer Rest]
  ? Walk<Member<Value, Key>, Rest>
  : Value;

type Member<Value, Key> = unknown extends Value
  ? Value
  : Value extends unknown
    ? Key extends keyof Value
      ? Value[Key] | (IsCertain<Value, Key> extends true ? never : undefined)
      : undefined
    : never;

/** Whether a key is one that the type names, rather than one that an index signature allows. */
type IsCertain<Value, Key> = Key extends number
  ? `${Key}` extends keyof Value
    ? true
    : false
  : string extends keyof Value
    ? false
    : true;

type KeyOf<Value> = Value extends unknown ? keyof Value : never;

type Alternatives<Value, Keys, Start extends string = ''> = unknown extends Value
  ? never
  : Keys extends [infer Key extends string | number, ...infer Rest]
    ? Key extends KeyOf<Value>
      ? Alternatives<Member<Value, Key>, Rest, Append<Start, Key>>
      : Exclude<Start, ''> | Append<Start, Suggested<Value>>
    : never;

type Suggested<Value> = Value extends readonly unknown[]
  ? 0
  : Value extends object
    ? keyof Value & string
    : 'length' & keyof Value;

type Append<Start extends string, Key extends string | number> = Key extends number
  ? `${Start}[${Key}]`
  : Start extends ''
    ? Key
    : `${Start}.${Key}`;
