import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { fortune, jsonapiServer, memory, sparingMemory, withoutDialect } from './local-targets';
import { checksFor, createRunner } from './run';

describe.each([memory, sparingMemory, fortune, jsonapiServer, ...withoutDialect])(
  '$name',
  (target) => {
    let server;
    let runner;
    beforeAll(async () => {
      server = await target.start();
      const { baseUrl, fetch } = server;
      runner = createRunner({ ...target, options: { ...target.options, baseUrl, fetch } });
    });
    afterAll(async () => {
      const leftBehind = await runner.close();
      await server.close?.();
      expect(leftBehind).toBe(0);
    });

    for (const check of checksFor(target)) {
      const { group, name, declared } = check;
      if (target.only?.test(name) === false) continue;
      const limit = declared ? ` [${declared.status}: ${declared.reason}]` : '';
      it(`${group}: ${name}${limit}`, async ({ skip }) => {
        const { status, note } = await runner.run(check);
        if (status === 'not run') skip(note);
        expect(status, note).not.toBe('failed');
      });
    }
  },
);
