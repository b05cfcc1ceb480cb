/**
 * What became of a request that failed: the server said no, it provably never left, it may have
 * been applied, or it succeeded with a body that could not be read.
 */
export type Outcome = 'refused' | 'unsent' | 'unknown' | 'accepted';

const OUTCOME = /* @__PURE__ */ Symbol.for('jsonapi-live.outcome');

/** What became of the request behind an error. One that no request threw counts as `unsent`. */
export function outcomeOf(error: unknown): Outcome {
  return (error as { [OUTCOME]?: Outcome } | undefined)?.[OUTCOME] ?? 'unsent';
}

export function withOutcome(error: Error, outcome: Outcome): Error {
  return Object.defineProperty(error, OUTCOME, { value: outcome, configurable: true });
}

export function outcomeOfStatus({ ok, status }: Response): Outcome {
  if (ok) return 'accepted';
  // A redirect can follow a write that worked, and a gateway cannot know what its server did.
  return status < 400 || status === 502 || status === 504 || status >= 520 ? 'unknown' : 'refused';
}

/** Whether `fetch` failed before it had a connection. Browsers do not tell; Node does. */
export function neverConnected(error: unknown): boolean {
  const code = (error as { cause?: { code?: string } } | undefined)?.cause?.code;
  return /REFUSED|NOTFOUND|EAI_AGAIN|CONNECT_TIMEOUT/.test(`${code}`);
}
