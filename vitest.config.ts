import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: 'unit',
          include: ['tests/{unit,corpus}/**/*.test.{ts,tsx}'],
          testTimeout: 60_000,
          // Loading the engine anew for each file would take a third of the time.
          isolate: false,
          // The default leaves one core idle, which is half of a small machine.
          maxWorkers: availableParallelism(),
        },
      },
      {
        test: {
          name: 'browser',
          include: ['tests/browser/**/*.test.ts'],
          globalSetup: 'tests/support/firefox-profile.ts',
          // A browser test mostly waits. Each file has its own browser, ports and folders.
          maxWorkers: Math.min(availableParallelism() + 1, 6),
          sequence: { groupOrder: 1 },
          testTimeout: 120_000,
          hookTimeout: 120_000,
          expect: { poll: { timeout: 30_000, interval: 200 } },
        },
      },
    ],
  },
});
