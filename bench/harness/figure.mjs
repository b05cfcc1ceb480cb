/** Text as it is, a number to three digits (or whole, if it has more), and a dash for nothing. */
export function formatFigure(value) {
  if (typeof value !== 'number') return value ?? '–';
  const digits = value < 1000 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 0 };
  return value.toLocaleString('en', digits);
}
