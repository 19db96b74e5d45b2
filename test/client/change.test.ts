import { Client } from 'libsvn';
import { describe, expect, test } from 'vitest';
import { failureOf } from '../support/async';
import { Sandbox } from '../support/sandbox';
import { statusLines, svn, svnlook } from '../support/svn';

const client = new Client({ username: 'dev1' });
const TREE = { 'a.txt': 'a\n', 'b.txt': 'b\n', 'dir/c.txt': 'c\n' };
const changed = (box: Sandbox) => svnlook('changed', '--copy-info', box.repo);

describe('add', () => {
  test('skips ignored files, and takes depth, parents and force', async () => {
    const box = new Sandbox();
    box.write({ 'one/a.txt': '', 'one/a.o': '', 'two/a.txt': '', 'three/deep/icon@2x.png': '', 'three/other': '' });
    expect(await client.add(box.path('one'))).toBeNull();
    await client.add(box.path('two'), { depth: 'empty' });
    await client.add(box.path('three/deep/icon@2x.png'), { addParents: true });
    expect(statusLines(box.wc, '--no-ignore').filter((line) => line[0] !== 'A')).toEqual([
      'I       one/a.o',
      '?       three/other',
      '?       two/a.txt',
    ]);
    await client.add(box.wc, { force: true, noIgnore: true });
    expect(statusLines(box.wc, '--no-ignore').filter((line) => line[0] !== 'A')).toEqual([]);
  });

  test('goes on past a path that it cannot add, and then rejects', async () => {
    const box = new Sandbox(TREE);
    box.write({ 'new.txt': '' });
    const error = await failureOf(client.add(['a.txt', 'missing', 'new.txt'].map((name) => box.path(name))));
    expect(error.failures).toMatchObject([
      { path: box.path('a.txt'), code: 'SVN_ERR_ENTRY_EXISTS' },
      { path: box.path('missing'), notFound: true },
    ]);
    expect(statusLines(box.wc)).toEqual(['A       new.txt']);
  });

  test('sets automatic properties when they are on', async () => {
    const box = new Sandbox();
    box.write({ 'on.c': '', 'off.c': '', 'call.c': '' });
    const config = { config: { 'auto-props': { '*.c': 'lang=C' } } };
    await new Client({ config, autoProps: true }).add(box.path('on.c'));
    await new Client({ config }).add(box.path('off.c'));
    await new Client({ config, autoProps: true }).add(box.path('call.c'), { autoprops: false });
    expect(svn('propget', '-R', 'lang', box.wc)).toBe(`${box.path('on.c')} - C\n`);
  });
});

test('remove guards local changes, and commits on URLs', async () => {
  const box = new Sandbox(TREE);
  box.write({ 'a.txt': 'edited\n' });
  expect((await failureOf(client.remove(box.path('a.txt')))).has('SVN_ERR_CLIENT_MODIFIED')).toBe(true);
  expect(await client.remove(box.path('a.txt'), { force: true })).toBeNull();
  await client.remove([box.path('b.txt')], { keepLocal: true });
  expect(statusLines(box.wc)).toEqual(['D       a.txt', 'D       b.txt']);
  expect([box.exists('a.txt'), box.exists('b.txt')]).toEqual([false, true]);

  const urls = [`${box.url}/a.txt`, `${box.url}/dir`];
  expect(await client.remove(urls, { message: 'Gone', revprops: { ticket: '7' } })).toMatchObject({ revision: 2 });
  expect(changed(box)).toBe('D   a.txt\nD   dir/\n');
  expect(svnlook('propget', '--revprop', box.repo, 'ticket')).toBe('7');
});

