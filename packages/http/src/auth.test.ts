import { inspect } from 'node:util';
import { basic, bearer, clientCredentials } from 'jsonapi-live';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { failureOf, json, scriptedApi } from '../../../test/support/scripted-api';
import { verdictOf } from '.';

afterEach(() => vi.useRealTimers());

const accepting =
  (token) =>
  (response, { headers }) =>
    json(headers.authorization === `Bearer ${token}` ? 200 : 401)(response);
const signatures = (api) => api.seen.map(({ headers }) => headers.authorization);

describe('bearer', () => {
  it('refreshes once for requests that fail together, however late a 401 comes', async () => {
    let held;
    const api = await scriptedApi((response) => {
      held = response;
    }, accepting('new'));
    const refresh = vi.fn(async () => 'new');
    const { get, post } = api.client({ auth: bearer({ token: 'old', refresh }) });
    const slow = post();
    await vi.waitFor(() => expect(held).toBeDefined());
    await Promise.all([get(), get(), get()]);
    json(401)(held);
    await slow;
    expect(refresh).toHaveBeenCalledOnce();
    expect(api.seen.at(-1)).toMatchObject({ method: 'POST', body: '{"data":null}' });
  });

  it('retries once, and refreshes anew for a later request', async () => {
    const api = await scriptedApi(json(401));
    let count = 0;
    const { get } = api.client({
      auth: bearer({ token: () => `t${count}`, refresh: () => count++ }),
    });
    expect((await failureOf(get())).status).toBe(401);
    await failureOf(get());
    expect(signatures(api)).toEqual(['Bearer t0', 'Bearer t1', 'Bearer t1', 'Bearer t2']);
  });

  it('lets the 401 stand when the refresh fails', async () => {
    const api = await scriptedApi(accepting('new'));
    const refresh = vi.fn().mockRejectedValueOnce(new Error('Down')).mockResolvedValue('new');
    const { get } = api.client({ auth: bearer({ token: 'old', refresh }) });
    expect((await failureOf(get())).status).toBe(401);
    expect((await get()).status).toBe(200);
  });

  it('forgets a refreshed token at logout', async () => {
    const api = await scriptedApi(json(401), json(200));
    let token = 'old';
    const { get } = api.client({ auth: bearer({ token: () => token, refresh: () => 'new' }) });
    await get();
    token = undefined;
    await get();
    expect(signatures(api)).toEqual(['Bearer old', 'Bearer new', undefined]);
  });

  it("leaves a call's own Authorization alone", async () => {
    const api = await scriptedApi(json(200));
    await api.client({ auth: bearer({ token: 't' }) }).get({ headers: { Authorization: 'Own' } });
    expect(signatures(api)).toEqual(['Own']);
  });
});

it('sends basic credentials as UTF-8', async () => {
  const api = await scriptedApi(json(200));
  await api.client({ auth: basic({ username: 'test', password: '123£' }) }).get();
  expect(signatures(api)).toEqual(['Basic dGVzdDoxMjPCow==']);
  expect(() => basic({ username: 'a:b', password: '' })).toThrow(/colon/);
});

describe('clientCredentials', () => {
  const grant = (token) => json(200, { access_token: token, expires_in: 3600 });
  const authOf = (issuer, options) =>
    clientCredentials({
      tokenUrl: issuer.baseUrl,
      clientId: 'a:b',
      clientSecret: 'hush',
      ...options,
    });

  it('shares one token, and renews it ahead of expiry', async () => {
    const issuer = await scriptedApi(grant('one'), grant('two'));
    const api = await scriptedApi(json(200));
    const { get } = api.client({ auth: authOf(issuer, { scope: 'read write' }) });
    for (const seconds of [0, 3500, 3580]) {
      vi.setSystemTime(seconds * 1000);
      await Promise.all([get(), get()]);
    }
    expect(signatures(api)).toEqual([...Array(4).fill('Bearer one'), 'Bearer two', 'Bearer two']);
    expect(signatures(issuer)).toEqual(Array(2).fill(`Basic ${btoa('a%3Ab:hush')}`));
    expect(issuer.seen[0].body).toBe('grant_type=client_credentials&scope=read+write');
  });

  it('replaces a revoked token, and can send its secret in the body', async () => {
    const issuer = await scriptedApi(grant('one'), grant('two'));
    const api = await scriptedApi(accepting('two'));
    const { get } = api.client({ auth: authOf(issuer, { sendIn: 'body' }) });
    await Promise.all([get(), get()]);
    expect(signatures(issuer)).toEqual([undefined, undefined]);
    expect(issuer.seen[0].body).toContain('client_id=a%3Ab&client_secret=hush');
  });

  it.each([
    [json(401, { error: 'invalid_client' }), /401: invalid_client/],
    [json(200, {}), /access_token/],
    [json(307, {}, { location: '/moved' }), /307/],
  ])('reports a failed grant as an unsent request, then recovers', async (answer, words) => {
    const issuer = await scriptedApi(answer, grant('one'));
    const api = await scriptedApi(accepting('one'));
    const { post } = api.client({ auth: authOf(issuer) });
    const error = await failureOf(post());
    expect(error.message).toMatch(words);
    expect(inspect(error)).not.toContain('hush');
    expect(verdictOf(error).applied).toBe('no');
    expect((await post()).status).toBe(200);
  });
});
