import { refuse } from '@jsonapi-live/document';
import type { Session, UntypedQuery } from '@jsonapi-live/store';
import { featureState, resultsOf } from '@jsonapi-live/store';
import { internalsOf } from './internals';

/** How long an outcome waits for the render that asked for it, in milliseconds. */
const PATIENCE = 1000;
const waitsOf = /* @__PURE__ */ featureState('waits', (_: Session) => new Map<string, Wait>());

/** A fetch that a render waits for, or that failed a moment ago. */
interface Wait {
  promise: Promise<unknown>;
  failure?: { error: unknown; types: string[]; stamp: number };
}

/** Fetches a query for a component that is about to show it, and so need not refresh it. */
export async function prefetch(query: unknown): Promise<void> {
  const { core, key, options } = internalsOf(query);
  if (options.sync === false) refuse('A render cannot wait for a query with sync: false.', 'query');
  const name = key();
  // Whatever is cached was of no use to the component, which would otherwise ask for ever.
  await (query as UntypedQuery).fetch({ maxAge: 0 });
  const result = resultsOf(core).get(name);
  if (!result?.shape) refuse(`The store kept no result for ${name}.`, 'query');
  result.grace = resultsOf(core).ageOf(result) + PATIENCE;
}

/**
 * Throws the promise of a query's result, or the error that it ended in. A component that suspends
 * before it mounts loses its state, so the store remembers what it was waiting for.
 */
export function suspend(query: unknown): never {
  const { core, key, subject } = internalsOf(query);
  const results = resultsOf(core);
  const waits = waitsOf(core.session);
  const types = 'type' in subject ? [subject.type] : [];
  const name = key();
  for (const [each, { failure }] of waits) {
    const isOver = failure && !results.isFresh(failure, PATIENCE);
    if (isOver) waits.delete(each);
  }
  const wait: Wait = waits.get(name) ?? {
    promise: prefetch(query).then(
      () => waits.delete(name),
      (error: unknown) => {
        wait.failure = { error, types, stamp: core.graph.now() };
      },
    ),
  };
  waits.set(name, wait);
  throw wait.failure ? wait.failure.error : wait.promise;
}
