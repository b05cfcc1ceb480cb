import { Collection } from 'jsonapi-live';
import { FIELDS, type Field, type Kind, modelOf } from './model';
import type { Target } from './target';

/**
 * Another user of the server, who sets the scene and reads back what the store did. It writes and
 * reads documents itself, with plain `fetch`, and asks a store for nothing but a type's URL.
 */
export function createWitness(target: Target) {
  const { types, keyOf } = modelOf(target);
  const { dialect, headers, fetch: send = fetch } = target.options;
  const router = new Collection(target.options as object);
  const made: [Kind, string][] = [];

  async function ask(method: string, kind: Kind, id?: string, { data, include } = {}) {
    const query = router.query(types[kind]);
    const url = new URL((id === undefined ? query : query.byId(id)).url);
    if (include) url.searchParams.set('include', include);
    const mediaType = dialect?.mediaType ?? 'application/vnd.api+json';
    const body = data && JSON.stringify({ data });
    const response = await send(url.href, {
      method,
      headers: { accept: mediaType, ...(body && { 'content-type': mediaType }), ...headers },
      body,
    });
    const text = await response.text();
    if (response.status === 404 && !data) return undefined;
    if (!response.ok) {
      throw new Error(
        `The suite's own ${method} ${url} ${body ?? ''} got ${response.status}: ${text}`,
      );
    }
    return JSON.parse(text || '{}');
  }

  function toResource(kind: Kind, values: object) {
    const data = { type: types[kind] };
    for (const [field, value] of Object.entries(values)) {
      const { to, isMany } = FIELDS[field];
      const identify = (id) => (typeof id === 'string' ? { type: types[to], id } : id);
      const [member, written] = to
        ? ['relationships', { data: isMany ? value.map(identify) : identify(value) }]
        : ['attributes', value instanceof Date ? inWholeSeconds(value) : value];
      data[member] = { ...data[member], [keyOf(field)]: written };
    }
    return data;
  }

  /** An attribute, a to-one's id or a to-many's ids, as the server has it now. */
  async function read(id: string, field: Field) {
    const { of, to, isMany } = FIELDS[field];
    const key = keyOf(field);
    const document = await ask('GET', of, id, { include: to && key });
    if (!document) throw new Error(`The server has no ${of} ${id} to read "${field}" of.`);
    const { data, included = [] } = document;
    if (!to) return data.attributes?.[key] ?? null;
    // A server may include the members and still give no linkage.
    const { data: linkage = included.filter(({ type }) => type === types[to]) } =
      data.relationships?.[key] ?? {};
    const ids = [linkage ?? []].flat().map((each) => String(each.id));
    return isMany ? ids : (ids[0] ?? null);
  }

  const update = (kind: Kind, id: string, values: object) =>
    ask('PATCH', kind, id, { data: { ...toResource(kind, values), id } });

  async function create(kind: Kind, values: object): Promise<string> {
    const id = String(
      (await ask('POST', kind, undefined, { data: toResource(kind, values) })).data.id,
    );
    made.push([kind, id]);
    return id;
  }

  return {
    read,
    update,
    create,
    /** A relationship's object, as the server sends it when nothing is included. */
    async peek(id: string, field: Field) {
      const { data } = await ask('GET', FIELDS[field].of, id);
      return data.relationships?.[keyOf(field)] ?? {};
    },
    exists: async (kind: Kind, id: string) => (await ask('GET', kind, id)) !== undefined,
    remove: (kind: Kind, id: string) => ask('DELETE', kind, id),

    /** Creates records one after another, and resolves to their ids. */
    async createMany(kind: Kind, count: number, valuesOf: (index: number) => object) {
      const ids: string[] = [];
      while (ids.length < count) ids.push(await create(kind, valuesOf(ids.length)));
      return ids;
    },

    /** Gives an article exactly these tags, also on a server that only adds what a PATCH lists. */
    async setTags(id: string, tags: string[]) {
      const dropped = dialect?.unlinked
        ? (await read(id, 'tags')).filter((tag) => !tags.includes(tag))
        : [];
      const unlinked = dropped.map((tag) => dialect.unlinked({ type: types.tags, id: tag }));
      await update('articles', id, { tags: [...tags, ...unlinked] });
    },

    /** Has `cleanUp` delete a record that a store made. */
    adopt(type: string, id: string) {
      made.push([Object.keys(types).find((kind) => types[kind] === type) as Kind, id]);
    },

    /** Deletes what was made, the last first, and resolves to the number that it could not. */
    async cleanUp() {
      let left = 0;
      for (const [kind, id] of made.splice(0).reverse()) {
        await ask('DELETE', kind, id).catch(() => left++);
      }
      return left;
    },
  };
}

/** This is the one form of a date that every server takes. */
function inWholeSeconds(date: Date) {
  return `${date.toISOString().slice(0, 19)}+00:00`;
}
