import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { sendForReview } from 'libsvn/notify';
import { expect, test } from 'vitest';
import { runNode } from '../support/child';
import { makeSendmail, parseMail, SVNREVIEW, startSmtp } from '../support/mail';
import { readFiles, Sandbox, writeFiles } from '../support/sandbox';
import { bytesOf, svn } from '../support/svn';

const PICTURE = Buffer.from([0x89, 0x50, 0, 0xff, 13, 10, 0]);
const ask = { to: 'ann@example.com', message: 'Please look' };

function edited() {
  const box = new Sandbox({
    'a.txt': 'a\r\n',
    'src/b.ts': 'b\n',
    'src/same': 's\n',
    'gone.txt': 'g\n',
    'mine.txt': 'm\n',
  });
  box.write({ 'a.txt': 'a\r\nmore\r\n', 'src/b.ts': 'B\n', 'mine.txt': 'M\n', 'new/naïve @1.txt': 'çà\n', stray: 'x' });
  svn('add', box.path('new'));
  svn('rm', box.path('gone.txt'));
  svn('changelist', 'mine', box.path('mine.txt'));
  return box;
}
const members = (box: Sandbox, changelist: string) =>
  [
    ...bytesOf('svn', ['info', '-R', '--cl', changelist], { cwd: box.wc })
      .toString()
      .matchAll(/^Path: (.*)/gm),
  ]
    .map(([, path]) => path)
    .sort();

test('svnreview mails the diff and the files, commits nothing, and marks the files', async () => {
  const box = edited();
  const { port, received } = await startSmtp();
  const text = 'Is this right? <e-mail:bob@example.com; cy@example.com>\nThanks <E-mail:ann@example.com>';
  const expected = bytesOf('svn', ['diff'], { cwd: box.wc });
  const args = ['.', '--to', 'ann@example.com', '-m', text, '-f', 'me@example.com', '--smtp', `localhost:${port}`];
  const exit = await runNode([SVNREVIEW, ...args], { cwd: box.wc });
  expect(exit).toMatchObject({
    code: 0,
    stdout: 'Sent 6 changed paths to ann@example.com, bob@example.com, cy@example.com.\n',
  });

  expect(received).toMatchObject([
    { from: 'me@example.com', to: ['ann@example.com', 'bob@example.com', 'cy@example.com'] },
  ]);
  const mail = await parseMail(received[0].raw);
  expect(mail.subject).toBe('[review] Is this right?');
  expect(mail.text).not.toMatch(/e-mail:|stray/i);
  expect(mail.html).toContain('+more');
  const [diff, ...files] = mail.attachments;
  expect([diff.filename, diff.content]).toEqual(['changes.diff', expected]);
  expect(Object.fromEntries(files.map((file) => [file.filename, file.content.toString()]))).toEqual({
    'a.txt': 'a\r\nmore\r\n',
    'b.ts': 'B\n',
    'mine.txt': 'M\n',
    'naïve @1.txt': 'çà\n',
  });
  expect(box.youngest()).toBe(1);
  expect(members(box, 'in-review')).toEqual(['a.txt', 'gone.txt', 'new/naïve @1.txt', 'src/b.ts']);
  expect(members(box, 'mine')).toEqual(['mine.txt']);

  const other = box.checkout();
  writeFiles(box.dir, { patch: diff.content });
  svn('patch', join(box.dir, 'patch'), other);
  expect({ ...readFiles(other), stray: 'x' }).toEqual(readFiles(box.wc));
});

test('only the paths given are sent, each once', async () => {
  const box = edited();
  const paths = ['src', 'src/b.ts', 'a.txt', 'new/naïve @1.txt'].map((name) => box.path(name));
  const { mail, marked } = await sendForReview(paths, { ...ask, sendmail: makeSendmail().path });
  expect(mail.text?.match(/^Index: .*/gm)).toEqual(['Index: src/b.ts', 'Index: a.txt', 'Index: new/naïve @1.txt']);
  expect(marked).toEqual(paths.slice(1));
  expect(members(box, 'in-review')).toEqual(['a.txt', 'new/naïve @1.txt', 'src/b.ts']);
});

