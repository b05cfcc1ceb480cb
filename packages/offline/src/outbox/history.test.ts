import { createHistory } from 'jsonapi-live';
import { describe, expect, it } from 'vitest';
import { createBrowser } from '../../../../test/support/offline';

describe('undo, after queued saves of one field are sent', () => {
  it.each([
    ['title', 'title', ['A', 'B', 'C'], ['B', 'A', 'One']],
    ['author', 'authorId', ['2', '3', null], ['3', '2', '1']],
    ['tags', 'tagsId', [['1'], [], ['1']], [[], ['1'], []]],
  ])('takes back each edit of %s', async (name, shown, values, expected) => {
    const people = ['1', '2', '3'].map((id) => ({ id, firstName: 'Ada', lastName: id }));
    const data = {
      people,
      articles: [{ id: '1', title: 'One', author: '1' }],
      tags: [{ id: '1', name: 'maths' }],
    };
    const browser = createBrowser('memory', { data });
    const { store, offline, one } = await browser.openLoaded();
    await store.fetchMany('tags');
    const history = createHistory(store, { typingPause: 0 });
    browser.setOnline(false);
    for (const value of values) {
      one[name] = value;
      await one.save();
    }
    browser.setOnline(true, { silently: true });
    await offline.flush();
    await store.fetch('articles', '1', { force: true });
    expect([one[shown], one.$.isDirty]).toEqual([values.at(-1), false]);
    const seen = [];
    while (history.undo()) seen.push(one[shown]);
    expect(seen).toEqual(expected);
  });
});
