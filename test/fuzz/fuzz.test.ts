// Nothing that a caller passes may kill or hang the process. For a longer run:
//   FUZZ_ROUNDS=2000 FUZZ_SEED=7 npm test -- fuzz
import { cpSync, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Repository } from 'libsvn';
import { expect, test } from 'vitest';
import { projectRoot, runNode } from '../support/child';
import { Sandbox, tempDir, writeFiles } from '../support/sandbox';
import { svn } from '../support/svn';
import { ENTRY_POINTS, readCallables } from './signatures';

/** A call that has not ended after this long has hung. */
const HANG_MS = 45_000;
const seed = Number(process.env.FUZZ_SEED ?? 1);
const rounds = Number(process.env.FUZZ_ROUNDS ?? 40);
const callables = readCallables();

/** A repository with a branch, a lock and a pending transaction, and a working copy with changes. */
async function makeTemplate(finalRepo: string) {
  const box = new Sandbox({ 'trunk/a.txt': 'a\n', 'trunk/dir/b.txt': 'b\n' });
  svn('copy', box.path('trunk'), box.path('branch'));
  box.commit();
  box.commit({ 'trunk/a.txt': 'changed\n' });
  box.write({ 'trunk/dir/b.txt': 'edited\n', 'trunk/added.txt': '', 'stray.txt': '' });
  svn('add', box.path('trunk/added.txt'));
  svn('lock', box.path('branch/a.txt'));
  box.hook('pre-revprop-change', 'exit 0');
  await Repository.open(box.repo).beginTxn();
  writeFiles(box.dir, { 'change.patch': svn('diff', box.wc).replaceAll(`${box.wc}/`, '') });
  cpSync(box.repo, finalRepo, { recursive: true });
  svn('relocate', `file://${finalRepo}`, box.wc);
  return box.dir;
}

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

const groupOf = ({ entry, owner }: (typeof callables)[number]) =>
  entry === 'libsvn' && /^(Client|RaSession|Repository|Transaction)$/.test(owner ?? '') ? owner : entry;

test.concurrent.each([...new Set(callables.map(groupOf))])(
  'wrong arguments to %s',
  async (group) => {
    const folder = tempDir();
    const template = await makeTemplate(join(folder, 'outer/inner/repo'));
    const wanted = callables.flatMap((callable, index) => (groupOf(callable) === group ? [index] : []));
    writeFiles(folder, {
      'last-call': '',
      'plan.json': JSON.stringify({ callables, wanted, folder, template, seed, rounds }),
    });
    const hung = new AbortController();
    const watchdog = setInterval(
      () => Date.now() - statSync(join(folder, 'last-call')).mtimeMs > HANG_MS && hung.abort(),
      1000,
    );
    const fuzzer = join(projectRoot, 'test/fuzz/fuzzer.mjs');
    const { signal, stdout, stderr } = await runNode([fuzzer, join(folder, 'plan.json')], {
      timeout: 0,
      signal: hung.signal,
    });
    clearInterval(watchdog);
    const context = `${readFileSync(join(folder, 'last-call'), 'utf8').trim()}\n${stderr.slice(-3000)}`;
    expect({ signal, finished: stdout.endsWith('}') }, context).toEqual({ signal: null, finished: true });
    const { calls, findings } = JSON.parse(stdout.slice(stdout.indexOf('{"calls"')));
    expect(findings).toEqual([]);
    expect(calls).toBeGreaterThan(wanted.length * 10);
  },
  0,
);
