import { createDraft } from 'jsonapi-live';
import { describe, expect, it } from 'vitest';
import { blog, resources } from '../../../../test/support/saving';
import { failureOf } from '../../../../test/support/scripted-api';

const rest = () => new Promise((resolve) => setTimeout(resolve, 5));
const stateOf = (promise) =>
  Promise.race([promise.then(() => 'resolved'), rest().then(() => 'waiting')]);

describe('a save that overlaps another', () => {
  it.each(['record', 'saveAll', 'draft'])(
    'waits for it, and sends what it could not (%s)',
    async (way) => {
      const { store, server, load } = blog();
      const tag = await load('tags', '1');
      const draft = createDraft(store);
      (way === 'draft' ? draft.edit(tag) : tag).name = 'New';
      const held = server.hold('PATCH');
      const first = failureOf(way === 'draft' ? draft.save() : tag.save());
      const patch = await held;
      const second = {
        record: tag.save,
        saveAll: () => store.saveAll(),
        draft: () => draft.save(),
      }[way]();
      expect(await stateOf(second)).toBe('waiting');
      patch.fail(422);
      await Promise.all([first, second]);
      expect([server.find('tags', '1').name, draft.isDirty, tag.$.isDirty]).toEqual([
        'New',
        false,
        false,
      ]);
    },
  );

  it('does not repeat the create of a double click whose answer was lost', async () => {
    const { store, server, writes } = blog();
    const draft = createDraft(store);
    draft.add('tags', { name: 'New' });
    server.hold('POST').then((post) => post.handle().drop());
    const errors = await Promise.all([failureOf(draft.save()), failureOf(draft.save())]);
    expect([errors.map(({ code }) => code), writes()]).toEqual([
      ['network', 'unconfirmed'],
      ['POST /tags'],
    ]);
  });
});

describe('an action', () => {
  function withActions(answer) {
    const seen = [];
    const middleware = [
      async (request, next) => {
        const [, id] = /(\w+)\/publish$/.exec(request.url) ?? [];
        if (!id) return next(request);
        seen.push(context.server.find('articles', id).title);
        return Response.json((await answer?.()) ?? { meta: {} });
      },
    ];
    const context = blog({ resources, middleware });
    return { ...context, seen };
  }

  it("waits for its record's earlier writes, and for the id of a new one", async () => {
    const { store, seen } = withActions();
    const author = store.add('people', { firstName: 'Mary', lastName: 'Somerville' });
    const article = store.add('articles', { title: 'New', author });
    await Promise.all([article.save(), article.$.action('publish')]);
    article.title = 'Newer';
    await Promise.all([article.save(), article.$.action('publish')]);
    expect(seen).toEqual(['New', 'Newer']);
  });

  it('undoes no save with its late answer, of its own record or another', async () => {
    let release;
    const old = (id) => ({ type: 'articles', id, attributes: { title: 'Old' } });
    const late = new Promise((resolve) => {
      release = () => resolve({ data: old('1'), included: [old('2')] });
    });
    const { load } = withActions(() => late);
    const [own, other] = [await load('articles', '1'), await load('articles', '2')];
    const action = own.$.action('publish');
    own.title = other.title = 'New';
    const saving = own.save();
    await other.save();
    release();
    await Promise.all([action, saving]);
    expect([own.title, other.title]).toEqual(['New', 'New']);
  });
});

it('a write that waits for its turn heeds its signal, and keeps its edits', async () => {
  const { server, load } = blog();
  const tag = await load('tags', '1');
  const held = server.hold('PATCH');
  tag.name = 'first';
  const first = tag.save();
  const controller = new AbortController();
  tag.name = 'second';
  const second = tag.save({ signal: controller.signal });
  controller.abort();
  await expect(second).rejects.toMatchObject({ code: 'aborted' });
  (await held).release();
  await first;
  expect([tag.name, tag.$.isDirty]).toEqual(['second', true]);
});
