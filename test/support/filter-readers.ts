// Each reader takes a URL's parameters apart as its server does, sharing no code with the dialects,
// and gives the filter that the server would run.

type Meaning = { field: string; op: string; values: string[] } | { op: string; of: Meaning[] };
type Reader = (search: URLSearchParams) => Meaning;

const all = (of: Meaning[]): Meaning => ({ op: 'and', of });
const steps = (name: string) => [...name.matchAll(/\[(.*?)]/g)].map((match) => match[1]);
const eachParam =
  (read: (keys: string[], value: string) => Meaning): Reader =>
  (search) =>
    all([...search].map(([name, value]) => read(steps(name), value)));

/** Takes tokens off the front of an expression. */
function scanner(text: string) {
  let rest = text;
  return (pattern: RegExp) => {
    const match = pattern.exec(rest);
    if (match) rest = rest.slice(match[0].length);
    return match;
  };
}

export const readDefault = eachParam(([field, op], value) => ({
  field,
  op: op ?? 'in',
  values: [undefined, 'in', 'notIn', 'between', 'notBetween'].includes(op)
    ? value.split(',')
    : [value],
}));

export const readLaravel: Reader = (search) =>
  all(
    [...new Set(search.keys())].map((name) => ({
      field: steps(name)[0],
      op: 'in',
      values: (name.endsWith('[]') ? search.getAll(name) : search.getAll(name).slice(-1))
        .map((value) => value.trim())
        .filter(Boolean),
    })),
  );

export const readJsonapiResources = eachParam(([field], line) => {
  const take = scanner(line.trim() ? line : '');
  const values: string[] = [];
  do {
    const cell = take(/^"((?:[^"]|"")*)"/)?.[1].replaceAll('""', '"') ?? take(/^[^,"\r\n]+/)?.[0];
    if (cell !== undefined) values.push(cell);
  } while (take(/^,/));
  return { field, op: 'in', values };
});

export const readGraphiti = eachParam(([field, word], value) => {
  const words = { eq: 'in', not_eq: 'notIn', prefix: 'startsWith', suffix: 'endsWith' };
  const op = word === 'match' ? 'contains' : (words[word] ?? word);
  if (value === 'null' || /\[[^\n]*]/.test(value)) return { field, op: 'not text', values: [] };
  const quoted = value.match(/\{\{[^\n]*?}}/g) ?? [];
  const bare = quoted.reduce((rest, each) => rest.replaceAll(each, ''), value).split(',');
  const unquoted = quoted.map((each) => each.replaceAll('{{', '').replaceAll('}}', ''));
  return { field, op, values: [...bare, ...unquoted].filter(Boolean) };
});

export const readDjango = eachParam(([key], value) => {
  const [field, lookup = 'eq'] = key.split('.');
  const words = { range: 'between', startswith: 'startsWith', endswith: 'endsWith' };
  const values = lookup === 'in' || lookup === 'range' ? value.split(',') : [value];
  const op = lookup === 'isnull' ? 'isNull' : (words[lookup] ?? lookup);
  return { field, op, values: values.map((each) => each.trim()).filter(Boolean) };
});

export const readDrupal: Reader = (search) => {
  const signs = { '=': 'eq', '<>': 'ne', '>': 'gt', '>=': 'gte', '<': 'lt', '<=': 'lte' };
  const labels = [...new Set([...search.keys()].map((name) => steps(name)[0]))];
  const member = (label: string, key: string) =>
    search.get(`filter[${label}][condition][${key}]`) ??
    search.get(`filter[${label}][group][${key}]`);
  const membersOf = (group: string | null): Meaning[] =>
    labels
      .filter((label) => member(label, 'memberOf') === group)
      .map((label) => {
        const conjunction = member(label, 'conjunction');
        if (conjunction) return { op: conjunction.toLowerCase(), of: membersOf(label) };
        const field = `${member(label, 'path')}`;
        const operator = `${member(label, 'operator')}`;
        if (operator.endsWith('NULL')) {
          return { field, op: 'isNull', values: [`${operator === 'IS NULL'}`] };
        }
        const word = operator.toLowerCase().replace(/[ _](.)/, (_, next) => next.toUpperCase());
        const name = `filter[${label}][condition][value]`;
        const values = [...search.getAll(name), ...search.getAll(`${name}[]`)];
        return { field, op: signs[operator] ?? word, values };
      });
  return all(membersOf(null));
};

export const readDotnet: Reader = (search) => {
  const words = {
    equals: 'eq',
    any: 'in',
    greaterThan: 'gt',
    greaterOrEqual: 'gte',
    lessThan: 'lt',
    lessOrEqual: 'lte',
  };
  const take = scanner(`${search.get('filter')}`);
  const expression = (): Meaning => {
    const op = `${take(/^(\w+)\(/)?.[1]}`;
    if (['and', 'or', 'not'].includes(op)) {
      const of = [expression()];
      while (take(/^,/)) of.push(expression());
      take(/^\)/);
      return { op, of };
    }
    const field = `${take(/^\w+/)}`;
    if (take(/^,null\)/)) return { field, op: 'isNull', values: ['true'] };
    const values: string[] = [];
    while (take(/^,/)) values.push(`${take(/^'((?:[^']|'')*)'/)?.[1].replaceAll("''", "'")}`);
    take(/^\)/);
    return { field, op: words[op] ?? op, values };
  };
  return expression();
};

export const readElide: Reader = (search) => {
  const words = { '=': 'in', '!': 'notIn', out: 'notIn', ge: 'gte', le: 'lte' };
  const take = scanner(`${search.get('filter')}`);
  const repeated = <T>(separator: RegExp, read: () => T) => {
    const items = [read()];
    while (take(separator)) items.push(read());
    return items;
  };
  const inBrackets = <T>(read: () => T) => {
    const inner = read();
    take(/^\)/);
    return inner;
  };
  const value = () =>
    take(/^'((?:[^'\\]|\\.)*)'/s)?.[1].replace(/\\(.)/gs, '$1') ?? `${take(/^\w+/)}`;
  const comparison = (): Meaning => {
    const [, field, sign, word = sign] = take(/^(\w+)(?:([=!])|=(\w+))=/) ?? [];
    const values = take(/^\(/) ? inBrackets(() => repeated(/^,/, value)) : [value()];
    const op = { ...words, isnull: 'isNull', notbetween: 'notBetween' }[word] ?? word;
    const [, before, text, after] = /^(\*?)(.+?)(\*?)$/s.exec(values[0]) ?? [];
    if (!(before || after) || (op !== 'in' && op !== 'notIn')) return { field, op, values };
    const wild = { field, op: after ? (before ? 'contains' : 'startsWith') : 'endsWith' };
    return op === 'in' ? { ...wild, values: [text] } : { op: 'not', of: [{ ...wild, values }] };
  };
  const constraint = () => (take(/^\(/) ? inBrackets(any) : comparison());
  const any = (): Meaning => ({
    op: 'or',
    of: repeated(/^,/, () => all(repeated(/^;/, constraint))),
  });
  return any();
};
