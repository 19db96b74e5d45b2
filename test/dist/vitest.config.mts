// The release check, `npm run test:dist`. To run one part, name its file: `npm run test:dist -- windows`.
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/dist/*.test.ts'],
    globalSetup: ['test/dist/support/release.ts'],
    setupFiles: ['test/support/setup.ts'],
    // Only a guard against hangs. Emulators are slow.
    testTimeout: 600_000,
    hookTimeout: 600_000,
    maxWorkers: 2,
  },
});
