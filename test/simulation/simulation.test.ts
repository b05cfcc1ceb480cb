import { Collection } from 'jsonapi-live';
import { describe, expect, it } from 'vitest';
import { withLeanHttp } from './lean-http';
import { TYPES } from './schema';
import { simulate } from './simulation';

describe('two stores on a bad network', () => {
  it.each([1, 101, 201])('keep every rule, in 100 scenarios from seed %i', async (first) => {
    expect(await withLeanHttp(() => simulate(first, 100))).toBeUndefined();
  });

  it('keep them over the platform’s own Request and Response', async () => {
    expect(await simulate(301, 30)).toBeUndefined();
  });
});

/** A store whose requests all pass through a faulty step. */
const storeWith = (step) => (options) => {
  const store = new Collection({
    ...options,
    middleware: [(request, next) => step(store, request, next)],
  });
  return store;
};

describe('the simulation catches a store that', () => {
  it.each([
    [
      'lets a refresh overwrite edits',
      'no edit disappears',
      storeWith(async (store, request, next) => {
        const response = await next(request);
        const records =
          request.method === 'GET' ? TYPES.flatMap((type) => store.findAll(type)) : [];
        for (const { $ } of records) if (!$.isNew) $.rollback('note');
        return response;
      }),
    ],
    [
      'repeats a POST that got no answer',
      'no create is sent twice',
      storeWith((_, request, next) =>
        request.method === 'POST'
          ? next(request.clone()).catch(() => next(request))
          : next(request),
      ),
    ],
    [
      'takes the last answer to arrive for the newest',
      /no read undoes|the newest answer wins/,
      storeWith(async (store, request, next) => {
        const response = await next(request);
        const isResources = request.method === 'GET' && !request.url.includes('relationships');
        if (isResources && response.ok) store.sync(await response.arrayBuffer());
        return response;
      }),
    ],
  ])('%s', async (_, rule, makeStore) => {
    const failure = await withLeanHttp(() => simulate(1, 2000, { makeStore, shrinks: false }));
    expect(failure?.error.rule).toMatch(rule);
  });
});
