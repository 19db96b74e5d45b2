import { existsSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { Client, type Notification } from 'libsvn';
import { describe, expect, test } from 'vitest';
import { failureOf } from '../support/async';
import { runNode, writeScript } from '../support/child';
import { readFiles, Sandbox, tempDir, writeFiles } from '../support/sandbox';
import { bytesOf, statusLines, svn, svnmucc } from '../support/svn';

const client = new Client();
const TREE = { 'top.txt': 'top\n', 'trunk/a.txt': 'a\n', 'trunk/sub/b.txt': 'b\n' };
const item = (name: string, path: string) => svn('info', '--show-item', name, '--no-newline', path);

describe('checkout', () => {
  test.each(['empty', 'files', 'immediates', 'infinity'] as const)(
    'at depth %s is what svn checks out',
    async (depth) => {
      const box = new Sandbox(TREE);
      const wc = join(box.dir, 'ours');
      await client.checkout(box.url, wc, { depth });
      expect(statusLines(wc, '-v')).toEqual(statusLines(box.checkout('', '--depth', depth), '-v'));
    },
  );

  test('finds a deleted directory by its peg revision, and notifies each file', async () => {
    const box = new Sandbox(TREE);
    svn('rm', `${box.url}/trunk`, '-m', 'Gone');
    const wc = join(box.dir, 'old');
    const events: Notification[] = [];
    const outcome = await client.checkout(new URL(`${box.url}/trunk`), wc, {
      pegRevision: 1,
      onNotify: (event) => events.push(event),
    });
    expect(outcome.revision).toBe(1);
    const added = events.filter((event) => event.action === 'updateAdd' && event.kind === 'file');
    expect(added.map((event) => event.path).sort()).toEqual([join(wc, 'a.txt'), join(wc, 'sub/b.txt')]);
    expect(events.at(-1)).toMatchObject({ action: 'updateCompleted', revision: 1, error: null });
  });

  test('a file in the way is a conflict, unless allowed', async () => {
    const box = new Sandbox(TREE);
    const [strict, lenient] = [tempDir(), tempDir()];
    for (const wc of [strict, lenient]) writeFiles(wc, { 'top.txt': 'mine\n' });
    expect((await client.checkout(box.url, strict)).conflicts).toEqual([join(strict, 'top.txt')]);
    await client.checkout(box.url, lenient, { allowUnverObstructions: true });
    expect(statusLines(lenient)).toEqual(['M       top.txt']);
  });

  test('writes a non-ASCII name under LC_ALL=C', async () => {
    const box = new Sandbox({ 'naïve 修正.txt': 'x\n' });
    const script = writeScript("new (require('libsvn').Client)().checkout(process.argv[2], process.argv[3]);", 'c.cjs');
    const wc = join(box.dir, 'ours');
    expect(await runNode([script, box.url, wc], { env: { LC_ALL: 'C', HOME: box.dir } })).toMatchObject({
      code: 0,
      stderr: '',
    });
    expect(readFiles(wc)).toEqual({ 'naïve 修正.txt': 'x\n' });
  });

  test('a failed external rejects once the rest is done', async () => {
    const box = new Sandbox(TREE);
    svn('propset', 'svn:externals', '^/missing broken\n^/trunk/sub good', box.wc);
    svn('commit', box.wc, '-m', 'Externals');
    const wc = join(box.dir, 'ours');
    const error = await failureOf(client.checkout(box.url, wc));
    expect(error.failures).toMatchObject([{ path: join(wc, 'broken'), notFound: true }]);
    expect(error.has('SVN_ERR_RA_ILLEGAL_URL')).toBe(true);
    expect(error.result).toEqual({ revision: 2, conflicts: [], skipped: [] });
    expect(existsSync(join(wc, 'good/b.txt'))).toBe(true);
    expect((await failureOf(client.list(box.url, { includeExternals: true }))).result).toContainEqual(
      expect.objectContaining({ path: 'top.txt' }),
    );
    await client.checkout(box.url, join(box.dir, 'plain'), { ignoreExternals: true });
    expect(existsSync(join(box.dir, 'plain/good'))).toBe(false);
  });

  test('a working copy that was replaced is not remembered', async () => {
    const box = new Sandbox(TREE);
    expect((await client.info(box.wc)).url).toBe(box.url);
    rmSync(box.wc, { recursive: true });
    svn('checkout', `${box.url}/trunk`, box.wc);
    expect((await client.info(box.wc)).url).toBe(`${box.url}/trunk`);
  });
});

describe('update', () => {
  test('gives each path its own outcome', async () => {
    const box = new Sandbox(TREE);
    const [edited, clean, unversioned] = [box.checkout(), box.checkout(), tempDir()];
    box.commit({ 'top.txt': 'theirs\n' });
    writeFiles(edited, { 'top.txt': 'mine\n' });
    expect(await client.update([edited, clean, unversioned])).toEqual([
      { revision: 2, conflicts: [join(edited, 'top.txt')], skipped: [] },
      { revision: 2, conflicts: [], skipped: [] },
      { revision: null, conflicts: [], skipped: [unversioned] },
    ]);
    expect(statusLines(edited)).toContain('C       top.txt');
    expect(await client.update(clean, { revision: 'r1' })).toMatchObject({ revision: 1 });
    expect(readFiles(clean)).toEqual(TREE);
    expect(await client.update([])).toEqual([]);
    expect((await failureOf(client.update(unversioned))).code).toBe('SVN_ERR_WC_NOT_WORKING_COPY');
  });

  test('deepens, excludes and makes parents in a sparse working copy', async () => {
    const wc = new Sandbox(TREE).checkout('', '--depth', 'empty');
    await client.update(join(wc, 'trunk/sub'), { makeParents: true });
    expect(Object.keys(readFiles(wc))).toEqual(['trunk/sub/b.txt']);
    await client.update(wc, { depth: 'infinity', depthIsSticky: true });
    expect(readFiles(wc)).toEqual(TREE);
    await client.update(join(wc, 'trunk'), { depth: 'exclude', depthIsSticky: true });
    expect(item('depth', join(wc, 'trunk'))).toBe('exclude');
  });

  test('addsAsModification merges two additions of one file', async () => {
    const box = new Sandbox(TREE);
    const wc = box.checkout();
    box.commit({ 'new.txt': 'same\n' });
    writeFiles(wc, { 'new.txt': 'same\n' });
    svn('add', join(wc, 'new.txt'));
    expect((await client.update(wc, { addsAsModification: true })).conflicts).toEqual([]);
    expect(statusLines(wc)).toEqual([]);
  });
});

test('switch follows a branch, and needs ignoreAncestry for a stranger', async () => {
  const box = new Sandbox(TREE);
  svnmucc('-U', box.url, '-m', 'Branch', 'cp', '1', 'trunk', 'branch', 'mkdir', 'stranger');
  const wc = box.checkout('trunk');
  expect(await client.switch(wc, `${box.url}/branch`)).toMatchObject({ revision: 2 });
  expect(item('url', wc)).toBe(`${box.url}/branch`);
  expect((await failureOf(client.switch(wc, `${box.url}/stranger`))).code).toBe('SVN_ERR_CLIENT_UNRELATED_RESOURCES');
  await client.switch(wc, `${box.url}/stranger`, { ignoreAncestry: true });
  expect(readFiles(wc)).toEqual({});
});

test.each([
  [{}, []],
  [{ nativeEol: 'CRLF' }, ['--native-eol', 'CRLF']],
  [{ ignoreKeywords: true }, ['--ignore-keywords']],
  [{ depth: 'files', revision: 1 }, ['--depth', 'files', '-r', '1']],
] as const)('export with %o is what svn exports', async (options, flags) => {
  const box = new Sandbox({ ...TREE, 'k.txt': '$Rev$\nline\n' });
  svn('propset', 'svn:keywords', 'Rev', box.path('k.txt'));
  svn('propset', 'svn:eol-style', 'native', box.path('k.txt'));
  box.commit();
  for (const source of [box.url, box.wc]) {
    const [ours, theirs] = [join(tempDir(), 'out'), join(tempDir(), 'out')];
    await client.export(source, ours, options);
    svn('export', source, theirs, ...flags);
    expect(readFiles(ours)).toEqual(readFiles(theirs));
    await expect(client.export(source, ours)).rejects.toThrow('exists');
    await client.export(source, ours, { force: true });
  }
});

test('relocate follows a repository that has moved', async () => {
  const box = new Sandbox(TREE);
  renameSync(box.repo, `${box.repo} new`);
  await client.relocate(`${box.url}/`, `${box.url} new/`, box.wc);
  expect(item('url', box.wc)).toBe(`${box.url}%20new`);
});

test('an old working copy is upgraded only when asked', async () => {
  const box = new Sandbox(TREE);
  // Subversion 1.7's format differs from today's by a column and three indexes.
  const downgrade = `drop index I_NODES_MOVED; drop index I_NODES_PARENT; drop index I_ACTUAL_PARENT;
    create index I_NODES_PARENT on NODES (wc_id, parent_relpath, op_depth);
    create index I_ACTUAL_PARENT on ACTUAL_NODE (wc_id, parent_relpath);
    alter table NODES drop column inherited_props; pragma user_version = 29;`;
  bytesOf('python3', [
    '-c',
    'import sqlite3, sys; sqlite3.connect(sys.argv[1]).executescript(sys.argv[2])',
    box.path('.svn/wc.db'),
    downgrade,
  ]);
  expect((await failureOf(client.update(box.wc))).has('SVN_ERR_WC_UPGRADE_REQUIRED')).toBe(true);
  expect(() => svn('status', box.wc)).toThrow('E155036');
  await client.upgrade(box.wc);
  expect(statusLines(box.wc)).toEqual([]);
});

test('cleanup frees a working copy that a killed process left locked', async () => {
  const box = new Sandbox(TREE);
  const script = writeScript(`import { Client } from 'libsvn';
    const onNotify = ({ action }) => action === 'updateDelete' && process.kill(process.pid, 'SIGKILL');
    await new Client().update(process.argv[2], { revision: 0, onNotify });`);
  await runNode([script, box.wc]);
  expect((await failureOf(client.update(box.wc))).has('SVN_ERR_WC_LOCKED')).toBe(true);
  await client.cleanup(box.wc);
  svn('update', box.wc);
  expect(readFiles(box.wc)).toEqual(TREE);
});

test('vacuum deletes only what it is asked to', async () => {
  const box = new Sandbox(TREE);
  box.write({ 'new.txt': '', 'ignored.o': '' });
  await client.vacuum(box.wc);
  expect(statusLines(box.wc, '--no-ignore')).toEqual(['I       ignored.o', '?       new.txt']);
  await client.vacuum(box.wc, { removeUnversionedItems: true });
  expect(statusLines(box.wc, '--no-ignore')).toEqual(['I       ignored.o']);
  await client.vacuum(box.wc, { removeIgnoredItems: true });
  expect(statusLines(box.wc, '--no-ignore')).toEqual([]);
});

test('relocate, and an update that relocates an external, get past an external that is missing', async () => {
  const box = new Sandbox({ 'app/a': '', 'lib/l': '', 'base/b': '' });
  svn('propset', 'svn:externals', '^/base base', box.path('lib'));
  svn('propset', 'svn:externals', `${box.url}/lib lib`, box.path('app'));
  box.commit();
  const [relocated, updated] = [box.checkout('app'), box.checkout('app')];
  const moved = `${box.url}-moved`;
  symlinkSync(box.repo, `${box.repo}-moved`);
  for (const wc of [relocated, updated]) rmSync(join(wc, 'lib/base'), { recursive: true });
  const urlOf = (wc: string) => svn('info', '--show-item', 'url', join(wc, 'lib')).trim();

  await client.relocate(box.url, moved, relocated);
  svn('propset', 'svn:externals', `${moved}/lib lib`, updated);
  await client.update(updated);
  expect([urlOf(relocated), urlOf(updated)]).toEqual([`${moved}/lib`, `${moved}/lib`]);
  expect(readFiles(updated)).toHaveProperty(['lib/base/b']);
});
