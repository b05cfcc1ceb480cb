import { defineConfig } from 'vitest/config';
import { resolve } from '../../vitest.config.ts';

export default defineConfig({
  resolve,
  test: {
    include: ['test/browser/**/*.test.ts'],
    fileParallelism: false,
    testTimeout: 120_000,
    hookTimeout: 180_000,
  },
});
