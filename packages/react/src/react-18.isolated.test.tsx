// @vitest-environment happy-dom
import { describe, expect, it, vi } from 'vitest';

const load = await vi.hoisted(async () => {
  const { createRequire } = await import('node:module');
  const { redirectRequire } = await import('../../../test/support/redirect-require');
  redirectRequire({ react: 'react-18', 'react-dom': 'react-dom-18' });
  return createRequire(import.meta.url);
});
vi.mock('react', () => load('react'));
vi.mock('react/jsx-dev-runtime', () => load('react/jsx-dev-runtime'));
vi.mock('react-dom', () => load('react-dom'));
vi.mock('react-dom/client', () => load('react-dom/client'));
vi.mock('react-dom/server', () => load('react-dom/server'));

describe('React 18', async () => {
  it('is the version under test', async () => {
    const versions = [(await import('react')).version, (await import('react-dom')).version];
    expect(versions).toEqual([expect.stringMatching(/^18\./), expect.stringMatching(/^18\./)]);
  });

  for (const run of Object.values(import.meta.glob('./*.test.tsx'))) await run();
});
