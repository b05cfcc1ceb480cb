import { formatFigure } from './figure.mjs';

const [WIDTH, LABELS, BARS, LINE] = [760, 220, 450, 22];
// A bar this many times the middle one would flatten the others, so it is cut short.
const OUTLIER = 10;

const text = (x, y, content, attributes = '') =>
  `<text x="${x}" y="${y}" ${attributes}>${content.replace(/[<>&]/g, (char) => `&#${char.charCodeAt(0)};`)}</text>`;

/** An SVG with one panel of bars for each column that the table's `chart` names. */
export function drawChart({ title, columns, rows, chart }) {
  const shapes = [
    text(16, 28, `${title} (shorter is better)`, 'font-size="16" font-weight="bold"'),
  ];
  let y = 36;
  for (const column of chart) {
    const bars = rows
      .map((row) => [row[0], row[columns.indexOf(column)]])
      .filter(([, value]) => typeof value === 'number');
    const values = bars.map(([, value]) => value).sort((a, b) => a - b);
    const longest = values.findLast((value) => value <= values[values.length >> 1] * OUTLIER) || 1;
    y += LINE * 1.5;
    shapes.push(text(16, y, column, 'font-weight="bold"'));
    for (const [label, value] of bars) {
      y += LINE;
      const width = Math.max(1, Math.round(Math.min(value / longest, 1) * BARS));
      const fill = label.startsWith('jsonapi-live') ? '#0969da' : '#afb8c1';
      shapes.push(
        text(LABELS - 8, y, label, 'text-anchor="end"'),
        `<rect x="${LABELS}" y="${y - 13}" width="${width}" height="16" fill="${fill}"/>`,
        text(LABELS + width + 6, y, `${value > longest ? '» ' : ''}${formatFigure(value)}`),
      );
    }
  }
  const height = y + LINE;
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" font-family="sans-serif" font-size="13" fill="#1f2328">
<rect width="100%" height="100%" fill="#fff"/>
${shapes.join('\n')}
</svg>
`;
}
