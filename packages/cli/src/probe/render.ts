import type { KeyCase } from '@jsonapi-live/schema';
import type { Api, Value } from '../schema/api';
import { literal, property } from '../schema/literals';
import { renderDefinitions } from '../schema/render';
import type { Option, Plan } from './plan';

/**
 * Writes the module. It has no type annotation, so it is JavaScript as well as TypeScript: members
 * are assigned to the dialect, which is what gives their parameters a type.
 */
export function renderModule(
  api: Api,
  plan: Plan,
  baseUrl: string,
): { keyCase: KeyCase; lines: string[] } {
  for (const { attributes = new Map() } of api.types.values()) {
    for (const [key, value] of attributes) attributes.set(key, toOptional(value));
  }
  const { name, helpers, dialect } = plan;
  const { keyCase, imports, statements } = renderDefinitions(api, {
    reserved: ['baseUrl', 'dialect', 'conditionsOf', 'generic', name],
    keyCase: dialect.keyCase,
    pathOf: dialect.path,
  });
  const members = new Map(plan.members);
  if (keyCase !== (dialect.keyCase ?? 'camel')) members.set('keyCase', literal(keyCase));
  const fromDialects = new Set([name, ...helpers].filter((helper) => helper !== 'JsonApiError'));
  const options = Object.keys(plan.options).length ? codeOf(plan.options) : '';
  const source = [
    [
      ...(helpers.has('JsonApiError') ? ["import { JsonApiError } from 'jsonapi-live';"] : []),
      `import { ${[...fromDialects].sort().join(', ')} } from 'jsonapi-live/dialects';`,
      imports,
    ].join('\n'),
    `export const baseUrl = ${literal(baseUrl)};`,
    ...statements,
    [
      `export const dialect = ${name}(${options});`,
      ...[...members]
        .sort(([, a], [, b]) => +a.includes('\n') - +b.includes('\n'))
        .map(([member, code]) => `dialect.${member} = ${code};`),
    ].join('\n'),
  ];
  return { keyCase, lines: source.join('\n\n').split('\n') };
}

/** Reads cannot show what a create needs, and a required attribute that it does not would stop it. */
function toOptional(value: Value): Value {
  if (value.kind === 'array') {
    return { ...value, item: { ...toOptional(value.item), optional: false }, optional: true };
  }
  if (value.kind !== 'object') return { ...value, optional: true };
  const members = new Map([...value.members].map(([key, member]) => [key, toOptional(member)]));
  return { ...value, members, optional: true };
}

function codeOf(option: Option): string {
  if (typeof option !== 'object') return literal(option);
  const members = Object.entries(option).map(
    ([key, value]) => `${property(key)}: ${codeOf(value)}`,
  );
  return `{ ${members.join(', ')} }`;
}
