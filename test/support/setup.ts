import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';

// Each test file gets a home and a temporary folder of its own, so the user's ~/.subversion is never read.
const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'libsvn-test-')));
Object.assign(process.env, { HOME: scratch, TMPDIR: scratch, LC_ALL: 'C.UTF-8', TZ: 'UTC' });

// Under a sanitizer (scripts/check/analyse.js), only this process and those of runNode use its build: svn and the servers
// would crawl, and a hook has no environment anyway.
const { LD_PRELOAD, LIBSVN_BUILD } = process.env;
if (LIBSVN_BUILD) {
  await import('libsvn');
  process.env.LIBSVN_TEST_SANITIZER = JSON.stringify({ LD_PRELOAD, LIBSVN_BUILD });
  delete process.env.LD_PRELOAD;
  delete process.env.LIBSVN_BUILD;
}

afterAll(() => rmSync(scratch, { recursive: true, force: true, maxRetries: 5 }));
