// All the other tests, on the installed package with its own Subversion.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, cpSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { projectRoot } from '../support/child';
import { PROJECT } from './support/guests';

test('the whole suite passes with LIBSVN_USE=bundled', async () => {
  const cwd = mkdtempSync(join(dirname(PROJECT), 'suite-'));
  // Apache's hooks run as another user.
  chmodSync(cwd, 0o755);
  cpSync(join(PROJECT, 'node_modules/libsvn'), cwd, { recursive: true });
  // Hooks get no environment, so only this keeps them from the system's Subversion.
  rmSync(join(cwd, 'prebuilds/linux-x64'), { recursive: true });
  for (const name of ['test', 'examples', 'vitest.config.mts']) {
    cpSync(join(projectRoot, name), join(cwd, name), { recursive: true });
  }
  symlinkSync(join(projectRoot, 'node_modules'), join(cwd, 'node_modules'));
  const own = Object.entries(process.env).filter(([name]) => !name.startsWith('VITEST'));
  const env = { ...Object.fromEntries(own), TMPDIR: dirname(dirname(PROJECT)), LIBSVN_USE: 'bundled' };
  const filters = process.env.SUITE?.split(' ') ?? [];
  const args = ['node_modules/vitest/vitest.mjs', 'run', '--reporter=dot', ...filters];
  expect(await once(spawn(process.execPath, args, { cwd, env, stdio: 'inherit' }), 'exit')).toEqual([0, null]);
}, 0);
