import { bearer, Collection } from 'jsonapi-live';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { failureOf, json, scriptedApi, stall } from '../../../test/support/scripted-api';
import { verdictOf } from '.';

const redirect = (status, location) => json(status, {}, { location });

function pretend(name, value) {
  vi.stubGlobal(name, value);
  onTestFinished(vi.unstubAllGlobals);
}

describe('a redirected write', () => {
  it.each([301, 302, 303, 307, 308])(
    'goes on after a %i as fetch would have it',
    async (status) => {
      const other = await scriptedApi(json(200));
      for (const method of ['POST', 'PATCH', 'DELETE']) {
        for (const location of ['/moved', `${other.baseUrl}/moved`]) {
          const api = await scriptedApi(redirect(status, location), json(200));
          const platform = (request) => fetch(request, { redirect: 'follow' });
          const arrivals = [];
          for (const send of [undefined, platform]) {
            api.seen.length = other.seen.length = 0;
            const client = api.client({ auth: bearer({ token: 't' }), fetch: send });
            const { url, verdict } = await client.post({ method, headers: { cookie: 'a=1' } });
            arrivals.push({ url, verdict, ...[...api.seen, ...other.seen][1] });
          }
          expect(arrivals[0]).toEqual(arrivals[1]);
        }
      }
    },
  );

  it('may have been applied, though the next host is down', async () => {
    const gone = await scriptedApi();
    const api = await scriptedApi(redirect(303, gone.baseUrl));
    await gone.close();
    const error = await failureOf(api.client().post());
    expect([error.code, verdictOf(error).applied, api.seen.length]).toEqual([
      'network',
      'unknown',
      1,
    ]);
  });

  it('is not followed out of HTTP', async () => {
    const api = await scriptedApi(redirect(303, 'data:application/json,{}'));
    const error = await failureOf(api.client().post());
    expect([error.status, verdictOf(error).applied]).toEqual([303, 'unknown']);
  });

  it.each(['Node', 'a browser'])('never takes its id from a list, in %s', async (platform) => {
    const list = json(200, { data: [{ type: 'articles', id: '1' }] });
    const api = await scriptedApi(redirect(301, '/articles/'), list);
    if (platform !== 'Node') pretend('location', new URL(api.baseUrl));
    const article = new Collection({ baseUrl: api.baseUrl }).add('articles', { title: 'New' });
    await expect(article.save()).rejects.toMatchObject({ code: 'unconfirmed' });
    expect([article.id, article.$.isDirty]).toEqual([undefined, true]);
  });

  it('takes its id from the resource that a 303 leads to', async () => {
    const created = json(200, { data: { type: 'articles', id: '7' } });
    const api = await scriptedApi(redirect(303, '/articles/7'), created);
    const article = await new Collection({ baseUrl: api.baseUrl }).add('articles').save();
    expect(article.id).toBe('7');
  });
});

describe('in a browser that says it is offline', () => {
  it('a write that fails at once never left, and one that times out may have', async () => {
    pretend('navigator', { onLine: false });
    const api = await scriptedApi(stall);
    const failed = api.client({ fetch: () => Promise.reject(new TypeError()) }).post();
    expect(verdictOf(await failureOf(failed)).applied).toBe('no');
    expect(verdictOf(await failureOf(api.client({ timeout: 20 }).post())).applied).toBe('unknown');
  });
});
