import { chmodSync, mkdirSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from 'libsvn';
import { expect, onTestFinished, test } from 'vitest';
import { failureOf } from '../../support/async';
import { Sandbox, tempDir, writeFiles } from '../../support/sandbox';
import { seededRandom } from '../../support/seeded.mjs';
import { alice, freePort, startSvnserve } from '../../support/servers';
import { statusLines, svn } from '../../support/svn';
import { checkout, diskOf, movedUrl, otherRepo, repo, runSql, Scene, stateOf, TO_FORMAT_29 } from './project';

const client = new Client();
const trunk = `${repo.url}/trunk`;
const FRESH = stateOf(checkout(trunk));

test('a path that is free, or an empty folder, gets a checkout', async () => {
  for (const wc of [join(tempDir(), 'not/yet'), tempDir()]) {
    const outcome = await client.ensureCheckout(trunk, wc);
    expect(outcome).toEqual({ revision: 3, previousRevision: null, conflicts: [], skipped: [] });
    expect(stateOf(wc)).toEqual(FRESH);
  }
});

test.each(Object.keys(new Scene('', seededRandom(1).pick).mishaps))(
  'with clean, %s costs no new checkout',
  async (name) => {
    const scene = new Scene(checkout(trunk, '-r1'), (choices) => choices[0]);
    const untouched = statSync(join(scene.wc, '.svn/wc.db')).birthtimeMs;
    scene.mishaps[name]();
    const { previousRevision } = await client.ensureCheckout(trunk, scene.wc, { clean: true });
    expect(stateOf(scene.wc)).toEqual(FRESH);
    expect([previousRevision === null, statSync(join(scene.wc, '.svn/wc.db')).birthtimeMs]).toEqual([false, untouched]);
  },
);

test('it follows a moved server and another branch in one call, and keeps changes', async () => {
  const wc = checkout(trunk, '-r2');
  writeFiles(wc, { 'a.txt': 'mine\n', 'out/built': '' });
  svn('propset', 'colour', 'red', join(wc, 'src'));
  expect(await client.ensureCheckout(`${movedUrl}/branch`, wc)).toMatchObject({ previousRevision: 2, revision: 3 });
  expect(svn('info', '--show-item', 'url', wc).trim()).toBe(`${movedUrl}/branch`);
  expect(statusLines(wc, '-q', '--ignore-externals')).toEqual(['M       a.txt', ' M      src']);
  expect(diskOf(wc)).toMatchObject({ 'out/built': '600 ', 'own.txt': '600 own\n' });
});

test('it reports conflicts, new and left over, and what is in the way', async () => {
  const wc = checkout(trunk, '-r1');
  writeFiles(wc, { 'a.txt': 'mine\n' });
  rmSync(join(wc, 'docs'), { recursive: true });
  writeFiles(wc, { docs: 'a file\n' });
  for (const _ of ['new', 'left over']) {
    const { conflicts, skipped } = await client.ensureCheckout(trunk, wc);
    expect([conflicts, skipped]).toEqual([[join(wc, 'a.txt')], [join(wc, 'docs')]]);
  }
  expect(readFileSync(join(wc, 'docs'), 'utf8')).toBe('a file\n');
});

test.each([{ depth: 'files' }, { depth: 'immediates' }, { depth: 'empty' }, { ignoreExternals: true }] as const)(
  'with clean and %j, a full working copy becomes what svn checks out, and back',
  async (options) => {
    const wc = checkout(trunk, '-r1');
    const args = 'depth' in options ? ['--depth', options.depth] : ['--ignore-externals'];
    await client.ensureCheckout(trunk, wc, { ...options, clean: true });
    expect(stateOf(wc)).toEqual(stateOf(checkout(trunk, ...args)));
    await client.ensureCheckout(trunk, wc, { clean: true });
    expect(stateOf(wc)).toEqual(FRESH);
  },
);

test.each([
  ['of another repository', 'SVN_ERR_RA_UUID_MISMATCH', () => checkout(`${otherRepo.url}/trunk`), null],
  ['of an older format', 'SVN_ERR_WC_UPGRADE_REQUIRED', (wc: string) => runSql(wc, TO_FORMAT_29) && wc, 1],
  [
    'with broken records',
    'SVN_ERR_WC_CORRUPT',
    (wc: string) => writeFileSync(join(wc, '.svn/wc.db'), 'x'.repeat(999)) ?? wc,
    null,
  ],
])('a working copy %s needs clean', async (_, code, spoil, previousRevision) => {
  const wc = spoil(checkout(trunk, '-r1'));
  writeFiles(wc, { 'a.txt': 'mine\n' });
  const [disk, records] = [diskOf(wc), readFileSync(join(wc, '.svn/wc.db'))];
  const { chain } = await failureOf(client.ensureCheckout(trunk, wc));
  expect(chain.map((link) => link.code)).toContain(code);
  expect([diskOf(wc), readFileSync(join(wc, '.svn/wc.db')).equals(records)]).toEqual([disk, true]);
  expect(await client.ensureCheckout(trunk, wc, { clean: true })).toMatchObject({ previousRevision });
  expect(stateOf(wc)).toEqual(FRESH);
});

test('clean gets past lost pristine copies, read-only folders and names that are not UTF-8', async () => {
  const wc = checkout(trunk, '-r1');
  writeFiles(wc, { 'a.txt': 'mine\n', 'out/cache/x': '' });
  writeFileSync(Buffer.concat([Buffer.from(`${wc}/src/`), Buffer.from([0xe9])]), '');
  chmodSync(join(wc, 'out/cache'), 0o500);
  rmSync(join(wc, '.svn/pristine'), { recursive: true });
  await client.ensureCheckout(trunk, wc, { clean: true });
  expect(stateOf(wc)).toEqual(FRESH);
});

test("what is not a working copy's root is refused and left alone, even with clean", async () => {
  const wc = checkout(trunk);
  const plain = tempDir();
  writeFiles(plain, { 'thesis.txt': 'precious', 'fake/.svn/notes': '', 'fake/thesis.txt': 'precious' });
  writeFiles(wc, { 'src/b.txt': 'mine\n', 'out/built': '' });
  const before = [diskOf(plain), stateOf(wc)];
  for (const path of [plain, join(plain, 'thesis.txt'), join(plain, 'fake'), join(wc, 'src'), join(wc, 'out')]) {
    const { code, message } = await failureOf(client.ensureCheckout(trunk, path, { clean: true }));
    expect([code, message]).toEqual(['SVN_ERR_WC_NOT_WORKING_COPY', expect.stringContaining(path)]);
  }
  expect([diskOf(plain), stateOf(wc)]).toEqual(before);
});

test('a wrong URL or a server that is down changes nothing', async () => {
  const wc = checkout(trunk, '-r1');
  writeFiles(wc, { 'a.txt': 'mine\n', 'out/built': '' });
  const before = stateOf(wc);
  for (const url of [`${repo.url}/typo`, `${trunk}/a.txt`, `svn://127.0.0.1:${await freePort()}/repo`]) {
    expect((await failureOf(client.ensureCheckout(url, wc, { clean: true }))).name).toBe('SvnError');
  }
  expect(stateOf(wc)).toEqual(before);
});

test('the path itself may be a link', async () => {
  const folder = tempDir();
  mkdirSync(join(folder, 'real'));
  symlinkSync('real', join(folder, 'link'));
  await client.ensureCheckout(trunk, join(folder, 'link'), { revision: 1 });
  expect(await client.ensureCheckout(trunk, join(folder, 'link'), { clean: true })).toMatchObject({
    previousRevision: 1,
  });
  expect(stateOf(join(folder, 'real'))).toEqual(FRESH);
});

test('it relocates from a server that is gone', async () => {
  const box = new Sandbox({ 'a.txt': 'a\n' });
  const [old, current] = [await startSvnserve(), await startSvnserve()];
  onTestFinished(current.stop);
  const wc = tempDir();
  await new Client(alice).ensureCheckout(old.urlOf(box.repo), wc).finally(old.stop);
  box.commit({ 'a.txt': 'b\n' });
  const outcome = await new Client(alice).ensureCheckout(current.urlOf(box.repo), wc);
  expect([outcome.previousRevision, diskOf(wc)['a.txt']]).toEqual([1, '600 b\n']);
});

test('a call that is aborted at any step leaves what the next one can finish', async () => {
  for (const steps of [1, 4, 9, 16]) {
    const wc = tempDir();
    const stop = new AbortController();
    let left = steps;
    const onNotify = () => --left === 0 && stop.abort();
    const { name } = await failureOf(client.ensureCheckout(trunk, wc, { onNotify, signal: stop.signal }));
    await client.ensureCheckout(trunk, wc);
    expect([name, stateOf(wc)]).toEqual(['AbortError', FRESH]);
  }
});
