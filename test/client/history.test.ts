import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Client, type LogEntry, type LogOptions } from 'libsvn';
import { beforeAll, describe, expect, test } from 'vitest';
import { toArray } from '../support/async';
import { Sandbox, tempDir, writeFiles } from '../support/sandbox';
import { bytesOf, svn, svnadmin, svnmucc, svnXml } from '../support/svn';

const client = new Client();
let box: Sandbox;

beforeAll(() => {
  box = new Sandbox({ 'trunk/old.txt': 'one\ntwo\nthree\n', 'other.txt': '' });
  svn('move', box.path('trunk/old.txt'), box.path('trunk/a.txt'));
  box.commit({}, 'Rename', 'bob');
  svn('copy', box.path('trunk'), box.path('branch'));
  box.commit({}, 'Branch');
  box.commit({ 'branch/a.txt': 'one\nTWO\nthree\n' }, 'On the branch', 'carol');
  svn('merge', `${box.url}/branch`, box.path('trunk'));
  box.commit({}, 'Merge');
  box.write({ 'trunk/a.txt': 'one  \nTWO\nthree\n', 'other.txt': 'x' });
  svn('commit', box.wc, '-m', '', '--with-revprop', 'ticket=42');
  svn('update', box.wc);
});

type Xml = { revision: string; author: string; date: string; msg: string; logentry?: Xml[] };
const flatten = (entries: Xml[] = [], mergeDepth = 0): Partial<LogEntry>[] =>
  entries.flatMap(({ revision, author, date, msg, logentry }) => [
    { revision: Number(revision), author, date: new Date(date), message: msg, mergeDepth },
    ...flatten(logentry, mergeDepth + 1),
  ]);

describe('log', () => {
  test.each<[string, LogOptions, string]>([
    ['', {}, ''],
    ['/trunk/a.txt', {}, ''],
    ['/trunk/a.txt', { strictNodeHistory: true }, '--stop-on-copy'],
    ['/trunk', { includeMergedRevisions: true }, '-g'],
    ['', { limit: 2 }, '-l 2'],
    ['', { revisionStart: 2, revisionEnd: 'head' }, '-r 2:HEAD'],
    ['', { revisionStart: '{2999-01-01}', revisionEnd: 'r5' }, '-r {2999-01-01}:5'],
    [
      '',
      {
        ranges: [
          { start: 5, end: 4 },
          { start: 1, end: 2 },
        ],
      },
      '-r 5:4 -r 1:2',
    ],
    ['', { paths: ['other.txt', '/branch/a.txt'] }, 'other.txt branch/a.txt'],
  ])('of %j with %j is what svn lists', async (path, options, flags) => {
    const expected = flatten(svnXml('log', box.url + path, ...flags.split(' ').filter(Boolean)).log.logentry);
    expect(await client.log(box.url + path, options)).toMatchObject(expected);
    expect(await toArray(client.iterLog(box.url + path, options))).toMatchObject(expected);
  });

  test('gives sorted changed paths with their copy sources', async () => {
    const [entry] = await client.log(box.url, { revisionStart: 2, limit: 1, discoverChangedPaths: true });
    const file = { kind: 'file', textModified: false, propsModified: false };
    expect(entry.changedPaths).toEqual([
      { ...file, path: '/trunk/a.txt', action: 'A', copyFrom: { path: '/trunk/old.txt', revision: 1 } },
      { ...file, path: '/trunk/old.txt', action: 'D', copyFrom: null },
    ]);
    expect((await client.log(box.url))[0].changedPaths).toBeNull();
  });

  test('finds a path by its peg revision, and an entry by its own date', async () => {
    expect(await client.log(`${box.url}/trunk/old.txt`, { pegRevision: 1 })).toMatchObject([{ revision: 1 }]);
    for (const { revision, date } of await client.log(box.url)) {
      expect(await client.log(box.url, { revisionStart: date as Date, limit: 1 })).toMatchObject([{ revision }]);
    }
  });

  test('fetches the revision properties that are asked for', async () => {
    const revprops = async (options: LogOptions) => (await client.log(box.url, options))[0].revprops;
    expect(Object.keys(await revprops({}))).toEqual(['svn:author', 'svn:date', 'svn:log']);
    expect(await revprops({ revprops: 'all' })).toMatchObject({ ticket: '42', 'svn:log': '' });
    expect(await revprops({ revprops: ['ticket'] })).toEqual({ ticket: '42' });
    expect(Object.getPrototypeOf(await revprops({ revprops: [] }))).toBeNull();
  });

  test('of a long history, which is read on several threads, is whole and in order', async () => {
    const long = new Sandbox();
    const added = (n: number) =>
      `Revision-number: ${n}\n\nNode-path: d${n % 2}\nNode-action: ${n % 4 === 1 || n % 4 === 2 ? 'add\nNode-kind: dir' : 'delete'}\n\n`;
    const input = `SVN-fs-dump-format-version: 2\n\n${Array.from({ length: 1203 }, (_, i) => added(i + 1)).join('')}`;
    bytesOf('svnadmin', ['load', '-q', '--no-flush-to-disk', long.repo], { input });
    for (const [revisionStart, revisionEnd] of [
      [1203, 0],
      [0, 1203],
      [2, 1002],
      [1001, 2],
    ]) {
      const expected = svnXml('log', '-v', '-r', `${revisionStart}:${revisionEnd}`, long.url).log.logentry;
      const entries = await client.log(long.url, { revisionStart, revisionEnd, discoverChangedPaths: true });
      expect(entries.map(({ revision, changedPaths }) => [String(revision), changedPaths?.[0].path])).toEqual(
        expected.map(({ revision, paths }) => [revision, paths.path[0].text]),
      );
    }
    for await (const { revision } of client.iterLog(long.url)) if (revision === 600) break;
  });

  test('starts at HEAD in a working copy', async () => {
    expect((await client.log(box.checkout('', '-r', '1')))[0].revision).toBe(6);
  });

  test('keeps a message that is not UTF-8 exact in revprops, and shows r0 once it has one', async () => {
    const legacy = new Sandbox();
    expect(await client.log(legacy.url)).toEqual([]);
    const props = Buffer.from('K 7\nsvn:log\nV 4\ncaf\xe9\nPROPS-END\n', 'latin1');
    const head = `SVN-fs-dump-format-version: 2\n\nRevision-number: 0\nProp-content-length: ${props.length}\nContent-length: ${props.length}\n\n`;
    bytesOf('svnadmin', ['load', '--bypass-prop-validation', legacy.repo], {
      input: Buffer.concat([Buffer.from(head), props]),
    });
    expect(await client.log(legacy.url)).toMatchObject([
      { revision: 0, author: null, message: 'caf\uFFFD', revprops: { 'svn:log': Buffer.from('caf\xe9', 'latin1') } },
    ]);
  });
});

