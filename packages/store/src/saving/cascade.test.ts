import { attr, hasMany, hasOne, resource } from 'jsonapi-live';
import { describe, expect, it } from 'vitest';
import { answer, blog, ids, modes, scripted } from '../../../../test/support/saving';
import { failureOf } from '../../../../test/support/scripted-api';

const NAME = { firstName: 'Mary', lastName: 'Somerville' };
const created = (id: number) => answer(201, { data: { id } });

describe.each(modes)('saving new targets, %s', (_, mode) => {
  it('creates them first, and once for all who point at them', async () => {
    const { store, server, writes } = blog(mode);
    const author = store.add('people', NAME);
    const pair = ['A', 'B'].map((title) => store.add('articles', { title, author }));
    await Promise.all(pair.map((article) => article.save()));
    expect(writes()).toEqual(['POST /people', 'POST /articles', 'POST /articles']);
    expect(ids(server.find('people', '4')?.articles)).toEqual(ids(pair));
  });

  it('stops at a target that fails, and keeps everything', async () => {
    const { store, server, load, writes } = blog(mode);
    const article = await load('articles', '1');
    article.author = store.add('people', NAME);
    server.hold('POST').then((post) => post.fail(422));
    await failureOf(article.save());
    expect([writes().length, article.$.isDirty, article.author.$.errors.length]).toEqual([
      1,
      true,
      1,
    ]);
    await article.saveRelationship('author');
    expect(server.find('articles', '1')?.author).toMatchObject({ id: '4' });
  });

  it('refuses them with cascade: false', async () => {
    const { store, writes } = blog(mode);
    const article = store.add('articles', { title: 'A', author: store.add('people', NAME) });
    await expect(article.save({ cascade: false })).rejects.toThrow('"author" points at an unsaved');
    expect(writes()).toEqual([]);
  });

  it('drops a new target that is marked for removal', async () => {
    const { store, server, load, writes } = blog(mode);
    const article = await load('articles', '1');
    const tag = store.add('tags', { name: 'logic' });
    article.$.relationship('tags').add(tag);
    article.title = 'Edited';
    tag.$.markForRemoval();
    await article.save();
    expect([writes(), tag.$.isRemoved]).toEqual([['PATCH /articles/1'], true]);
    expect(server.find('articles', '1')?.title).toBe('Edited');
  });
});

describe('the order of creates', () => {
  it.each(['parent', 'child'])('has the parent first when the %s is saved', async (start) => {
    const { store, server, writes } = blog();
    const comments = ['a', 'b'].map((body) => store.add('comments', { body }));
    const article = store.add('articles', { title: 'A', comments });
    await (start === 'parent' ? article : comments[0])?.save();
    expect(writes()).toEqual(['POST /articles', 'POST /comments', 'POST /comments']);
    expect(ids(server.find('articles', '13')?.comments)).toEqual(ids(article.comments));
    expect(article.$.isDirty).toBe(false);
  });

  it('keeps the order of a list that the server does not echo', async () => {
    const { store, server, writes } = blog(undefined, { linkage: 'included' });
    const comments = ['a', 'b'].map((body) => store.add('comments', { body }));
    const article = store.add('articles', { title: 'A', comments: [comments[1], comments[0]] });
    await comments[0]?.save();
    expect(writes()[0]).toBe('POST /articles');
    expect(ids(server.find('articles', '13')?.comments)).toEqual([
      comments[1]?.id,
      comments[0]?.id,
    ]);
    expect(article.$.isDirty).toBe(false);
  });

  it('sends a rearranged list whole, though the server did not echo it', async () => {
    const { store, server } = blog(undefined, { linkage: 'included' });
    const comments = ['a', 'b'].map((body) => store.add('comments', { body }));
    const article = store.add('articles', { title: 'A', comments });
    article.comments.reverse();
    await article.save();
    expect(ids(server.find('articles', '13')?.comments)).toEqual(ids([comments[1], comments[0]]));
  });

  it('closes a cycle with a second write', async () => {
    const { store, seen } = scripted([created(1), created(2), answer(204)]);
    const first = store.add('nodes');
    first.next = store.add('nodes', { next: first });
    await first.save();
    const next = (id: string) => ({ next: { data: { type: 'nodes', id } } });
    expect(seen.map(({ body }) => body)).toEqual([
      { data: { type: 'nodes' } },
      { data: { type: 'nodes', relationships: next('1') } },
      { data: { type: 'nodes', id: '1', relationships: next('2') } },
    ]);
    expect(first.next.next).toBe(first);
  });

  it('lets a record point at itself', async () => {
    const { store, lines } = scripted([created(1), answer(204)]);
    const node = store.add('nodes');
    node.next = node;
    await node.save();
    expect([lines(), node.$.isDirty]).toEqual([['POST /nodes', 'PATCH /nodes/1'], false]);
  });

  it.each([0, 1])('never breaks a cycle at the parent in a URL (from end %i)', async (end) => {
    const resources = [
      resource('teams', { lead: hasOne('members') }),
      resource('members', { team: hasOne('teams') }, { parent: 'team' }),
    ];
    const { store, lines } = scripted([created(1), created(2), answer(204)], { resources });
    const team = store.add('teams');
    team.lead = store.add('members', { team });
    await [team, team.lead][end].save();
    expect(lines()).toEqual(['POST /teams', 'POST /teams/1/members', 'PATCH /teams/1']);
  });

  it('follows a chain longer than the call stack', async () => {
    const { store } = scripted([answer(422)]);
    const first = store.add('nodes');
    let last = first;
    for (let count = 0; count < 12_000; count++) last = store.add('nodes', { previous: last });
    expect((await failureOf(last.save())).status).toBe(422);
    expect(first.$.errors).toHaveLength(1);
  });
});

describe('owned records', () => {
  const resources = [
    resource('orders', { lines: hasMany('lines', { owned: true, inverse: 'order' }) }),
    resource('lines', {
      order: hasOne('orders'),
      count: attr.integer(),
      note: hasOne('notes', { owned: true }),
    }),
    resource('notes', { text: attr.string() }),
  ];
  const data = {
    orders: [{ id: '1', lines: [{ count: 1, note: { text: 'a' } }, { count: 2 }, { count: 3 }] }],
  };

  it('are created, updated and removed with their owner, at any depth', async () => {
    const { store, load, writes } = blog({ resources }, { resources, data });
    const order = await load('orders', '1', 'lines.note');
    order.lines[0].note.text = 'b';
    order.lines[1].count = 20;
    order.lines[2].$.markForRemoval();
    store.add('lines', { count: 4, order });
    await order.save({ cascade: false });
    expect(writes()).toEqual([]);
    await order.save();
    expect(writes()).toEqual([
      'PATCH /lines/2',
      'POST /lines',
      'PATCH /notes/1',
      'DELETE /lines/3',
    ]);
    expect(order.linesId).toEqual(['1', '2', '4']);
  });
});
