import { Collection } from 'jsonapi-live';
import { describe, expect, it } from 'vitest';
import { withLeanHttp } from './lean-http';
import { TYPES } from './schema';
import { COMMANDS, simulate } from './simulation';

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

/** A store that is given `rewrite(response, request, store)` in place of each answer. */
const storeHearing = (rewrite) => (options) => {
  const fetch = async (request) => rewrite(await options.fetch(request), request, store);
  const store = new Collection({ ...options, fetch });
  return store;
};

/** The same, for the text of each successful answer to a GET. */
const storeReading = (rewrite) =>
  storeHearing(async (response, { method }, store) => {
    if (method !== 'GET' || !response.headers.get('content-type')?.includes('json'))
      return response;
    const text = new TextDecoder().decode(await response.arrayBuffer());
    return new Response(rewrite(text, store), response);
  });

const storeTrusting5xx = (method) =>
  storeHearing((response, request) =>
    response.status >= 500 && request.method === method
      ? new Response(null, { status: 400 })
      : response,
  );

const storeTrustingRedirects = (method) =>
  storeHearing((response, request) =>
    response.headers.get('location') === '/sign-in' && request.method === method
      ? new Response(null, { status: 204 })
      : response,
  );

// Each row names the commands that its fault needs, so that few scenarios have to be played.
describe('with few kinds of event, the simulation catches a store that', () => {
  it.each([
    [
      'sends no If-Match',
      'nothing is overwritten unseen',
      'editAndSave interfere answer',
      {
        makeStore: storeWith((_, request, next) => {
          request.headers.delete('if-match');
          return next(request);
        }),
      },
    ],
    [
      'settles a draft’s conflicts by itself',
      'nothing is overwritten unseen',
      'editDraft interfere reload saveDraft answer',
      {
        prepare: ({ users: [user] }) => {
          const { draft } = user.forms[0];
          const save = draft.save.bind(draft);
          draft.save = (options) => {
            for (const { $ } of user.records().map((record) => draft.edit(record))) {
              for (const field of Object.keys($.conflicts)) $.resolve(field, 'mine');
            }
            return save(options);
          };
        },
      },
    ],
    [
      'takes a redirected removal for done',
      'what resolves was taken',
      'remove redirect',
      { makeStore: storeTrustingRedirects('DELETE') },
    ],
    [
      'takes a redirected update for saved',
      /what resolves was taken|a save waits for those it overlaps/,
      'editAndSave redirect',
      { makeStore: storeTrustingRedirects('PATCH') },
    ],
    [
      'takes a 5xx to a create for a refusal',
      'no create is sent twice',
      'edit saveAll fail',
      { makeStore: storeTrusting5xx('POST') },
    ],
    [
      'takes a 5xx to an update for a refusal',
      'a field in doubt is sent again',
      'editAndSave fail takeBack',
      { makeStore: storeTrusting5xx('PATCH') },
    ],
    [
      'takes a failed job for done',
      'a failed job gives its edits back',
      'editAndSave accept endJob',
      { makeStore: storeReading((text) => text.replace('"failed"', '"done"')) },
    ],
    [
      'ignores what reads say of a pending record',
      'a pending value gives way to news',
      'editAndSave accept interfere fetchAll answer',
      {
        makeStore: storeReading((text, store) =>
          JSON.stringify(JSON.parse(text), (_, value) =>
            value?.attributes &&
            TYPES.includes(value.type) &&
            store.find(value.type, value.id)?.$.isPending
              ? { ...value, attributes: {} }
              : value,
          ),
        ),
      },
    ],
    [
      'sends an action at once',
      'an action waits for earlier writes',
      'editAndSave act',
      {
        prepare: ({ users: [{ store }], checks }) =>
          checks.push(() => {
            for (const { $, type, id } of TYPES.flatMap((type) => store.findAll(type))) {
              $.action = (name, { headers }) =>
                store.request(`/${type}/${id}/${name}`, { method: 'POST', headers });
            }
          }),
      },
    ],
    [
      'takes an action’s answer for the newest',
      'no action undoes a later write',
      'editAndSave act handle answer',
      {
        makeStore: storeWith(async (store, request, next) => {
          const response = await next(request);
          const isAction = request.url.includes('/inspect') && response.status === 200;
          if (isAction) store.sync(await response.arrayBuffer());
          return response;
        }),
      },
    ],
    [
      'leaves what is in flight out of saveAll',
      'a save waits for those it overlaps',
      'editAndSave saveAll',
      {
        prepare: ({ users: [user] }) => {
          const saveAll = user.store.saveAll.bind(user.store);
          const isUnsent = ({ $ }) => $.isDirty && !$.isSaving;
          user.store.saveAll = (_, options) => saveAll(user.records().filter(isUnsent), options);
        },
      },
    ],
    [
      'ends a draft’s second save at once',
      'a save waits for those it overlaps',
      'editDraft saveDraft saveDraftAgain',
      {
        prepare: ({
          users: [
            {
              forms: [{ draft }],
            },
          ],
        }) => {
          const save = draft.save.bind(draft);
          draft.save = async (options) => (draft.isSaving ? undefined : save(options));
        },
      },
    ],
  ])('%s', async (_, rule, names, fault) => {
    const commands = Object.fromEntries(names.split(' ').map((name) => [name, COMMANDS[name]]));
    const options = { ...fault, commands, shrinks: false };
    // A fault may break other rules too, in other scenarios.
    const broken = [];
    for (let seed = 1; seed < 1000 && !broken.at(-1)?.match(rule); seed++) {
      const failure = await withLeanHttp(() => simulate(seed, 1, options));
      if (failure) broken.push(failure.error.rule);
    }
    expect(broken.at(-1)).toMatch(rule);
  });
});
