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
