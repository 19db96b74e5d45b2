import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const built = fileURLToPath(new URL('dist/', import.meta.url)).replace(/[^\w/]/g, '\\$&');

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // The release check has a configuration of its own.
    exclude: ['test/dist/**'],
    setupFiles: ['test/support/setup.ts'],
    // Only a guard against hangs: no test measures time.
    testTimeout: 60_000,
    hookTimeout: 60_000,
    // Tests mostly wait for svn and for servers.
    maxWorkers: 3,
    // Tests import the built package, as its users and the hooks that they install do.
    server: { deps: { external: [new RegExp(`^${built}`)] } },
  },
});
