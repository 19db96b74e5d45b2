import { join } from 'node:path';
import { Client, parsePatch } from 'libsvn';
import { beforeAll, expect, test } from 'vitest';
import { failureOf } from '../support/async';
import { readFiles, Sandbox, tempDir, writeFiles } from '../support/sandbox';
import { bytesOf, statusLines, svn } from '../support/svn';

const client = new Client();
const BEFORE = '1\n2\n3\n4\ncafé\n6\n7\n8\n9\n';
const AFTER = BEFORE.replace('café', 'thé');
const PLAIN = '--- é.txt\n+++ é.txt\n@@ -3,4 +3,4 @@\n 3\n 4\n-café\n+thé\n 6\n';
let box: Sandbox;
let svnPatch: string;

beforeAll(() => {
  box = new Sandbox({ 'é.txt': BEFORE, 'gone.txt': 'gone\n' });
  box.write({ 'é.txt': AFTER, 'new.txt': 'no newline' });
  svn('add', box.path('new.txt'));
  svn('remove', box.path('gone.txt'));
  svn('propset', 'p', 'v\n', box.path('é.txt'));
  svnPatch = bytesOf('svn', ['diff'], { cwd: box.wc }).toString();
});

function saved(patch: string | Buffer) {
  const folder = tempDir();
  writeFiles(folder, { 'my changes.patch': patch });
  return join(folder, 'my changes.patch');
}

test('patch does what svn does, forwards, dry and in reverse', async () => {
  const [ours, theirs, file] = [box.checkout(), box.checkout(), saved(svnPatch)];
  const dry = await client.patch(file, ours, { dryRun: true });
  expect(statusLines(ours)).toEqual([]);
  const outcome = await client.patch(file, ours);
  svn('patch', file, theirs);
  expect([readFiles(ours), statusLines(ours)]).toEqual([readFiles(theirs), statusLines(theirs)]);
  expect(outcome).toMatchObject({
    patched: ['gone.txt', 'new.txt', 'é.txt'].map((name) => join(ours, name)),
    conflicts: [],
    skipped: [],
  });
  expect(dry).toEqual(outcome);
  await client.patch(file, ours, { reverse: true });
  expect(readFiles(ours)).toEqual({ 'é.txt': BEFORE, 'gone.txt': 'gone\n' });
});

test('the outcome tells of fuzz, rejected hunks and skipped files', async () => {
  const [fuzzy, clashing] = [box.checkout(), box.checkout()];
  writeFiles(fuzzy, { 'é.txt': `0\n${BEFORE.replace('2', 'two')}` });
  expect((await client.patch(saved(svnPatch), fuzzy)).hunks).toContainEqual(
    expect.objectContaining({ path: join(fuzzy, 'é.txt'), propName: null, status: 'applied', fuzz: 1, matchedLine: 3 }),
  );
  writeFiles(clashing, { 'é.txt': 'other\n' });
  const outcome = await client.patch(saved(PLAIN + PLAIN.replaceAll('é.txt', '../outside')), clashing);
  expect(outcome).toMatchObject({ patched: [], conflicts: [join(clashing, 'é.txt')], hunks: [{ status: 'rejected' }] });
  expect(outcome.skipped).toHaveLength(1);
  expect(readFiles(clashing)['é.txt.svnpatch.rej']).toContain('+thé');
});

test.each<[string, string | Buffer, object?]>([
  ['a byte-order mark', `\uFEFF${PLAIN}`],
  ['UTF-16LE', Buffer.from(`\uFEFF${PLAIN}`, 'utf16le')],
  ['UTF-16BE', Buffer.from(`\uFEFF${PLAIN}`, 'utf16le').swap16()],
  ['no final newline', PLAIN.trimEnd()],
  ['mail around it', `Hello,\n\n${PLAIN}\nRegards\n`],
  ['a prefix to strip', PLAIN.replaceAll('é.txt', 'project/é.txt'), { stripCount: 1 }],
])('a patch with %s applies', async (_, patch, options) => {
  const wc = box.checkout();
  await client.patch(saved(patch), wc, options);
  expect(readFiles(wc)['é.txt']).toBe(AFTER);
  expect(parsePatch(patch)[0].hunks[0].modifiedText).toContain('thé\n');
});

test('a patch with CRLF gives what svn gives', async () => {
  const [ours, theirs, file] = [box.checkout(), box.checkout(), saved(PLAIN.replaceAll('\n', '\r\n'))];
  await client.patch(file, ours);
  svn('patch', file, theirs);
  expect(readFiles(ours)).toEqual(readFiles(theirs));
  expect(readFiles(ours)['é.txt']).toContain('thé');
});

