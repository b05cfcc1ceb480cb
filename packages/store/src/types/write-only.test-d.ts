import { attr, Collection, resource } from 'jsonapi-live';
import { createApi, parseRequest } from 'jsonapi-live/server';
import { expectTypeOf, it } from 'vitest';

const users = resource('users', {
  password: attr.string().writeOnly(),
  pin: attr.integer().writeOnly().default(0),
  hint: attr.string().writeOnly().optional(),
}).require((user) => {
  expectTypeOf(user.password).toEqualTypeOf<string | undefined>();
  return true;
});

it('assigns a write-only attribute, and reads it as possibly missing', () => {
  const user = new Collection({ resources: [users] }).add('users', { password: 'sesame' });
  expectTypeOf(user.password).toEqualTypeOf<string | undefined>();
  expectTypeOf(user.pin).toEqualTypeOf<number | undefined>();
  user.password = 'other';
  user.$.update({ pin: 1234 });
  // @ts-expect-error: not a password
  user.password = 1234;
});

it('gives a server the write-only attributes that a create must have', async () => {
  const api = createApi({ resources: [users] });
  const parsed = await parseRequest(api, new Request('https://example.org'));
  if (!parsed.ok || parsed.kind !== 'create') return;
  expectTypeOf(parsed.values.password).toEqualTypeOf<string>();
  expectTypeOf(parsed.values.pin).toEqualTypeOf<number>();
  expectTypeOf(parsed.values.hint).toEqualTypeOf<string | undefined>();
});
