import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';

// Each test file gets a home and a temporary folder of its own, so the user's ~/.subversion is never read.
const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'libsvn-test-')));
Object.assign(process.env, { HOME: scratch, TMPDIR: scratch, LC_ALL: 'C.UTF-8', TZ: 'UTC' });

afterAll(() => rmSync(scratch, { recursive: true, force: true, maxRetries: 5 }));