test('a file that holds no patch, or is missing, says so', async () => {
  for (const content of ['', 'Just some words\n']) {
    await expect(client.patch(saved(content), box.wc)).rejects.toThrow(/my changes.patch' holds no patch/);
    expect(() => parsePatch(content)).toThrow('holds no patch');
  }
  expect(await failureOf(client.patch(join(box.dir, 'missing'), box.wc))).toMatchObject({
    code: 'ENOENT',
    notFound: true,
  });
});

test('parsePatch gives the files and hunks of what svn diff wrote', () => {
  expect(parsePatch(svnPatch)).toMatchObject([
    { oldFilename: 'gone.txt', operation: 'modified', hunks: [{ originalText: 'gone\n', modifiedText: '' }] },
    { newFilename: 'new.txt', hunks: [{ modifiedText: 'no newline' }] },
    {
      newFilename: 'é.txt',
      binary: false,
      hunks: [
        {
          originalStart: 2,
          originalLength: 7,
          modifiedStart: 2,
          modifiedLength: 7,
          leadingContext: 3,
          trailingContext: 3,
          originalText: BEFORE.slice(2, -2),
          modifiedText: AFTER.slice(2, -2),
        },
      ],
      propPatches: [{ name: 'p', operation: 'added', hunks: [{ modifiedText: 'v\n' }] }],
    },
  ]);
  const git = parsePatch(bytesOf('svn', ['diff', '--git'], { cwd: box.wc }));
  expect(git.map((file) => file.operation)).toEqual(['deleted', 'added', 'modified']);
  expect(parsePatch(PLAIN, { reverse: true })[0].hunks[0].modifiedText).toContain('café');
  const latin1 = Buffer.from(PLAIN.replaceAll('é.txt', 'e.txt'), 'latin1');
  expect(parsePatch(latin1)[0].hunks[0].originalText).toEqual(Buffer.from('3\n4\ncafé\n6\n', 'latin1'));
});

test.each([
  [
    'a new file',
    'diff --git "a/na\\303\\257ve \\"1\\".txt" "b/na\\303\\257ve \\"1\\".txt"\nnew file mode 100644\nindex 0000000..587be6b\n--- /dev/null\n+++ "b/na\\303\\257ve \\"1\\".txt"\t\n@@ -0,0 +1 @@\n+x\n',
  ],
  ['an empty file', 'diff --git "a/\\303\\274" "b/\\303\\274"\nnew file mode 100644\nindex 0000000..e69de29\n'],
  [
    'a rename',
    'diff --git "a/\\303\\251.txt" b/e.txt\nsimilarity index 100%\nrename from "\\303\\251.txt"\nrename to e.txt\n',
  ],
  ["GNU diff's", PLAIN.replaceAll('é.txt', '"\\303\\251.txt"\t2020-01-01 00:00:00 +0000')],
])('a quoted name in %s patch does what the plain name does for svn', async (_, quoted) => {
  const plain = quoted
    .replace(/(?<!\\)"/g, '')
    .replaceAll('\\"', '"')
    .replace(/(\\\d{3})+/g, (octal) => String(Buffer.from(octal.match(/\d+/g).map((n) => Number.parseInt(n, 8)))));
  for (const patch of [quoted, `\ufeff${quoted}`]) {
    const [ours, theirs] = [box.checkout(), box.checkout()];
    const { patched } = await client.patch(saved(patch), ours);
    svn('patch', saved(plain), theirs);
    expect([readFiles(ours), statusLines(ours)]).toEqual([readFiles(theirs), statusLines(theirs)]);
    expect(patched.length).toBeGreaterThan(0);
    expect(parsePatch(patch)).toEqual(parsePatch(plain));
  }
});

test("quotes stay in a hunk's lines, and in a name that svn wrote", async () => {
  const own = new Sandbox({ '"q"': '-- "\\303"\n' });
  own.write({ '"q"': '++ "\\251"\n' });
  for (const flags of [[], ['--git']]) {
    const wc = own.checkout();
    await client.patch(saved(bytesOf('svn', ['diff', ...flags], { cwd: own.wc })), wc);
    expect(readFiles(wc)).toEqual(readFiles(own.wc));
  }
  const gits = 'diff --git a/x b/x\n--- a/x\n+++ b/x\n@@ -1 +1 @@\n--- "\\303"\n+++ "\\251"\n';
  expect(parsePatch(gits)[0].hunks).toMatchObject([{ originalText: '-- "\\303"\n', modifiedText: '++ "\\251"\n' }]);
});

test('a path that is left alone is skipped, and a diff with no text to show is no error', async () => {
  const own = new Sandbox({ 'lib/a': 'a\n', 'logo.bin': Buffer.from([0, 1]) });
  const diffOf = (name: string) => bytesOf('svn', ['diff', name], { cwd: own.wc });
  own.write({ 'logo.bin': Buffer.from([0, 2]), empty: '' });
  svn('add', own.path('empty'));
  svn('propset', 'svn:mergeinfo', '/branch:1', own.path('lib'));
  const wc = own.checkout();
  expect(await client.patch(saved(diffOf('lib')), wc)).toMatchObject({ patched: [], skipped: [join(wc, 'lib')] });
  for (const name of ['logo.bin', 'empty']) {
    expect(parsePatch(diffOf(name))).toEqual([]);
    expect((await client.patch(saved(diffOf(name)), wc)).patched).toEqual([]);
  }
  expect(statusLines(wc)).toEqual([]);
});

test('a file name in another encoding is named as the cause', async () => {
  const patch = saved(Buffer.from(PLAIN, 'latin1'));
  await expect(client.patch(patch, box.checkout())).rejects.toThrow('has a file name that is not in UTF-8');
});
