import type { Literal } from './api';

/** A value as code. Whatever a text holds, it stays inside its quotes and on its line. */
export function literal(value: Literal): string {
  if (typeof value !== 'string') return `${value}`;
  const escaped = JSON.stringify(value).slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'");
  return `'${escaped}'`;
}

/** Lines between braces. */
export function block(lines: readonly string[]): string {
  return lines.length ? `{\n  ${lines.join('\n').replaceAll('\n', '\n  ')}\n}` : '{}';
}

/** A name as the key of an object literal, where a plain `__proto__` would set the prototype. */
export function property(name: string): string {
  if (name === '__proto__') return `[${literal(name)}]`;
  return /^[a-z]\w*$/i.test(name) ? name : literal(name);
}