test('nothing is marked after a failure or a dry run', async () => {
  const box = edited();
  const sendmail = makeSendmail('exit 3');
  const args = [SVNREVIEW, box.wc, '-m', '<e-mail:ann@example.com>', '-s', sendmail.path];
  expect((await parseMail((await runNode([...args, '--dry-run'])).stdout)).to).toEqual(['ann@example.com']);
  expect(sendmail.wasRun()).toBe(false);
  expect(await runNode(args)).toMatchObject({ code: 1, stderr: expect.stringMatching(/^svnreview: .*status 3\n$/) });
  expect(members(box, 'in-review')).toEqual([]);
});

test("a binary file is attached whole, a link's target is not, and a property change counts", async () => {
  const box = new Sandbox({ 'p.txt': 'p\n' });
  box.write({ 'logo.png': PICTURE, 'changes.diff': 'mine\n' });
  writeFiles(box.dir, { secret: 'private words' });
  symlinkSync('../secret', box.path('link'));
  svn('add', '--force', box.wc);
  svn('propset', 'p', 'v', box.path('p.txt'), box.wc);
  const mail = await parseMail((await sendForReview(box.wc, { ...ask, dryRun: true })).mail.raw);
  expect(mail.attachments.map((file) => file.filename)).toEqual([
    'all-changes.diff',
    'changes.diff',
    'logo.png',
    'p.txt',
  ]);
  expect(mail.attachments[2]).toMatchObject({ mimeType: 'image/png', content: readFileSync(box.path('logo.png')) });
  expect(mail.text).toContain('Property Changed:\n----------------\n    /\n    p.txt\n');
});

test('a message file is read as it was saved, or refused with the fix', async () => {
  const box = edited();
  const run = (content: Buffer, ...args: string[]) => {
    writeFiles(box.dir, { message: content });
    return runNode([SVNREVIEW, box.wc, '-t', ask.to, '-F', join(box.dir, 'message'), '--dry-run', ...args]);
  };
  const subjectOf = async (exit: Promise<{ stdout: string }>) => (await parseMail((await exit).stdout)).subject;
  expect(await subjectOf(run(Buffer.from('\ufeffDéjà\r\nvu', 'utf16le')))).toBe('[review] Déjà');
  expect(await subjectOf(run(Buffer.from('Déjà', 'latin1'), '-c', 'latin1'))).toBe('[review] Déjà');
  expect((await run(Buffer.from('Déjà', 'latin1'))).stderr).toMatch(/not UTF-8.*--encoding/);
});

test('what cannot be reviewed is refused by name', async () => {
  const box = edited();
  const options = { ...ask, dryRun: true };
  await expect(sendForReview(box.path('src/same'), options)).rejects.toThrow('no uncommitted changes');
  await expect(sendForReview([box.path('a.txt'), box.path('stray')], options)).rejects.toThrow('stray');
  await expect(sendForReview(box.dir, options)).rejects.toThrow('not a working copy');
  await expect(sendForReview(box.wc, { message: 'x', dryRun: true })).rejects.toThrow('no recipients');
  await expect(sendForReview(box.wc, { ...options, message: '<e-mail:two words>' })).rejects.toThrow("'two words'");
});

test('the patch carries moved, copied and replaced files', async () => {
  const box = new Sandbox({ moved: 'm\n', edited: 'e\nf\n', source: 's\n', replaced: 'r\n', 'dir/inner': 'i\n' });
  svn('mv', box.path('moved'), box.path('moved2'));
  svn('mv', box.path('edited'), box.path('edited2'));
  svn('cp', box.path('source'), box.path('copy'));
  svn('cp', box.path('dir'), box.path('dir2'));
  svn('rm', box.path('replaced'));
  svn('cp', box.path('source'), box.path('replaced'));
  box.write({ edited2: 'e\nF\n' });
  const { mail } = await sendForReview(box.wc, { ...ask, dryRun: true });
  const other = box.checkout();
  writeFiles(box.dir, { patch: (await parseMail(mail.raw)).attachments[0].content });
  svn('patch', join(box.dir, 'patch'), other);
  expect(readFiles(other)).toEqual(readFiles(box.wc));
  expect(mail.text).toContain(' e\n-f\n+F\n');
});

test('a long run of spaces in a file name makes no blank header line', async () => {
  const name = `a${' '.repeat(200)}b`;
  const box = new Sandbox({ [name]: 'one\n' });
  box.write({ [name]: 'two\n' });
  const { mail } = await sendForReview(box.wc, { ...ask, dryRun: true });
  expect(mail.raw.toString().split('Content-Type: text/plain').at(-1)).not.toMatch(/\n[ \t]+\r?\n/);
  expect((await parseMail(mail.raw)).attachments[1].filename).toBe(name);
});
