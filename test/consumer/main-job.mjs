// Runs in an empty project that has installed the tarball, with none of the optional peers.
import assert from 'node:assert/strict';
import { attr, Collection, hasMany, hasOne, resource } from 'jsonapi-live';
import { createMemoryServer } from 'jsonapi-live/testing';
import { autorun } from 'mobx';

for (const entry of ['schema', 'dialects', 'server', 'mapping', 'offline']) {
  assert.ok(Object.keys(await import(`jsonapi-live/${entry}`)).length, entry);
}

const resources = [
  resource('people', { name: attr.string(), articles: hasMany('articles', { inverse: 'author' }) }),
  resource('articles', { title: attr.string(), author: hasOne('people') }),
];
const { baseUrl, fetch, find } = createMemoryServer({
  resources,
  data: {
    people: [{ id: '9', name: 'Ada' }],
    articles: [{ id: '1', title: 'First', author: '9' }],
  },
});
const store = new Collection({ baseUrl, fetch, resources });

const [article] = (await store.fetchMany('articles')).data;
const seen = [];
autorun(() => seen.push(`${article.title} by ${article.author?.name}`));
await article.$.relationship('author').load();
article.title = 'Edited';
await article.save();
assert.deepEqual(seen, ['First by undefined', 'First by Ada', 'Edited by Ada']);
assert.equal(find('articles', '1').title, 'Edited');

const { author } = article;
await article.remove();
assert.equal(author.articles.length, 0);
assert.equal(find('articles', '1'), undefined);
console.log('The installed package does the main job.');
