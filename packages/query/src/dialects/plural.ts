const ENDINGS = [
  [/(^|[-_])person$/, '$1people'],
  [/Person$/, 'People'],
  [/(child)$/i, '$1ren'],
  [/(^|[-_]|wo)man$/i, '$1men'],
  [/(people|children|(^|[-_]|wo)men|data|media|information|equipment|sheep|fish)$/i, '$&'],
  [/(kni|wi|li)fe$/i, '$1ves'],
  [/(lea|shel|hal|wol)f$/i, '$1ves'],
  [/(quiz)$/i, '$1zes'],
  [/sis$/i, 'ses'],
  [/(ss|us|alias|x|z|ch|sh|hero|potato|tomato)$/i, '$1es'],
  [/([^aeiou])y$/i, '$1ies'],
  [/s$/i, '$&'],
] as const;

/** The English plural of a name's last word. One that looks plural already is left alone. */
export function toPlural(name: string): string {
  const rule = ENDINGS.find(([pattern]) => pattern.test(name));
  return rule ? name.replace(rule[0], rule[1]) : `${name}s`;
}
