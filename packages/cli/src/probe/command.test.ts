import { afterEach, describe, expect, it, vi } from 'vitest';
import { ref, row } from '../../../../test/support/blog-store';
import { cli } from '../../../../test/support/cli';
import { compile } from '../../../../test/support/generated';
import { probe, serveAnswers } from '../../../../test/support/probe';

const serveAt = (answers) => serveAnswers((url) => answers[url.pathname]);
const redirect = (location) => new Response(null, { status: 302, headers: { location } });
const linked = (type, id, links) => ({
  ...ref(type, id),
  relationships: Object.fromEntries(
    Object.entries(links).map(([key, related]) => [key, { links: { related } }]),
  ),
});
const at = (self, resource) => ({ ...resource, links: { self } });
const failure = (message, exitCode = 3) => ({
  exitCode,
  stdout: '',
  stderr: expect.stringContaining(message),
});

describe('types and paths', () => {
  it('are found through links, wherever they live', async () => {
    const person = at('/v2/staff/7', row('Person', 7, { first_name: 'Ada' }));
    const { origin } = await serveAt({
      '/v2/blog/posts': {
        data: [linked('Post', 1, { writer: '/v2/blog/posts/1/writer', notes: 'posts/1/notes' })],
      },
      '/v2/blog/posts/1/writer': { data: person },
      '/v2/blog/posts/1/notes': {
        data: [at('/v2/blog/posts/1/notes/2', row('Note', 2, { text: 'a' }))],
      },
      '/v2/staff/7': { data: person },
    });
    const { source, notes, baseUrl, open } = await probe(`${origin}/v2/blog/posts`);
    expect(baseUrl).toBe(`${origin}/v2`);
    expect(source).toContain(
      "writer: hasOne('Person'),\n  notes: hasMany('Note'),\n}, { path: 'blog/posts' }",
    );
    expect((await open().fetch('Person', '7')).data.firstName).toBe('Ada');
    expect(notes).toContain('The path of "Note" was not found');
  });

  it('are guessed where there is no link, and count only if they answer with the type', async () => {
    const { origin } = await serveAnswers(({ pathname }) =>
      pathname.endsWith('/')
        ? {
            '/posts/': { data: [row('Post', 1, {}, { topic: ref('BlogTopic', 1) })] },
            '/blog-topics/': { data: [row('Other', 1)] },
            '/blog_topics/': { data: [row('BlogTopic', 1, { name: 'A' })] },
          }[pathname]
        : redirect(`${pathname}/`),
    );
    const { source, open } = await probe(`${origin}/posts`);
    expect(source).toContain('trailingSlash: true');
    expect((await open().fetchMany('BlogTopic')).data[0].name).toBe('A');
  });

  it('may be listed under a parent, with the items at the root', async () => {
    const space = at('/api/spaces/1', row('spaces', 1, { name: 'A' }));
    const { origin } = await serveAt({
      '/api/teams/x/spaces': { data: [space] },
      '/api/spaces/1': { data: space },
    });
    const { open } = await probe(`${origin}/api/teams/x/spaces`);
    expect((await open().fetchMany('spaces')).data).toHaveLength(1);
    expect((await open().fetch('spaces', '1')).data.name).toBe('A');
  });

  it('may have ids that are paths, and be served only as plain JSON', async () => {
    const book = row('Book', '/books/1', { name: 'A' });
    const { origin } = await serveAnswers(({ pathname }, { headers }) =>
      headers.get('accept') === 'application/json'
        ? { '/books': { data: [book] }, '/books/1': { data: book } }[pathname]
        : new Response(null, { status: 406 }),
    );
    const { open } = await probe(`${origin}/books`);
    expect((await open().fetch('Book', '/books/1')).data.name).toBe('A');
  });

  it('spell relationships as the links do', async () => {
    const links = { self: '/posts/1/relationships/main-author' };
    const post = { ...ref('posts', 1), relationships: { mainAuthor: { data: null, links } } };
    const { origin } = await serveAt({ '/posts': { data: [post] } });
    const { source, notes } = await probe(`${origin}/posts`);
    expect(source).toContain("routeCase: 'kebab'");
    expect(notes).toContain('Check "mainAuthor" of "posts"');
  });

  it('stay text, whatever they hold', async () => {
    const names = [
      "'); throw 1; ('",
      '`$' + '{a}`',
      '*/',
      '\n\u2028\u001b[2J',
      '__proto__',
      'dialect',
      'baseUrl',
      'generic',
    ];
    const fields = Object.fromEntries(names.map((name) => [name, 'a']));
    const { origin } = await serveAnswers(({ pathname }) => {
      const type = decodeURIComponent(pathname).replace('/api/x', '');
      const data = names.map((name) =>
        at(`/api/x${encodeURIComponent(name)}/1`, row(name, 1, fields)),
      );
      return { data: data.filter((each) => !type || each.type === type) };
    });
    const { source, notes, resources, open } = await probe(`${origin}/api/x`);
    expect(resources.map(({ type }) => type).sort()).toEqual([...names].sort());
    expect(source + notes).toMatch(/^[ -~\n]+$/);
    expect((await open().fetchMany(names[0])).data).toHaveLength(1);
    expect(compile(source)).toEqual([]);
  });
});

