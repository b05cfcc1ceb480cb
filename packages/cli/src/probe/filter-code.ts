import { getOwn } from '@jsonapi-live/document';
import { block, literal } from '../schema/literals';
import { type Form, type Forms, paramsOf } from './filter-syntaxes';
import type { Filters } from './filters';
import type { Plan } from './plan';

const EXPRESSIONS = {
  key: 'key',
  value: 'values[0]',
  values: 'values',
  json: 'JSON.stringify(values[0])',
  not: '!values[0]',
};

/** Gives a dialect a `filter` that refuses everything. */
export function refuseFilters(plan: Plan): void {
  const refusal = plan.refusal(literal('This API was not seen to obey any filter. Use local().'));
  plan.members.set('filter', `() => ${block([refusal])}`);
}

/** Gives a dialect a `filter` that writes the operators which were obeyed, and refuses the rest. */
export function writeFilter(plan: Plan, forms: Forms, { type, ignored = [] }: Filters): void {
  const entries = Object.entries(forms);
  plan.helpers.add('conditionsOf');
  if (forms.in?.includes('[]')) plan.options.arrays = 'brackets';
  const refuse = (problem: string) =>
    plan.refusal(`\`This API ${problem} "\${op}" on "\${key}".\``);
  const isExpression = !!forms.eq?.startsWith('filter=');
  const hasSigns = entries.some(([, form]) => /\]=[<>:]/.test(form));
  const lines = [
    "const key = path.join('.');",
    `if (path.length > 1) ${refuse('was not seen to obey')}`,
  ];
  if (ignored.length) {
    const isIgnored = `type === ${literal(type)} && [${ignored.map(literal).join(', ')}].includes(key)`;
    lines.push(`if (${isIgnored}) ${block([refuse('ignores')])}`);
  }
  if (isExpression) lines.push(`if (/[^\\w-]/.test(key)) ${refuse('cannot parse')}`);
  if (hasSigns) {
    const isSigned = 'values.some((value) => /^[<>~:]/.test(String(value)))';
    lines.push(`if (${isSigned}) ${block([refuse('would take the value for an operator in')])}`);
  }
  for (const [op, form] of entries) {
    lines.push(
      `if (op === '${op}') return ${isExpression ? codeOf(form.slice(7)) : paramCode(form, hasSigns)};`,
    );
  }
  if (!forms.between && forms.gte && forms.lte && !hasSigns) {
    const bounds = [paramCode(forms.gte), paramCode(forms.lte).replace('[0]', '[1]')];
    lines.push(
      `if (op === 'between') return { ${bounds.map((code) => code.slice(2, -2)).join(', ')} };`,
    );
  }
  lines.push(refuse('was not seen to obey'));
  const each = `conditionsOf(filter).map(({ op, path, values }) => ${block(lines)})`;
  plan.members.set(
    'filter',
    `(filter${ignored.length ? ', type' : ''}) => ${isExpression ? `({ filter: ${each}.join() })` : each}`,
  );
}

/** A server that takes signs splits every value at its commas, and in a list a comma is refused. */
function paramCode(form: Form, asList = false): string {
  const [name = '', value = ''] = paramsOf(form)[0] ?? [];
  const code = codeOf(value);
  return `{ [${codeOf(name.replace(/\[\]$/, ''))}]: ${asList && code !== 'values' ? `[${code}]` : code} }`;
}

/** The code of a text with placeholders. Forms are the command's own, and hold nothing of a server's. */
function codeOf(text: string): string {
  const whole = getOwn(EXPRESSIONS, text.slice(1, -1));
  return (
    whole ?? `\`${text.replace(/\{(\w+)\}/g, (_, name) => `\${${getOwn(EXPRESSIONS, name)}}`)}\``
  );
}
