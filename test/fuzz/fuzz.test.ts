// Nothing that a caller passes may kill or hang the process. For a longer run:
//   FUZZ_ROUNDS=2000 FUZZ_SEED=7 npm test -- fuzz
import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { projectRoot, runNode } from '../support/child';
import { callables, expectSurvived, groups, writePlan } from './plan';
import { ENTRY_POINTS } from './signatures';

/** A call that has not ended after this long has hung. */
const HANG_MS = 45_000;

test('the declarations name every function that the package exports', () => {
  const require = createRequire(import.meta.url);
  const known = new Set(callables.map(({ owner, name }) => (owner ? `${owner}.${name}` : name)));
  const exported = Object.keys(ENTRY_POINTS).flatMap((entry) =>
    Object.entries(require(entry)).flatMap(([name, value]) => {
      if (typeof value !== 'function') return [];
      const members = Object.getOwnPropertyNames(value.prototype ?? {}).filter(
        (key) => !['constructor', 'name'].includes(key),
      );
      return [name, ...members.map((key) => `${name}.${key}`)];
    }),
  );
  expect(exported.filter((name) => !known.has(name))).toEqual([]);
  expect(exported.length).toBeGreaterThan(150);
});

test.concurrent.each(groups)(
  'wrong arguments to %s',
  async (group) => {
    const plan = await writePlan(group);
    const hung = new AbortController();
    const watchdog = setInterval(() => Date.now() - statSync(plan.lastCall).mtimeMs > HANG_MS && hung.abort(), 1000);
    const fuzzer = join(projectRoot, 'test/fuzz/fuzzer.mjs');
    const exit = await runNode([fuzzer, plan.file], { timeout: 0, signal: hung.signal });
    clearInterval(watchdog);
    expectSurvived(plan, exit);
  },
  0,
);
