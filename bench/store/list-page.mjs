/** What one row of the list page shows, from a store whose records have their fields as properties. */
export function readRow(article) {
  const row = [article.title, article.summary, article.publishedAt, article.views];
  row.push(article.author.name);
  for (const tag of article.tags) row.push(tag.name);
  for (const comment of article.comments) row.push(comment.body);
  return row;
}

/** The same row from a resource, where `find` gives the resource for an identifier. */
export function readResourceRow({ attributes, relationships }, find) {
  const row = [attributes.title, attributes.summary, attributes.publishedAt, attributes.views];
  row.push(find(relationships.author.data).attributes.name);
  for (const tag of relationships.tags.data) row.push(find(tag).attributes.name);
  for (const comment of relationships.comments?.data ?? []) row.push(find(comment).attributes.body);
  return row;
}

/** The rows that every subject must read, straight from the document. */
export function expectedRows({ data, included }) {
  const keyOf = ({ type, id }) => `${type} ${id}`;
  const resources = new Map(included.map((resource) => [keyOf(resource), resource]));
  return data.map((article) => readResourceRow(article, (target) => resources.get(keyOf(target))));
}
