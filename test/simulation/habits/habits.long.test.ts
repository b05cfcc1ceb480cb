import { describe, expect, it } from 'vitest';
import { withLeanHttp } from '../lean-http';
import { SERVERS } from './habits';
import { simulateHabits } from './simulation';

const servers = Object.keys(SERVERS);
const withoutPolicy = (dialect) => ({ ...dialect, extent: undefined });

async function ruleBroken(server, options) {
  const failure = await withLeanHttp(() =>
    simulateHabits(1, 1000, { servers: [server], shrinks: false, ...options }),
  );
  return failure?.error.rule;
}

describe('two stores never lose a member', () => {
  it.each(servers)('on %s, in 25 scenarios', async (server) => {
    expect(await withLeanHttp(() => simulateHabits(1, 25, { servers: [server] }))).toBeUndefined();
  });
});

describe('the simulation catches a dialect that', () => {
  it.each(servers)('has no policy for %s', async (server) => {
    expect(await ruleBroken(server, { adjust: withoutPolicy })).toMatch(
      /only the server drops|not taken for the whole|stays wrong/,
    );
  });

  it.each(['JSONAPI::Resources 0.10', 'Drupal'])(
    'has none for %s, by what a save then does to the server',
    async (server) => {
      const options = { adjust: withoutPolicy, isServerOnly: true };
      expect(await ruleBroken(server, options)).toBe('no save drops a member on the server');
    },
  );

  it('trusts no list, so that a removal never shows', async () => {
    const adjust = (dialect) => ({ ...dialect, extent: () => 'part' });
    expect(await ruleBroken('Elide', { adjust })).toBe('no list stays wrong');
  });

  it('reads links at the revision that they are pinned to', async () => {
    const adjust = (dialect) => ({ ...dialect, readUrl: undefined });
    expect(await ruleBroken('Drupal', { adjust })).toMatch(/stays wrong|only the server drops/);
  });
});
