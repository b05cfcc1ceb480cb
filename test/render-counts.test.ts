// @vitest-environment happy-dom
import { describe, expect, it } from 'vitest';
import { round } from '../bench/suites/render.mjs';

describe('with 1,000 rows mounted', () => {
  it.each([
    ['React, rows with useRecord', 0],
    ['React, rows with no hook', 1],
    ['Vue', 0],
  ])('%s: one change renders one row, and an identical refresh none', async (subject, lists) => {
    expect(await round({ subject, count: 1000 })).toMatchObject({
      mountRows: 1000,
      changeRows: 1,
      changeLists: lists,
      refreshRows: 0,
      refreshLists: 0,
    });
  });
});
