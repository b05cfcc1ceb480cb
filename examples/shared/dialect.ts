import { JsonApiError } from 'jsonapi-live';
import { conditionsOf, type Dialect, generic } from 'jsonapi-live/dialects';

/** How Fortune spells keys, pages, lists of ids, and the one filter that the apps use. */
export const dialect: Dialect = {
  ...generic({ paging: 'offset' }),
  keyCase: 'kebab',
  several: 'path',
  filter: (filter) =>
    conditionsOf(filter).map(({ op, path, values }) => {
      if (op !== 'contains') throw new JsonApiError('query', `This dialect has no "${op}" filter.`);
      return { [`filter[${path.join(':')}][fuzzy-match]`]: values[0] };
    }),
};
