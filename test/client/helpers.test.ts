import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { getAdmDir, isAdmDir, isUrl, joinUrl, parseExternals, parseMergeinfo, svnVersion, version } from 'libsvn';
import { expect, test } from 'vitest';
import { projectRoot, runScript } from '../support/child';
import { Sandbox } from '../support/sandbox';
import { svn } from '../support/svn';

test('versions', () => {
  const { major, minor, patch, bundled } = svnVersion;
  expect(bundled).toBe(process.env.LIBSVN_USE === 'bundled');
  // test/dist checks the bundled one's.
  if (!bundled) expect(`${major}.${minor}.${patch}`).toBe(svn('--version', '--quiet').trim());
  expect(version).toBe(JSON.parse(readFileSync(join(projectRoot, 'package.json'), 'utf8')).version);
});

test('isUrl', () => {
  expect(['svn+ssh://host/a', 'FILE:///a', new URL('http://host')].map(isUrl)).toEqual([true, true, true]);
  expect(['', 'a/b', '/a://b', 'C:\\a'].map(isUrl)).toEqual([false, false, false, false]);
});

test('joinUrl escapes as svn does', () => {
  const name = '100% naïve #1?.txt';
  const box = new Sandbox({ [`dir/${name}`]: '' });
  expect(joinUrl(`${box.url}/`, '/dir/', name)).toBe(
    svn('info', '--show-item', 'url', '--no-newline', box.path('dir', name)),
  );
  expect(() => joinUrl(box.url, '../other')).toThrow("must not contain '..'");
});

test('the administrative directory can be renamed', async () => {
  expect([getAdmDir(), isAdmDir('.svn'), isAdmDir('_svn')]).toEqual(['.svn', true, false]);
  const box = new Sandbox();
  const script = `import { Client, getAdmDir, setAdmDir } from 'libsvn';
    setAdmDir('_svn');
    await new Client().checkout(process.argv[2], process.argv[3]);
    console.log(getAdmDir());`;
  expect((await runScript(script, box.url, box.path('inner'))).stdout).toBe('_svn\n');
  expect(box.exists('inner/_svn/wc.db')).toBe(true);
});

test('parseExternals', () => {
  const text = '\uFEFF# Libraries\r\n-r5 ^/lib@7 "my lib"\r\nold http://host/old\r\n../x@{2020-01-31T00:00Z} x';
  expect(parseExternals(text)).toEqual([
    { targetDir: 'my lib', url: '^/lib', revision: 5, pegRevision: 7 },
    { targetDir: 'old', url: 'http://host/old', revision: null, pegRevision: null },
    { targetDir: 'x', url: '../x', revision: new Date('2020-01-31'), pegRevision: new Date('2020-01-31') },
  ]);
  expect(() => parseExternals('^/lib ../outside')).toThrow("involves '..'");
});

test('parseMergeinfo', () => {
  expect(parseMergeinfo('/trunk:3-5,9*\r\n/b é:7\r\n')).toEqual({
    '/trunk': [
      { start: 2, end: 5, inheritable: true },
      { start: 8, end: 9, inheritable: false },
    ],
    '/b é': [{ start: 6, end: 7, inheritable: true }],
  });
  expect(() => parseMergeinfo('/trunk:5-3')).toThrow('reversed');
});
