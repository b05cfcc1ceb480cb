import { createMemoryStorage } from 'jsonapi-live/offline';
import { expect, it } from 'vitest';
import { withLeanHttp } from '../lean-http';
import { simulateOutages } from './outages';

it.each([1, 51])(
  'tabs keep every rule through restarts and outages, from seed %i',
  async (first) => {
    expect(await withLeanHttp(() => simulateOutages(first, 50))).toBeUndefined();
  },
);

it.each([
  ['unsaved edits', (key) => key.startsWith('edits/'), /is lost|on the server|changes nothing/],
  [
    'queued writes',
    (key) => key.startsWith('write/'),
    /is lost|on the server|changes nothing|empties/,
  ],
])('the simulation catches a storage that loses %s', async (_, isLost, rule) => {
  const faulty = () => {
    const storage = createMemoryStorage();
    const open = async (name) => {
      const connection = await storage.open(name);
      const list = async (prefix) =>
        (await connection.list(prefix)).filter(([key]) => !isLost(key));
      return { ...connection, list };
    };
    return { ...storage, open };
  };
  const failure = await withLeanHttp(() => simulateOutages(1, 50, faulty));
  expect(failure.error.rule).toMatch(rule);
});
