import { attr, Collection, codec, createDraft, hasOne, resource } from 'jsonapi-live';
import { createMemoryStorage, persist } from 'jsonapi-live/offline';
import { createApi, serialize, toJsonSchema, toOpenApi } from 'jsonapi-live/server';
import { createMemoryServer } from 'jsonapi-live/testing';
import { describe, expect, it, onTestFinished } from 'vitest';
import { open } from './support/documents';

const resources = [
  resource('users', {
    name: attr.string(),
    doorCode: attr
      .string()
      .require((code) => code.length >= 4, 'is too short')
      .writeOnly(),
    mentor: hasOne('users'),
  }),
];

function setUp() {
  const data = { users: [{ id: '1', name: 'Ada', doorCode: 'sesame' }] };
  const server = createMemoryServer({ resources, data, keyCase: 'snake' });
  const { baseUrl, fetch } = server;
  const store = new Collection({ baseUrl, fetch, resources, keyCase: 'snake', retry: false });
  const get = (path: string) => fetch(new Request(`${baseUrl}${path}`));
  return { server, store, get };
}

describe('a write-only attribute in a schema', () => {
  const secret = attr.string().writeOnly();

  it.each([
    ['read-only', { code: secret.readOnly() }, {}, 'users.code: it is never sent'],
    ['local', { code: attr.string().local().writeOnly() }, {}, 'users.code: it is never sent'],
    ['one-way', { code: attr(codec({ decode: String })).writeOnly() }, {}, 'one-way codec'],
    ['a member', { login: attr.object({ secret }) }, {}, 'users.login.secret: put writeOnly()'],
    ['an item', { codes: attr.array(secret) }, {}, 'users.codes[]: put writeOnly()'],
    ['the version', { secret }, { version: 'secret' }, '"secret" cannot be writeOnly()'],
  ])('cannot also be %s', (_, fields, options, message) => {
    expect(() => open({ resources: [resource('users', fields, options)] })).toThrow(message);
  });

  it('is judged by the rules over a record while it has no value', () => {
    const users = resource('users', { email: attr.string(), secret }).require(
      (user) => user.secret !== undefined,
      'needs the secret',
    );
    const user = open({ resources: [users] }).put('users:1', { email: 'a@example.com' });
    expect(user.$.validate()).toBe(false);
    user.secret = 'sesame';
    expect(user.$.validate()).toBe(true);
  });
});

describe('a write-only attribute in a store', () => {
  it('is needed by a new record, checked when set, and not missed on a saved one', async () => {
    const { store } = setUp();
    await expect(store.add('users', { name: 'Alan' }).save()).rejects.toThrow('is required');
    const { data: ada } = await store.fetch('users', '1');
    expect(ada.$.validate()).toBe(true);
    ada.doorCode = 'x';
    await expect(ada.save()).rejects.toThrow('is too short');
  });

  it('is gone once saved, and sent again when it is assigned again', async () => {
    const { store, server } = setUp();
    const alan = await store.add('users', { name: 'Alan', doorCode: 'enigma' }).save();
    expect([alan.doorCode, alan.$.isDirty]).toEqual([undefined, false]);
    expect(server.find('users', alan.id).doorCode).toBe('enigma');
    server.update('users', alan.id, { doorCode: 'other' });
    const draft = createDraft(store);
    draft.edit(alan).doorCode = 'enigma';
    await draft.save();
    expect([alan.doorCode, server.find('users', alan.id).doorCode]).toEqual([undefined, 'enigma']);
  });

  it('ignores an echo, as an attribute or as a relationship', () => {
    const { store, put, warnings } = open({ resources, keyCase: 'snake' });
    const ada = put('users:1', { name: 'Ada', door_code: 'sesame' });
    put('users:1', { door_code: 'changed' });
    put('users:1', {}, { door_code: 'codes:5' });
    expect([ada.name, ada.doorCode, warnings]).toEqual(['Ada', undefined, []]);
    expect(JSON.stringify(store.dehydrate())).not.toMatch(/door_code|sesame|changed/);
  });

  it('stays off the disk, even if "keep" names it', async () => {
    const { store } = setUp();
    const storage = createMemoryStorage();
    const options = { name: 'app', storage, outbox: true, keep: { users: ['doorCode'] } };
    const offline = await persist(store, options);
    const { data: ada } = await store.fetch('users', '1');
    ada.$.update({ name: 'Augusta', doorCode: 'unsaved' });
    await offline.close();
    const next = setUp().store;
    const reopened = await persist(next, options);
    onTestFinished(() => reopened.close());
    const { name, doorCode } = next.find('users', '1');
    expect([name, doorCode]).toEqual(['Augusta', undefined]);
  });
});

describe('a write-only attribute on a server', () => {
  it('is in no response, even one that asks for it', async () => {
    const row = { id: 1, name: 'Ada', doorCode: 'sesame' };
    const { data } = serialize(createApi({ resources }), 'users', row);
    expect(data.attributes).toEqual({ name: 'Ada' });
    const response = await setUp().get('/users/1?fields[users]=name,door_code');
    expect((await response.json()).data.attributes).toEqual({ name: 'Ada' });
  });

  it.each([
    'sort=-door_code',
    'sort=mentor.door_code',
    'filter[door_code]=sesame',
    'filter[mentor.door_code][startsWith]=s',
  ])('refuses %s', async (query) => {
    const response = await setUp().get(`/users?${query}`);
    expect(response.status).toBe(400);
    expect((await response.json()).errors[0].detail).toContain('"door_code" is write-only');
  });

  it('is described in writes alone', () => {
    const marked = { type: 'string', writeOnly: true };
    const { components, paths } = toOpenApi(resources);
    const [read, create, update] = ['Users', 'UsersCreate', 'UsersUpdate'].map(
      (name) => components.schemas[name].properties.attributes,
    );
    expect(Object.keys(read.properties)).toEqual(['name']);
    expect([create.properties.doorCode, update.properties.doorCode]).toEqual([marked, marked]);
    expect(create.required).toEqual(['name', 'doorCode']);
    expect(JSON.stringify(paths)).not.toContain('doorCode');
    expect(
      toJsonSchema(resources, { kind: 'create' }).$defs.UsersCreate.properties.attributes,
    ).toEqual(create);
  });
});