test('mkdir works on paths and on URLs, but not on both', async () => {
  const box = new Sandbox();
  expect(await client.mkdir(box.path('x/y'), { makeParents: true })).toBeNull();
  expect(statusLines(box.wc)).toEqual(['A       x', 'A       x/y']);
  expect(await client.mkdir([`${box.url}/a/b`, `${box.url}/c d`], 'Layout', { makeParents: true })).toMatchObject({
    revision: 1,
  });
  expect(changed(box)).toBe('A   a/\nA   a/b/\nA   c d/\n');
  await expect(client.mkdir(`${box.url}/e`)).rejects.toThrow('needs a message');
  await expect(client.mkdir([`${box.url}/e`, box.path('e')], 'Both')).rejects.toThrow('all URLs or all local paths');
});

describe('copy', () => {
  test('in all four directions', async () => {
    const box = new Sandbox(TREE);
    box.commit({ 'a.txt': 'second\n' });
    expect(await client.copy([box.path('a.txt'), box.path('b.txt')], box.path('dir'))).toBeNull();
    await client.copy({ target: `${box.url}/a.txt`, revision: 1 }, box.path('old.txt'));
    expect(statusLines(box.wc)).toEqual(['A  +    dir/a.txt', 'A  +    dir/b.txt', 'A  +    old.txt']);
    expect(box.read('old.txt')).toBe('a\n');

    await client.copy(`${box.url}/dir`, `${box.url}/tags/one`, { message: 'Tag', makeParents: true });
    expect(changed(box)).toBe('A   tags/\nA + tags/one/\n    (from dir/:r2)\n');
    expect(await client.copy(box.path('dir'), `${box.url}/tags/two`, { message: 'Tag' })).toMatchObject({
      revision: 4,
    });
    expect(svn('list', `${box.url}/tags/two`)).toBe('a.txt\nb.txt\nc.txt\n');
  });

  test('copyAsChild and metadataOnly', async () => {
    const box = new Sandbox(TREE);
    expect((await failureOf(client.copy(box.path('a.txt'), box.path('dir'), { copyAsChild: false }))).code).toBe(
      'SVN_ERR_ENTRY_EXISTS',
    );
    box.write({ 'made.txt': 'by hand\n' });
    await client.copy(box.path('a.txt'), box.path('made.txt'), { metadataOnly: true });
    expect(statusLines(box.wc)).toEqual(['A  +    made.txt']);
    expect(box.read('made.txt')).toBe('by hand\n');
  });

  test('pins externals as svn does, or only the named ones', async () => {
    const box = new Sandbox({ ...TREE, 'app/x': '' });
    svn('propset', 'svn:externals', '^/dir one\n^/dir two', box.path('app'));
    box.commit();
    const app = `${box.url}/app`;
    const externals = (name: string) => svn('propget', 'svn:externals', `${box.url}/${name}`);
    await client.copy(app, `${box.url}/ours`, { message: 'Pin', pinExternals: true });
    svn('copy', '--pin-externals', app, `${box.url}/theirs`, '-m', 'Pin');
    expect(externals('ours')).toBe(externals('theirs').replaceAll('@3', '@2'));
    const externalsToPin = [{ target: app, externals: '^/dir two' }];
    await client.copy(app, `${box.url}/some`, { message: 'Pin', pinExternals: true, externalsToPin });
    expect(externals('some').trim()).toBe('^/dir one\n^/dir@4 two');
  });
});

test('move is tracked in a working copy, and is one commit on URLs', async () => {
  const box = new Sandbox(TREE);
  expect(await client.move(box.path('a.txt'), box.path('new/a.txt'), { makeParents: true })).toBeNull();
  expect(statusLines(box.wc)).toContain('        > moved from a.txt');
  await client.move([`${box.url}/a.txt`, `${box.url}/b.txt`], `${box.url}/dir`, { message: 'Move' });
  expect(changed(box)).toBe(
    'D   a.txt\nD   b.txt\nA + dir/a.txt\n    (from a.txt:r1)\nA + dir/b.txt\n    (from b.txt:r1)\n',
  );
});

test('no URL can be moved into itself, the root included', async () => {
  const box = new Sandbox(TREE);
  for (const source of [box.url, `${box.url}/dir`]) {
    await expect(client.move(source, `${box.url}/dir/inside`, { message: 'Move' })).rejects.toThrow('into itself');
  }
  expect(box.youngest()).toBe(1);
});

