import { defineConfig } from 'vitest/config';

const timeouts = { testTimeout: 60_000, hookTimeout: 60_000 };

export default defineConfig({
  test: {
    globalSetup: 'test/support/find-redis.js',
    // Most of the time goes in waiting for real processes, so more files run at once than there are cores.
    maxWorkers: 3,
    projects: [
      { test: { ...timeouts, name: 'all', include: ['{apps,packages}/*/src/**/*.test.ts', 'test/**/*.test.js'] } },
      {
        test: {
          ...timeouts,
          name: 'without-lanes',
          include: [
            'packages/proxy/src/*.test.ts',
            'packages/proxy/src/{in,out}bound/*.test.ts',
            'test/proxy/*.test.js',
          ],
          exclude: ['**/lanes.test.ts'],
          env: { TEST_LANES: 'off' },
        },
      },
    ],
  },
});
