import { attr, Collection, codec, hasOne, resource } from 'jsonapi-live';
import { createField, fromData, toData } from 'jsonapi-live/mapping';
import {
  createApi,
  parseRequest,
  serialize,
  toOpenApi,
  toResponse,
  validate,
} from 'jsonapi-live/server';
import { compare, createMemoryServer } from 'jsonapi-live/testing';
import { describe, expect, it } from 'vitest';

const cycle = () => {
  const value = {};
  return Object.assign(value, { value });
};

describe('a wrong argument', () => {
  const resources = [resource('tags', {})];
  const api = createApi({ resources });
  const declare = (...args) => new Collection({ resources: [resource('a', ...args)] });

  it.each([
    () => codec.lookup(null),
    () => codec.lookup([1]),
    () => codec.enum('a'),
    () => codec.string().pipe((text) => text),
    () => createField(attr.json().default(cycle())),
    () => declare({ b: hasOne('a', null) }),
    () => declare({}, { include: [1] }),
    () => parseRequest({ resources }, new Request('https://api.example.com/tags')),
    () => parseRequest(api, { method: 'GET', url: '/tags', headers: {} }),
    () => serialize(api, 'tags', { id: Object.create(null) }),
    () => serialize(api, 'tags', [], { url: '//' }),
    () => serialize(api, 'tags', [], { total: 1n }),
    () => serialize(api, 'tags', [], { resourceMeta: {} }),
    () => toResponse({ meta: cycle() }),
    () => toResponse({ meta: {} }, { status: 204 }),
    () => toOpenApi(resources, null),
    () => validate({}, { rules: [null] }),
    () => toData(undefined),
    () => fromData({}, {}, null),
    () => compare({ meta: cycle() }, { meta: cycle() }),
    () => createMemoryServer(),
    () => createMemoryServer({ resources, data: { tags: [null] } }),
    () => createMemoryServer({ resources }).hold(/tags/),
  ])('is a typed error: %s', async (call) => {
    await expect(async () => call()).rejects.toMatchObject({ name: 'JsonApiError' });
  });
});
