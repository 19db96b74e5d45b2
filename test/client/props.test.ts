import { join } from 'node:path';
import { Client } from 'libsvn';
import { expect, test } from 'vitest';
import { failureOf, toArray } from '../support/async';
import { Sandbox, writeFiles } from '../support/sandbox';
import { bytesOf, svn, svnlook } from '../support/svn';

const client = new Client();
const TREE = { 'a.txt': 'a\n', 'dir/sub/b.txt': 'b\n' };
const stored = (name: string, target: string) => bytesOf('svn', ['propget', '--no-newline', name, target]);

test.each([
  ['custom', 'one\r\ntwo'],
  ['custom', Buffer.from([0xff, 0, 0xfe])],
  ['custom', ''],
  ['__proto__', 'naïve\0修正'],
  ['svn:ignore', '*.é\r\n*.tmp'],
  ['svn:ignore', '\uFEFF*.tmp\r'],
])('the property %s with the value %j is stored as svn stores it, and read back exactly', async (name, value) => {
  const box = new Sandbox(TREE);
  writeFiles(box.dir, { value });
  svn('propset', name, '-F', join(box.dir, 'value'), box.path('dir/sub'));
  expect(await client.propset(name, value, box.path('dir'))).toBeNull();
  const expected = stored(name, box.path('dir/sub'));
  expect(stored(name, box.path('dir'))).toEqual(expected);
  expect(await client.propget(name, box.path('dir'))).toEqual(
    typeof value === 'string' ? expected.toString() : expected,
  );
});

test('local properties: depth, checks and deletion', async () => {
  const box = new Sandbox(TREE);
  await client.propset('p', 'v', box.path('dir'), { depth: 'infinity' });
  await client.propdel('p', [box.path('dir/sub')]);
  expect(svn('propget', '-R', 'p', box.wc).trim().split('\n').sort()).toEqual([
    `${box.path('dir')} - v`,
    `${box.path('dir/sub/b.txt')} - v`,
  ]);
  expect(await client.proplist(box.path('dir'))).toEqual({ p: 'v' });
  expect(await client.proplist(box.path('dir'), { revision: 'BASE' })).toEqual({});
  expect(await client.propget('toString', box.path('dir'))).toBeNull();
  expect((await failureOf(client.propset('bad name', 'v', box.wc))).code).toBe('SVN_ERR_CLIENT_PROPERTY_NAME');
  expect((await failureOf(client.propset('svn:mime-type', 'odd', box.path('a.txt')))).code).toBe(
    'SVN_ERR_BAD_MIME_TYPE',
  );
  await expect(client.propset('svn:ignores', 'x', box.wc)).rejects.toThrow('skipChecks');
  await client.propset('svn:ignores', 'x', box.wc, { skipChecks: true });
  expect(String(stored('svn:ignores', box.wc))).toBe('x');
  expect((await failureOf(client.propget('p', box.path('missing')))).notFound).toBe(true);
});

test('properties on URLs: commits, a base revision, trees and inheritance', async () => {
  const box = new Sandbox(TREE);
  const dir = `${box.url}/dir`;
  expect(await client.propset('p', 'root', box.url, { message: 'Set' })).toMatchObject({ revision: 2 });
  await client.propset('p', 'file', `${dir}/sub/b.txt`, { message: 'Set' });
  await client.propset('q', 'dir', dir, { message: 'Set' });
  expect(svnlook('propget', box.repo, 'p', 'dir/sub/b.txt')).toBe('file');
  expect(await toArray(client.iterProps(dir, { depth: 'infinity', name: 'p', inherited: true }))).toEqual([
    { path: box.url, props: { p: 'root' }, inherited: true },
    { path: `${dir}/sub/b.txt`, props: { p: 'file' }, inherited: false },
  ]);
  expect((await failureOf(client.propdel('q', dir, { message: 'Stale', baseRevision: 1 }))).code).toBe(
    'SVN_ERR_FS_TXN_OUT_OF_DATE',
  );
  await client.propdel('q', dir, { message: 'Delete' });
  expect(svn('proplist', dir)).toBe('');
  expect(await client.propget('q', dir, { revision: 4 })).toBe('dir');
});

test('revision properties, with the atomic check of the old value', async () => {
  const box = new Sandbox(TREE);
  const look = (name: string) => svnlook('propget', '--revprop', '-r', '1', box.repo, name);
  expect(await client.revproplist(box.wc)).toEqual({
    'svn:author': 'alice',
    'svn:date': look('svn:date'),
    'svn:log': 'Start',
  });
  expect((await failureOf(client.revpropset('svn:log', 'x', box.url))).code).toBe('SVN_ERR_REPOS_DISABLED_FEATURE');
  box.hook('pre-revprop-change', 'exit 0');

  expect(await client.revpropset('svn:log', 'a\r\nb', box.url, { revision: 1, originalPropValue: 'Start' })).toBe(1);
  for (const originalPropValue of ['Start', null]) {
    const error = await failureOf(client.revpropset('svn:log', 'lost', box.url, { originalPropValue }));
    expect(error.has('SVN_ERR_FS_PROP_BASEVALUE_MISMATCH')).toBe(true);
  }
  expect(look('svn:log')).toBe('a\nb');
  await client.revpropset('fresh', 'new', box.url, { originalPropValue: null });
  expect(await client.revpropget('fresh', box.url, { revision: 1 })).toBe(look('fresh'));
  await client.revpropdel('fresh', box.url);
  expect(svnlook('proplist', '--revprop', box.repo)).not.toContain('fresh');
  expect(await client.revpropget('fresh', box.url)).toBeNull();
});
