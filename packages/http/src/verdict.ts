/** What an answer, or the lack of one, says of its request. */
export interface Verdict {
  /** Whether the server carried it out. `yes` needs evidence that it was the API that answered. */
  applied: 'yes' | 'no' | 'unknown';
  /** When the same request may fare better. */
  retry: 'later' | 'afterLogin' | 'never';
  /** What the server has against its content. Absent where the fault is in its route or its rights. */
  objection?: 'invalid' | 'conflict' | 'other';
}

/** All that a verdict depends on. */
export interface Answer {
  method: string;
  /** 0 for a redirect that a browser did not follow. */
  status: number;
  headers: Headers;
  /** A redirect was followed: to the same resource under another root, or to something else. */
  redirect?: 'moved' | 'away';
  /**
   * `text` is anything else that is not JSON, and `partial` has both `errors` and a resource. Absent
   * if the body is none of these, or has not been read.
   */
  body?: 'html' | 'text' | 'errors' | 'partial' | 'resource' | 'list';
  isAtomic?: boolean;
  /** The request deletes a resource, at a URL that the server has given or answered, or at a guess. */
  removal?: 'known' | 'guessed';
}

type Row = [
  matches: readonly number[] | ((answer: Answer) => unknown),
  applied: Verdict['applied'],
  retry: Verdict['retry'],
  objection?: Verdict['objection'],
];

/** The first row that matches decides. */
const TABLE: readonly Row[] = [
  // A redirect can follow a write that worked, as well as stand in front of the API.
  [[301, 308], 'unknown', 'never'],
  [({ status }) => status < 200 || (status > 299 && status < 400), 'unknown', 'afterLogin'],
  [isFromElsewhere, 'unknown', 'afterLogin'],
  // `fetch` turns a redirected POST into a GET, and the list that it finds is no answer to the POST.
  [
    (it) => it.redirect && it.method === 'POST' && it.status === 200 && it.body === 'list',
    'unknown',
    'never',
  ],

  // A captive portal, or an app's own page in place of a route that is missing.
  [(it) => it.status < 300 && !isReceipt(it) && /html|text/.test(`${it.body}`), 'unknown', 'later'],
  // The extension has no jobs, so nothing could follow this one.
  [({ status, isAtomic }) => status === 202 && isAtomic, 'unknown', 'never'],
  [
    ({ status, body }) =>
      (status < 300 && body === 'partial') || (status === 201 && body === 'errors'),
    'unknown',
    'never',
    'invalid',
  ],
  [({ status, body }) => status < 300 && body === 'errors', 'no', 'never', 'invalid'],
  [({ status }) => status < 300, 'yes', 'never'],
  [isGone, 'yes', 'never'],

  [[401], 'no', 'afterLogin'],
  [[408, 425, 429], 'no', 'later'],
  [[403, 404, 405, 406, 410], 'no', 'never'],
  [[400, 422], 'no', 'never', 'invalid'],
  [[409, 412], 'no', 'never', 'conflict'],
  [({ status }) => status < 500, 'no', 'never', 'other'],

  [({ status, headers }) => status === 503 && headers.has('retry-after'), 'no', 'later'],
  // A gateway cannot know what its server did, and a server can fail after it has committed.
  [({ status }) => (status > 501 && status < 505) || status > 510, 'unknown', 'later'],
  [() => true, 'unknown', 'never'],
];

/** The one judge of an answer, for saves, removals, jobs, atomic saves, retries and the outbox. */
export function judge(answer: Answer): Verdict {
  const [, applied, retry, objection] = TABLE.find(([matches]) =>
    typeof matches === 'function' ? matches(answer) : matches.includes(answer.status),
  ) as Row;
  return { applied, retry, objection };
}

/** Whether the headers announce a web page. */
export function isPage(headers: Headers): boolean {
  return /^text\/html/i.test(`${headers.get('content-type')}`);
}

/** Only the API answers with these. */
function isReceipt({ status }: Answer): boolean {
  return status === 201 || status === 202;
}

/** Whether a redirect led to something that does not speak for the API, such as a sign-in page. */
function isFromElsewhere(answer: Answer): boolean {
  const { method, status, redirect, body } = answer;
  if (isReceipt(answer)) return false;
  if (status < 300) return redirect === 'away' && body !== 'resource' && body !== 'list';
  // The failure may be that of the GET which a POST became, after the POST had worked.
  const isAside = redirect === 'away' || (!!redirect && method === 'POST');
  return isAside && !([400, 409, 412, 422].includes(status) && body === 'errors');
}

/** A web server's own 404, for a URL that was only guessed, says that the route is wrong. */
function isGone({ status, headers, body, removal }: Answer): boolean {
  if (status === 404 && (body ? body === 'html' : isPage(headers))) return removal === 'known';
  return !!removal && (status === 404 || status === 410);
}

/** The verdict on a request that never left, and that fails in the same way each time. */
export const UNSENT: Verdict = { applied: 'no', retry: 'never' };

const VERDICT = /* @__PURE__ */ Symbol.for('jsonapi-live.verdict');

/** The verdict on the request behind an error. One that no request threw counts as unsent. */
export function verdictOf(error: unknown): Verdict {
  return (error as { [VERDICT]?: Verdict } | undefined)?.[VERDICT] ?? UNSENT;
}

export function withVerdict<T extends object>(error: T, verdict: Verdict): T {
  return Object.defineProperty(error, VERDICT, { value: verdict, configurable: true });
}
