import {
  BARE,
  BARE_EXTENSIONS,
  BARE_LISTS,
  BRACKETS,
  type Forms,
  type Operator,
  SYNTAXES,
  type Syntax,
} from './filter-syntaxes';
import type { FilterTrials } from './filter-trials';
import type { DialectName } from './plan';

/** How many fields are tried in every syntax, unless the answers point to one. */
const MAX_KEYS = 3;
/** How many are tried in the bare form alone, which costs one request each. */
const MAX_BARE_KEYS = 6;

/** The filters that a server was seen to obey. */
export interface Filters {
  dialect: DialectName;
  options?: Syntax['options'];
  /** The type and the field that showed it. */
  type: string;
  key: string;
  /** The operators that were obeyed, where no dialect writes them as it is. */
  forms?: Forms;
  /** The operators of that syntax which the data could not put to the test. */
  untested?: Operator[];
  /** For a server that ignores a filter it does not know, the fields whose filter it did not obey. */
  ignored?: string[];
  /** Whether equality also holds for a part of the value. */
  findsParts?: boolean;
}

/**
 * Finds the filters that a server obeys. `marked` is the dialect that its answers look like, and
 * `isLenient` says that it answered a filter on a field that does not exist.
 */
export async function findFilters(
  trials: FilterTrials,
  marked: DialectName | undefined,
  isLenient: boolean,
): Promise<Filters | undefined> {
  const found = await findSyntax(trials, marked);
  if (!found) return;
  const { syntax, key } = found;
  const { dialect, options, op, form } = syntax;
  const filters: Filters = { dialect, options, type: trials.subject.type, key };
  if (syntax.forms) Object.assign(filters, await checkEach(trials, syntax.forms, key));
  else if (dialect === 'generic') Object.assign(filters, await extendBare(trials, key));
  if (filters.forms && form === BARE) filters.findsParts = await trials.findsParts(BARE, key);
  if (!isLenient) return filters;
  filters.ignored = [];
  for (const other of trials.keys.slice(0, MAX_BARE_KEYS)) {
    if (await trials.ignores(op, form, other)) filters.ignored.push(other);
  }
  return filters;
}

async function findSyntax(
  trials: FilterTrials,
  marked: DialectName | undefined,
): Promise<{ syntax: Syntax; key: string } | undefined> {
  const bare = (dialect: DialectName): Syntax => ({ dialect, op: 'eq', form: BARE });
  const isMarked = ({ dialect }: Syntax) => +(dialect === marked);
  const syntaxes = SYNTAXES.filter((syntax) => !syntax.needsMark || isMarked(syntax)).sort(
    (a, b) => isMarked(b) - isMarked(a),
  );
  for (const [index, key] of trials.keys.slice(0, MAX_BARE_KEYS).entries()) {
    const isBare = await trials.obeys('eq', BARE, key);
    // These servers leave it to the app which filters there are, so equality is all to expect.
    const isUpToApp = marked === 'django' || marked === 'laravel' || marked === 'jsonapiResources';
    if (isBare && isUpToApp) return { syntax: bare(marked), key };
    const isWorthTrying = (syntax: Syntax) =>
      isBare ? syntax.allowsBare : isMarked(syntax) || index < (marked ? 1 : MAX_KEYS);
    for (const syntax of syntaxes.filter(isWorthTrying)) {
      if (await trials.obeys(syntax.op, syntax.form, key)) return { syntax, key };
    }
    if (isBare) return { syntax: bare('generic'), key };
  }
}

/** Finds what a server that obeys `filter[key]=value` takes besides. */
async function extendBare(trials: FilterTrials, key: string) {
  const forms: Forms = { eq: BARE };
  for (const list of BARE_LISTS) {
    if (!(await trials.obeys('in', list, key))) continue;
    forms.in = list;
    // The server would split a value that holds a comma. Written as a list, such a value is refused.
    if (!list.includes('[]')) forms.eq = list;
    break;
  }
  for (const extension of BARE_EXTENSIONS) {
    if (!(await obeysFirst(trials, extension, key))) continue;
    const { forms: more, untested } = await checkEach(trials, extension, key);
    const isDefault =
      extension.ne === BRACKETS.ne &&
      Object.keys(more).length + untested.length === Object.keys(BRACKETS).length;
    return isDefault ? {} : { forms: { ...forms, ...more }, untested };
  }
  return { forms };
}

/** Whether the first operator of a set that the data can put to the test is obeyed. */
async function obeysFirst(trials: FilterTrials, forms: Forms, key: string): Promise<boolean> {
  for (const [op, form] of Object.entries(forms) as [Operator, string][]) {
    const isObeyed = op === 'eq' || op === 'in' ? undefined : await trials.obeys(op, form, key);
    if (isObeyed !== undefined) return isObeyed;
  }
  return false;
}

async function checkEach(trials: FilterTrials, candidates: Forms, key: string) {
  const forms: Forms = {};
  const untested: Operator[] = [];
  for (const [op, form] of Object.entries(candidates) as [Operator, string][]) {
    const isObeyed = await trials.obeys(op, form, key);
    if (isObeyed) forms[op] = form;
    else if (isObeyed === undefined) untested.push(op);
  }
  return { forms, untested };
}