describe('annotate', () => {
  const file = () => `${box.url}/trunk/a.txt`;

  test.each([
    [{}, []],
    [{ ignoreSpace: 'all' }, ['-x', '-w']],
    [{ includeMergedRevisions: true }, ['-g']],
    [{ revisionStart: 5, revisionEnd: 5 }, ['-r', '5:5']],
  ] as const)('with %j is what svn blames', async (options, flags) => {
    const expected = svnXml('blame', file(), ...flags).blame.target[0].entry.map((entry) => ({
      lineNumber: Number(entry['line-number']),
      revision: entry.commit ? Number(entry.commit.revision) : null,
      author: entry.commit?.author ?? null,
      mergedRevision: entry.merged ? Number(entry.merged.commit.revision) : null,
      mergedPath: entry.merged?.path ?? null,
    }));
    expect(await client.annotate(file(), options)).toMatchObject(expected);
    expect(await toArray(client.iterAnnotate(file(), options))).toMatchObject(expected);
  });

  test('marks local changes, and gives exact bytes on request', async () => {
    const wc = box.checkout('trunk');
    writeFiles(wc, { 'a.txt': Buffer.from('caf\xe9\nTWO\n', 'latin1') });
    expect(await client.annotate(`${wc}/a.txt`, { encoding: 'buffer' })).toMatchObject([
      { line: Buffer.from('caf\xe9', 'latin1'), revision: null, localChange: true },
      { line: Buffer.from('TWO'), revision: 5, localChange: false },
    ]);
  });
});

test("a repository rebuilt in the same place with the same UUID does not give the old one's bytes", async () => {
  const [first, second] = [new Sandbox({ 'a.txt': 'first\n' }), new Sandbox({ 'a.txt': 'other\n' })];
  svnadmin('setuuid', second.repo, svn('info', '--show-item', 'repos-uuid', '--no-newline', first.url));
  const restore = (dump: Buffer) => {
    rmSync(first.repo, { recursive: true });
    svnadmin('create', first.repo);
    bytesOf('svnadmin', ['load', first.repo], { input: dump });
  };
  const dumps = [first, second].map(({ repo }) => bytesOf('svnadmin', ['dump', repo]));
  for (const target of [`${first.url}/a.txt`, first.path('a.txt')]) {
    for (const dump of dumps) {
      restore(dump);
      expect(await client.cat(target, { revision: 'HEAD', encoding: 'utf8' })).toBe(svn('cat', `${first.url}/a.txt`));
    }
  }

  const outer = new Sandbox({ 'dir/b.txt': '' });
  svnmucc('-U', outer.url, '-m', 'Link', 'propset', 'svn:externals', `${first.url} linked`, 'dir');
  for (const dump of dumps) {
    restore(dump);
    const out = join(tempDir(), 'out');
    await client.export(`${outer.url}/dir`, out);
    expect(readFileSync(join(out, 'linked/a.txt'), 'utf8')).toBe(svn('cat', `${first.url}/a.txt`));
  }
});
