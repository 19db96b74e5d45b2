// Where nodes come from, and diffs of chosen ones.
import { symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { Repository, type Root } from 'libsvn';
import { beforeAll, describe, expect, test } from 'vitest';
import { BareRepo, eventfulRepo, put } from '../support/history';
import { tempDir } from '../support/sandbox';
import { svn } from '../support/svn';

let bare: BareRepo;
let repo: Repository;
beforeAll(() => {
  bare = eventfulRepo();
  repo = Repository.open(bare.path);
});

const pathsOf = (root: Root) => root.list('', { depth: 'infinity' }).map(({ path }) => path);
/** What `svnlook history` prints, newest first. */
const historyOf = (from: BareRepo, path: string, revision: number) =>
  Array.from(from.look('history', `-r${revision}`, `/${path}`).matchAll(/^ *(\d+) +\/(.*)$/gm), ([, number, at]) => ({
    path: at,
    revision: Number(number),
  }));

test.each([[[]], [['--compatible-version', '1.4']]])(
  'basePath is the step before in svnlook history %j',
  (switches) => {
    const from = eventfulRepo(...switches);
    const repository = Repository.open(from.path);
    expect(repository.revisionRoot(0).basePath('')).toBeNull();
    for (const revision of [3, 4, 5]) {
      const root = repository.revisionRoot(revision);
      for (const path of pathsOf(root)) {
        const before = historyOf(from, path, revision).find((step) => step.revision < revision);
        const base = root.basePath(path);
        expect([path, base && historyOf(from, base.path, base.revision)[0]]).toEqual([path, before ?? null]);
      }
    }
  },
);

test('basePath gives the revision that svnlook diff compares with, also for what is deleted', () => {
  const root = repo.revisionRoot(3);
  const diff = bare.look('diff', '-r3', '--diff-copy-from');
  for (const path of ['tags/1/a.txt', 'tags/1/sub/mac.txt', 'trunk/c.txt']) {
    const [, from, revision] = new RegExp(`--- (.*)\t.*rev (\\d+)\\)\n\\+\\+\\+ ${path}\t`).exec(diff) as string[];
    expect(root.basePath(path)).toEqual({ path: from, revision: Number(revision) });
  }
  expect(repo.revisionRoot(5).basePath('trunk/sub/dos.txt')).toEqual({ path: 'trunk/sub/dos.txt', revision: 4 });
  for (const path of ['missing', 'tags/1/missing', 'trunk/a.txt/below']) {
    expect(() => root.basePath(path)).toThrow(expect.objectContaining({ notFound: true }));
    expect(() => root.closestCopy(path)).toThrow(expect.objectContaining({ notFound: true }));
  }
});

test('closestCopy is where svn log --stop-on-copy stops, if the node has a past before that', () => {
  const root = repo.revisionRoot(6);
  let copies = 0;
  for (const path of pathsOf(root)) {
    const log = svn('log', '-q', '--stop-on-copy', `${bare.url}/${path}@6`);
    const revision = Number(log.match(/(?<=^r)\d+/gm)?.at(-1) ?? 0);
    const isCopy = historyOf(bare, path, 6).some((step) => step.revision < revision) && path !== '';
    const target = path.startsWith('tags/1') ? 'tags/1' : path;
    expect([path, root.closestCopy(path)]).toEqual([path, isCopy ? { path: target, revision } : null]);
    copies += Number(isCopy);
  }
  expect(copies).toBeGreaterThan(10);
});

test('a transaction answers as its revision will', async () => {
  const repository = Repository.open(eventfulRepo().path);
  const txn = await repository.beginTxn();
  txn.copy('tags/1', 'branch', { revision: 3 });
  txn.copy('trunk/sub', 'branch/inner', { revision: 2 });
  txn.writeFile('branch/inner/dos.txt', 'changed');
  txn.writeFile('branch/new.txt', 'new');
  txn.remove('branch/main.c');
  txn.writeFile('branch/main.c', 'replaced');
  txn.remove('branch/a.txt');
  txn.writeFile('tags/1/a.txt', 'edited');
  txn.remove('trunk');
  txn.writeFile('trunk/main.c', 'another', { parents: true });
  const answers = (root: Root) => [
    root.basePath('branch/a.txt'),
    ...pathsOf(root).map((path) => {
      const copy = root.closestCopy(path);
      return [path, root.basePath(path), copy?.path, copy && (copy.revision ?? 7)];
    }),
  ];
  const pending = answers(txn);
  expect(txn.basePath('branch/inner/dos.txt')).toEqual({ path: 'trunk/sub/dos.txt', revision: 2 });
  expect(txn.closestCopy('branch/empty')).toEqual({ path: 'branch', revision: null });
  await txn.commit();
  expect(pending).toEqual(answers(repository.revisionRoot(7)));
});

test.each([
  [1, ['trunk/sub']],
  [2, ['/trunk/a.txt/', 'trunk/logo.png', 'missing']],
  [3, ['tags']],
  [3, ['tags/1/sub', 'tags/1/sub/new.txt']],
  [5, ['']],
  [5, []],
])('the diff of r%i for %j is those parts of svnlook diff', async (revision, paths) => {
  const parts = bare.look('diff', `-r${revision}`).split(/^(?=\w+: .*\n={67})/m);
  const isChosen = (part: string) => {
    const path = /: (.*?)( \(from .*)?\n/.exec(part)?.[1];
    return paths.some((top) => `/${path}/`.startsWith(join('/', top, '/')));
  };
  const root = repo.revisionRoot(revision);
  expect(root.diff({ paths, encoding: 'utf8' })).toBe(parts.filter(isChosen).join(''));
  expect(await text(root.diffStream({ paths }))).toBe(parts.filter(isChosen).join(''));
});

describe('diffFile', () => {
  test.each([[[]], [['-U', '0']], [['-w', '-p']]])('has the hunks of svn diff -x %j', async (diffOptions) => {
    for (const [from, to] of [
      ['trunk/main.c', 'trunk/main.c'],
      ['trunk/a.txt', 'trunk/c.txt'],
      ['trunk/empty', 'tags/1/a.txt'],
    ]) {
      const urls = [`${bare.url}/${from}@1`, `${bare.url}/${to}@3`];
      const theirs = svn('diff', '--ignore-properties', '-x', diffOptions.join(' '), ...urls);
      const args = [to, repo.revisionRoot(1), from, { diffOptions, labels: ['old', 'new'] }] as const;
      const expected = `--- old\n+++ new\n${theirs.slice(theirs.indexOf('@@'))}`;
      expect(String(repo.revisionRoot(3).diffFile(...args))).toBe(expected);
      expect(await text(repo.revisionRoot(3).diffFileStream(...args))).toBe(expected);
    }
  });

  test('labels as svnlook does, in a transaction too', async () => {
    const own = new BareRepo();
    own.commit(put('a', '1\n'));
    const txn = await Repository.open(own.path).beginTxn();
    txn.writeFile('a', '2\n');
    const ours = txn.diffFile('a', txn.base as Root, undefined, { encoding: 'utf8' });
    expect(own.look('diff', '-t', txn.name)).toBe(`Modified: a\n${'='.repeat(67)}\n${ours}\n`);
  });

  test('is empty for equal files, says so for binary ones, and refuses what is no file', () => {
    const [first, second] = [repo.revisionRoot(1), repo.revisionRoot(2)];
    expect(String(repo.revisionRoot(3).diffFile('tags/1/logo.png', first, 'trunk/logo.png'))).toBe('');
    expect(String(second.diffFile('trunk/logo.png', first))).toBe('(Binary files differ)\n');
    expect(() => second.diffFile('trunk/a.txt', first, 'trunk')).toThrow("'trunk' is not a file");
    expect(() => second.diffFile('missing', first)).toThrow(expect.objectContaining({ notFound: true }));
  });
});

test('findRoot finds the repository that svn info finds', () => {
  expect(`file://${Repository.findRoot(`${bare.url}/trunk/naïve%20修正.txt`)}\n`).toBe(
    svn('info', '--show-item', 'repos-root-url', `${bare.url}/trunk`),
  );
  for (const below of ['', 'db/revs', 'format/x', 'no/such/path'])
    expect(Repository.findRoot(join(bare.path, below))).toBe(bare.path);
  expect([Repository.findRoot(dirname(bare.path)), Repository.findRoot('/')]).toEqual([null, null]);
  const loop = join(tempDir(), 'loop');
  symlinkSync(loop, loop);
  expect(() => Repository.findRoot(loop)).toThrow(expect.objectContaining({ code: 'ELOOP' }));
});
