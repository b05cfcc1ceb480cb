// A program can end up with both builds: what one makes, the other has to recognise.
const assert = require('node:assert/strict');
const { Collection } = require('jsonapi-live');

import('jsonapi-live').then(({ DocumentError, isSame }) => {
  const store = new Collection();
  const [article] = store.sync(require('./document.json'));
  assert.equal(article.authorId, '9');
  assert.ok(isSame(article, store.find('articles', 1)));
  assert.throws(
    () => store.sync({ data: { type: 'articles' } }),
    (error) => error instanceof DocumentError && error.pointer === '/data',
  );
  console.log('The CommonJS build works beside the ESM one.');
});
