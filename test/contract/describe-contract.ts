import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { checksFor, createRunner } from './run';
import type { Target } from './target';

/** A server that the tests start for themselves. `start` gives the options that reach it. */
export interface LocalTarget extends Omit<Target, 'options'> {
  options?: Partial<Target['options']>;
  /** The scenarios to run, by group and name, if not all. */
  only?: RegExp;
  start(): Promise<{ baseUrl: string; fetch?: typeof fetch; close?(): Promise<void> }>;
}

/** Declares a test for each scenario. A declared limit is part of the test's name. */
export function describeContract(target: LocalTarget) {
  describe(target.name, () => {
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
      if (target.only?.test(`${group}: ${name}`) === false) continue;
      const limit = declared ? ` [${declared.status}: ${declared.reason}]` : '';
      it(`${group}: ${name}${limit}`, async ({ skip }) => {
        const { status, note } = await runner.run(check);
        if (status === 'not run') skip(note);
        expect(status, note).not.toBe('failed');
      });
    }
  });
}
