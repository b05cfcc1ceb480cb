import { isPlain, JsonApiError, setOwn } from '@jsonapi-live/document';
import { type Filter, parseFilter } from '@jsonapi-live/query';
import type { AttributeModel } from '@jsonapi-live/schema';
import type { Api, ServedType } from '../api';
import { fault, reject } from './faults';
import { readPath } from './paths';

/** One parameter of a family: `filter[views][gt]=1` has the keys `views` and `gt`. */
export interface Parameter {
  name: string;
  keys: string[];
  text: string;
}

/** Reads the default dialect's filters, with field names and decoded values. */
export function readFilter(api: Api, types: ServedType[], parameters: Parameter[]): Filter {
  const conditions = new Map<string, Map<string, unknown>>();
  for (const { name, keys, text } of parameters) {
    const refuse = (detail: string) => reject(fault(400, detail, { parameter: name }));
    const [key, op = text.includes(',') ? 'in' : 'eq', ...extra] = keys;
    if (!key || extra.length) return refuse('Write filter[field] or filter[field][operator].');
    const path = readPath(api, types, key, name);
    const operand = readOperand(op, text, (item) => decodeText(path.attribute, item, refuse));
    try {
      parseFilter({ [key]: { [op]: operand } });
    } catch (error) {
      if (error instanceof JsonApiError) refuse(error.message);
      throw error;
    }
    const operands = conditions.get(path.name) ?? new Map<string, unknown>();
    if (operands.has(op)) refuse(`"${key}" is compared with "${op}" twice.`);
    conditions.set(path.name, operands.set(op, operand));
  }
  const filter = {};
  for (const [name, operands] of conditions) setOwn(filter, name, toCondition(operands));
  return filter;
}

function readOperand(op: string, text: string, decode: (text: string) => unknown): unknown {
  if (op === 'isNull') return text === 'true' || (text === 'false' ? false : text);
  if (['startsWith', 'contains', 'endsWith'].includes(op)) return text;
  const isList = ['in', 'notIn', 'between', 'notBetween'].includes(op);
  return isList ? text.split(',').map(decode) : decode(text);
}

/** The short form, as a client writes it: a value for `eq` alone, a list for `in` alone. */
function toCondition(operands: Map<string, unknown>): unknown {
  if (operands.size === 1 && operands.has('in')) return operands.get('in');
  const isShort = operands.size === 1 && operands.has('eq') && !isPlain(operands.get('eq'));
  return isShort ? operands.get('eq') : Object.fromEntries(operands);
}

/** A URL does not say whether `1` was text or a number, so the attribute is offered each. */
function decodeText(
  attribute: AttributeModel | undefined,
  text: string,
  refuse: (detail: string) => never,
): unknown {
  if (!attribute) return text;
  const asText = attribute.decode(text);
  const isLiteral = /^(true|false|-?(0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?)$/.test(text);
  const result = !asText.ok && isLiteral ? attribute.decode(JSON.parse(text)) : asText;
  return result.ok ? result.value : refuse(`"${text}" ${result.issues[0]?.message}.`);
}