describe('requests', () => {
  afterEach(() => vi.useRealTimers());

  it('are all reads, carry the headers, and stay on the origin', async () => {
    const other = await serveAnswers(() => ({ data: [] }));
    const host = other.origin.replace('http:', '');
    const links = {
      a: `${other.origin}/a`,
      b: `${host}/b`,
      c: '/away',
      d: 'file:///d',
      e: `/.${host}/e`,
    };
    const { origin, requests } = await serveAnswers(({ pathname }) =>
      pathname === '/posts'
        ? {
            data: [1, 2].map((id) => at(`/.${host}/posts/${id}`, linked('posts', id, links))),
            links: { next: `${other.origin}/posts?page[number]=2` },
          }
        : redirect(`${other.origin}/moved`),
    );
    const { source, notes } = await probe(`${origin}/posts`, '-H', 'Authorization: Bearer a');
    expect(await cli(['probe', `${origin}/away`])).toEqual(failure('redirected to another origin'));
    expect(other.requests).toEqual([]);
    expect(new Set(requests.map(({ method }) => method))).toEqual(new Set(['GET']));
    expect(requests.slice(0, -1).every(({ headers }) => headers.authorization)).toBe(true);
    expect(notes).toContain('Some links lead to another origin');
    expect(source).not.toContain(host);
  });

  it('are bounded, though the API has no end', async () => {
    let types = 0;
    const { origin, requests } = await serveAnswers(({ pathname }) => ({
      data: [1, 2, 3].map((id) =>
        row(pathname.slice(1), id, { name: `n${id}` }, { next: ref(`t${++types}`, 1) }),
      ),
    }));
    const { notes } = await probe(`${origin}/t0`);
    expect(requests.length).toBeLessThanOrEqual(91);
    expect(notes).toContain(`in ${requests.length} requests`);
    expect(notes).toContain('the limit on requests was reached');
  });

  it('end at a loop of redirects', async () => {
    const { origin, requests } = await serveAnswers(() => redirect('/again'));
    expect(await cli(['probe', origin])).toEqual(failure('redirected too often'));
    expect(requests).toHaveLength(4);
  });

  const posts = { data: [row('posts', 1, { name: 'a' }), row('posts', 2, { name: 'b' })] };

  it('stop when the server asks for fewer', async () => {
    const { origin, requests } = await serveAnswers(({ search }) =>
      search ? new Response(null, { status: 429 }) : posts,
    );
    expect((await probe(`${origin}/posts`)).notes).toContain('asked for fewer requests');
    expect(requests).toHaveLength(2);
  });

  it('time out', async () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const { origin } = await serveAnswers(({ search }) => {
      if (!search) return posts;
      vi.advanceTimersByTime(30_000);
      return new Promise(() => {});
    });
    expect((await probe(`${origin}/posts`)).notes).toContain('several requests got no answer');
    expect(await cli(['probe', `${origin}/posts?a`])).toEqual(failure('no answer in 30 seconds'));
  });
});

describe('secrets', () => {
  const args = ['-H', 'Authorization: Bearer hidden-1', '-H', 'Cookie: a=b; sid=hidden-2'];

  it('are sent, and not printed even where the server repeats them', async () => {
    const { origin, requests } = await serveAnswers(({ pathname, search }) => ({
      data: [
        at(`/hidden-3/posts/1${search}`, {
          ...row(
            'posts',
            1,
            { 'hidden-1': 1, map: { 'hidden-2': 1 }, token: 'hidden-1' },
            { owner: ref('hidden-2', 1) },
          ),
          meta: { pathname },
        }),
      ],
      links: { next: `/posts${search}&page[hidden-1]=2` },
    }));
    const outcome = await cli([
      'probe',
      '--json',
      `${origin}/posts?k=hidden-3&version=2#hidden`,
      ...args,
    ]);
    expect(outcome.stdout + outcome.stderr).not.toContain('hidden');
    expect(JSON.parse(outcome.stdout).baseUrl).toBe(`${origin}?version=2`);
    expect(outcome.stderr).toMatch(/parameters are left out.*headers are left out/s);
    expect(requests.every(({ url }) => url.searchParams.get('k') === 'hidden-3')).toBe(true);
  });

  it.each([
    [
      'failed with 401. Check',
      () => Response.json({ errors: [{ detail: 'hidden-1' }] }, { status: 401 }),
    ],
    ['another origin', () => redirect('https://hidden.invalid/?hidden')],
    ['did not answer with a JSON:API document', () => new Response('hidden-1')],
    [
      'did not answer with a JSON:API document',
      () => ({ data: { type: 'a', id: '1', relationships: { hidden: 1 } } }),
    ],
  ])('are in no error: %s (%#)', async (message, answer) => {
    const { origin } = await serveAnswers(answer);
    const outcome = await cli(['probe', `${origin}/posts?k=hidden-3`, ...args]);
    expect(outcome).toEqual(failure(message));
    expect(outcome.stderr).not.toContain('hidden');
  });
});

describe('the command line', () => {
  it.each([
    [[], 'There is no URL'],
    [['hidden.json'], 'Argument 1 is not an http(s) URL'],
    [['http://[hidden'], 'Argument 1 is not an http(s) URL'],
    [['http://me:hidden@a.invalid/'], '--header'],
    [['http://a.invalid/a', 'http://b.invalid/b?hidden'], 'Argument 2 is on another origin'],
    [['http://a.invalid/a', '-H', 'hidden'], '"Name: value"'],
  ])('refuses %j', async (args, message) => {
    const outcome = await cli(['probe', ...args]);
    expect(outcome).toEqual(failure(message, 2));
    expect(outcome.stderr).not.toContain('hidden');
  });

  it("gives the server's words where there is no secret, and fails where there is no resource", async () => {
    const { origin } = await serveAt({
      '/a': { errors: [{ title: 'Closed' }] },
      '/b': { meta: {} },
    });
    expect(await cli(['probe', `${origin}/a`])).toEqual(failure('Closed'));
    expect(await cli(['probe', `${origin}/b`])).toEqual(failure('No resources were found'));
  });
});
