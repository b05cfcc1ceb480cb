import { ensure } from '../maps';
import type { Summary } from './summary';

/** A flowchart of types. Nodes have ids of our own, so a name only ever stands in a quoted label. */
export function toMermaid({ types }: Summary): string[] {
  const ids = new Map<string, string>();
  const nodes: string[] = [];
  const nodeOf = (type: string, amount = 0, attributes: string[] = []) =>
    ensure(ids, type, () => {
      const label = [`${escapeLabel(type)} (${amount})`, ...attributes.map(escapeLabel)];
      nodes.push(`  t${ids.size}["${label.join('<br>')}"]`);
      return `t${ids.size}`;
    });
  for (const { type, primary, included, attributes } of types) {
    nodeOf(type, primary + included, attributes);
  }
  const edges = types.flatMap(({ type, relationships }) =>
    relationships.flatMap(({ name, kind, types: targets, unresolved }) => {
      const label = `${escapeLabel(name)} (to-${kind}${unresolved ? `, ${unresolved} unresolved` : ''})`;
      const arrow = unresolved ? '-.->' : '-->';
      return targets.map((target) => `  ${nodeOf(type)} ${arrow}|"${label}"| ${nodeOf(target)}`);
    }),
  );
  return ['flowchart LR', ...nodes, ...edges];
}

/** Labels are read as HTML and Markdown. A `_` or `-` between letters means nothing in either. */
function escapeLabel(text: string): string {
  return text.replace(
    /(?!(?<=[\p{L}\p{N}])[_-][\p{L}\p{N}])[^\p{L}\p{N}]/gu,
    (char) => `#${char.codePointAt(0)};`,
  );
}
