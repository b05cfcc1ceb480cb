import { DEFAULT_LIMITS } from '@jsonapi-live/document';
import { bearer } from 'jsonapi-live';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { failureOf, json, scriptedApi } from '../../../test/support/scripted-api';
import { createClient, describeRequest, verdictOf } from '.';

afterEach(() => vi.unstubAllGlobals());

describe('a link', () => {
  const API = 'https://api.example.com';
  const resolver = (options) =>
    createClient({ origins: [`${API}/v1`], limits: DEFAULT_LIMITS, ...options }).resolve;

  it.each([
    ['?page=2', `${API}/v1/articles?page=1`, `${API}/v1/articles?page=2`],
    ['/people/a%2Fb', `${API}/v1/articles`, `${API}/people/a%2Fb`],
    ['articles', undefined, `${API}/v1/articles`],
    ['http://api.example.com/a', undefined, `${API}/a`],
  ])('%s resolves', (href, base, url) => expect(resolver()(href, base)).toBe(url));

  it.each([
    'https://other.example.com/',
    '//other.example.com/',
    '/\\other.example.com/',
    'https://api.example.com:8443/',
    'https://api.example.com@other.example.com/',
    'blob:https://api.example.com/1',
    'data:,{}',
  ])('%s is refused', (href) => {
    expect(() => resolver()(href)).toThrow(/trustedOrigins.*rewriteLink/);
  });

  it('may be trusted or rewritten', () => {
    const href = 'https://other.example.com/a';
    expect(resolver({ trustedOrigins: ['https://other.example.com/'] })(href)).toBe(href);
    expect(resolver({ rewriteLink: (link) => link.replace('other', 'api') })(href)).toBe(
      `${API}/a`,
    );
  });

  it.each(['', '/api'])('resolves against the page when the base URL is "%s"', (root) => {
    vi.stubGlobal('location', { href: `${API}/app/page` });
    expect(resolver({ origins: [root] })('articles')).toBe(`${API}${root}/articles`);
  });
});

describe('credentials', () => {
  const options = { auth: bearer({ token: 't' }), headers: { 'x-tenant': 'a' } };
  const redirect = (location) => json(307, {}, { location });

  it('go to a second origin only when it is trusted', async () => {
    const [api, other] = [await scriptedApi(), await scriptedApi(json(200))];
    const send = vi.fn(fetch);
    for (const trustedOrigins of [[], [other.baseUrl]]) {
      await api
        .client({ ...options, trustedOrigins, credentials: 'include', fetch: send })
        .get({ url: other.baseUrl });
    }
    expect(other.seen.map(({ headers }) => [headers.authorization, headers['x-tenant']])).toEqual([
      [undefined, undefined],
      ['Bearer t', 'a'],
    ]);
    expect(send.mock.calls.map(([request]) => request.credentials)).toEqual(['omit', 'include']);
  });

  it('are dropped by a redirect to a second origin', async () => {
    const other = await scriptedApi(json(200));
    const api = await scriptedApi(redirect(`${other.baseUrl}/moved`));
    expect((await api.client({ auth: options.auth }).post()).url).toBe(`${other.baseUrl}/moved`);
    expect(other.seen[0].body).toBe('{"data":null}');
    expect(other.seen[0].headers).not.toHaveProperty('authorization');
  });

  it('in a custom header make a request refuse redirects', async () => {
    const other = await scriptedApi(json(200));
    const api = await scriptedApi(redirect(other.baseUrl));
    const error = await failureOf(api.client(options).get());
    expect(error).toMatchObject({ status: 307, message: expect.stringContaining('x-tenant') });
    expect(verdictOf(error).applied).toBe('unknown');
    expect([api.seen.length, other.seen.length]).toEqual([1, 0]);
  });
});

it.each([
  ['https://user:p@ss@example.com/a#token', 'https://***@example.com/a'],
  ['/a?access_token=x&apiKey=x&sig=x&code=x', '/a?access_token=***&apiKey=***&sig=***&code=***'],
  ['/a?filter%5Bpassword%5D=x&auth=x', '/a?filter%5Bpassword%5D=***&auth=***'],
  ['/a?filter[author]=a@b&keywords=c', '/a?filter[author]=a@b&keywords=c'],
])('prints %s without its secrets', (url, printed) => {
  expect(describeRequest('GET', url)).toBe(`GET ${printed}`);
});