test('revert is shallow by default, keeps added files, and reports what it skipped', async () => {
  const box = new Sandbox(TREE);
  box.write({ 'a.txt': 'edit\n', 'dir/c.txt': 'edit\n', kept: '', gone: '', stray: '' });
  svn('add', box.path('kept'), box.path('gone'));
  await client.revert([box.path('dir'), box.path('kept')]);
  await client.revert(box.path('gone'), { removeAdded: true });
  const error = await failureOf(client.revert([box.path('stray'), box.path('a.txt')]));
  expect(error.failures).toMatchObject([{ path: box.path('stray') }]);
  expect(statusLines(box.wc)).toEqual(['M       dir/c.txt', '?       kept', '?       stray']);
  await client.revert(box.wc, { depth: 'infinity' });
  expect(box.read('dir/c.txt')).toBe('c\n');
});

test('an empty list of targets does nothing', async () => {
  const box = new Sandbox(TREE);
  const results = [
    client.add([]),
    client.remove([]),
    client.mkdir([]),
    client.copy([], box.wc),
    client.move([], box.wc),
    client.revert([]),
    client.checkin([], 'Nothing'),
    client.propset('p', 'v', []),
  ];
  expect(await Promise.all(results)).toEqual(results.map(() => null));
  expect(await client.lock([])).toEqual([]);
  await client.unlock([]);
  expect([box.youngest(), statusLines(box.wc)]).toEqual([1, []]);
});

test('changelists', async () => {
  const box = new Sandbox(TREE);
  await client.addToChangelist([box.path('a.txt'), box.path('b.txt')], 'première');
  await client.addToChangelist(box.path('dir'), 'other', { depth: 'infinity' });
  await client.removeFromChangelists(box.path('b.txt'));
  const listed = statusLines(box.wc).join('');
  expect(listed).toContain("'other':        dir/c.txt");
  expect(listed).toContain("'première':        a.txt");
  expect(listed).not.toContain('b.txt');
  expect(await client.getChangelist(box.wc, { changelists: ['other'] })).toEqual([
    { path: box.path('dir/c.txt'), changelist: 'other' },
  ]);
  expect(await client.getChangelist(box.wc)).toHaveLength(2);
  expect((await failureOf(client.addToChangelist(box.path('dir'), 'x'))).code).toBe('SVN_ERR_CLIENT_IS_DIRECTORY');
});

test('a path that is not versioned fails alone, for changelists and resolved', async () => {
  const box = new Sandbox(TREE);
  const paths = [box.path('missing'), box.path('a.txt')];
  for (const call of [
    client.resolved(paths),
    client.removeFromChangelists(paths),
    client.addToChangelist(paths, 'x'),
  ].map(failureOf)) {
    expect((await call).failures).toMatchObject([{ path: paths[0], notFound: true }]);
  }
  expect(statusLines(box.wc)).toEqual(["--- Changelist 'x':", '        a.txt']);
});

test('a refused lock rejects with the locks that were granted', async () => {
  const box = new Sandbox(TREE);
  svn('lock', `${box.url}/a.txt`, '--username', 'other');
  const error = await failureOf(client.lock([box.path('a.txt'), box.path('b.txt')]));
  expect(error).toMatchObject({
    code: 'SVN_ERR_FS_PATH_ALREADY_LOCKED',
    failures: [{ path: box.path('a.txt') }],
    result: [{ path: '/b.txt', owner: 'dev1', comment: null }],
  });
  expect((await failureOf(client.unlock(`${box.url}/a.txt`))).failures).toMatchObject([{ path: `${box.url}/a.txt` }]);
  await client.lock(`${box.url}/a.txt`, 'Stolen', { force: true });
  expect(svnlook('lock', box.repo, 'a.txt')).toContain('Owner: dev1');
  await new Client({ username: 'third' }).unlock(`${box.url}/a.txt`, { force: true });
  expect(svnlook('lock', box.repo, 'a.txt')).toBe('');
});
