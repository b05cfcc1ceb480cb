import { refuse } from '@jsonapi-live/document';
import type { Command } from '../command';
import { count } from '../text';
import { toMermaid } from './mermaid';
import { type RelationshipSummary, type Summary, summarize } from './summary';

const UNRESOLVED_SHOWN = 20;

export const inspectCommand: Command = {
  summary: 'Show the types, relationships and unresolved references in documents',
  options: { mermaid: { type: 'boolean' } },
  help: ['  --mermaid              Print a Mermaid diagram'],
  prepare({ mermaid, json }) {
    if (mermaid && json) refuse('Choose --mermaid or --json, not both.');
    return (inputs) => {
      const summary = summarize(inputs);
      return { lines: mermaid ? toMermaid(summary) : toText(summary), json: summary };
    };
  },
};

function toText({ types, unresolved }: Summary): string[] {
  const total = types.reduce((sum, { primary, included }) => sum + primary + included, 0);
  const hidden = unresolved.length - UNRESOLVED_SHOWN;
  return [
    `${count(total, 'resource')} of ${count(types.length, 'type')}`,
    ...types.flatMap(({ type, primary, included, attributes, relationships }) => [
      '',
      `${type}: ${primary} primary, ${included} included`,
      ...(attributes.length ? [`  attributes: ${attributes.join(', ')}`] : []),
      ...relationships.map(describeRelationship),
    ]),
    '',
    count(unresolved.length, 'unresolved reference'),
    ...unresolved
      .slice(0, UNRESOLVED_SHOWN)
      .map(
        ({ from, relationship, to }) =>
          `  ${from.type}/${from.id} ${relationship} -> ${to.type}/${to.id}`,
      ),
    ...(hidden > 0 ? [`  and ${hidden} more, which --json lists`] : []),
  ];
}

function describeRelationship(summary: RelationshipSummary): string {
  const { name, kind, types, references, unresolved } = summary;
  if (kind === 'unknown') return `  ${name}: no linkage`;
  if (!references) return `  ${name}: to-${kind}, empty`;
  const amounts = `${count(references, 'reference')}, ${unresolved} unresolved`;
  return `  ${name}: to-${kind} -> ${types.join(' | ')} (${amounts})`;
}
