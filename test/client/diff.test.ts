import { text } from 'node:stream/consumers';
import { Client, type DiffOptions } from 'libsvn';
import { beforeAll, expect, test } from 'vitest';
import { toArray } from '../support/async';
import { Sandbox, tempDir, writeFiles } from '../support/sandbox';
import { svn, svnXml } from '../support/svn';

const client = new Client();
let box: Sandbox;

beforeAll(() => {
  box = new Sandbox({ 'trunk/old.txt': '1\n2\n3\n4\n5\n', 'trunk/gone.txt': 'gone\n', 'trunk/bin': 'a\0' });
  svn('copy', box.path('trunk'), box.path('branch'));
  svn('move', box.path('trunk/old.txt'), box.path('trunk/é.txt'));
  box.commit({ 'trunk/é.txt': '1\n2\nthree\n4\n5\n' });
  box.write({ 'trunk/é.txt': '1 \n2\nthree\n4\nfive', 'trunk/new.txt': 'new\n', 'trunk/bin': 'b\0' });
  svn('add', box.path('trunk/new.txt'));
  svn('remove', box.path('trunk/gone.txt'));
  svn('copy', box.path('branch/old.txt'), box.path('trunk/copy.txt'));
  svn('propset', 'colour', 'red', box.path('trunk'));
  svn('changelist', 'mine', box.path('trunk/new.txt'));
  process.chdir(box.dir);
});

test.each<[DiffOptions, string]>([
  [{}, ''],
  [{ revision1: 1 }, '-r 1'],
  [{ revision1: 1, revision2: 'HEAD' }, '-r 1:HEAD'],
  [{ useGitDiffFormat: true, showCopiesAsAdds: true }, '--git --show-copies-as-adds'],
  [{ diffAdded: false, diffDeleted: false }, '--no-diff-added --no-diff-deleted'],
  [{ showCopiesAsAdds: true, ignoreProperties: true }, '--show-copies-as-adds --ignore-properties'],
  [{ propertiesOnly: true }, '--properties-only'],
  [{ ignoreContentType: true }, '--force'],
  [{ diffOptions: ['-w', '-U', '0'] }, '-x -wU0'],
  [{ changelists: ['mine'] }, '--changelist mine'],
  [{ depth: 'empty' }, '--depth empty'],
])('diff with %j is what svn prints, for a relative and an absolute path', async (options, flags) => {
  for (const target of ['wc/trunk', box.path('trunk')]) {
    const expected = svn('diff', target, ...flags.split(' ').filter(Boolean));
    expect(await client.diff(target, { ...options, encoding: 'utf8' })).toBe(expected);
    expect(await text(client.diffStream(target, options))).toBe(expected);
  }
});

test('diff follows a rename, and compares two targets', async () => {
  const diff = (target: string, options: DiffOptions) => client.diff(target, { ...options, encoding: 'utf8' });
  const [file, trunk, branch] = ['trunk/é.txt', 'trunk', 'branch'].map((path) => `${box.url}/${path}`);
  expect(await diff(file, { revision1: 1, revision2: 2 })).toBe(svn('diff', '-r', '1:2', file));
  expect(await diff(branch, { target2: trunk })).toBe(svn('diff', '--old', branch, '--new', trunk));
  expect(await diff(branch, { target2: 'wc/trunk' })).toBe(svn('diff', '--old', branch, '--new', 'wc/trunk'));
  expect(await diff('wc/branch', { target2: 'wc/trunk' })).toBe(svn('diff', '--old', 'wc/branch', '--new', 'wc/trunk'));
  expect(await diff('wc/trunk', { target2: branch })).toBe(svn('diff', '--old', 'wc/trunk', '--new', branch));
  expect(await diff('wc', { relativeToDir: 'wc/' })).toBe(svn('diff', 'wc').replaceAll(' wc/', ' '));
  await expect(diff(trunk, {})).rejects.toThrow('revision1');
});

test("the user's external diff program is ignored, unless config names one", async () => {
  const configDir = tempDir();
  writeFiles(configDir, { config: '[helpers]\ndiff-cmd = /bin/false\n' });
  expect(String(await new Client({ configDir }).diff('wc'))).toBe(svn('diff', 'wc'));
  const config = { config: { helpers: { 'diff-cmd': '/bin/echo' } } };
  expect(String(await new Client({ configDir, config }).diff('wc/trunk/é.txt'))).toContain('-u -L');
});

test('diffSummarize lists what svn does', async () => {
  for (const [target, options, flags] of [
    [box.wc, {}, []],
    [box.url, { revision1: 1, revision2: 2 }, ['-r', '1:2']],
  ] as const) {
    const expected = svnXml('diff', '--summarize', target, ...flags).diff.paths.path.map((entry) => ({
      path: decodeURI(entry.text).slice(target.length + 1),
      summarizeKind: entry.item.replace('none', 'normal'),
      propChanged: entry.props === 'modified',
      kind: entry.kind,
    }));
    const byPath = (a, b) => a.path.localeCompare(b.path);
    expect((await client.diffSummarize(target, options)).sort(byPath)).toEqual(expected.sort(byPath));
    expect((await toArray(client.iterDiffSummarize(target, options))).sort(byPath)).toEqual(expected);
  }
});
