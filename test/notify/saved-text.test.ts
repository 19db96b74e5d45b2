// Text reaches the commands from files, as editors save them.
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Notifier } from 'libsvn/notify';
import { expect, test } from 'vitest';
import { runNode } from '../support/child';
import { parseMail, SMTP_LOGIN, SVNNOTIFY, SVNREVIEW, startSmtp } from '../support/mail';
import { Sandbox, tempDir, writeFiles } from '../support/sandbox';
import { bytesOf } from '../support/svn';
import { History, put } from './history';

const history = new History();
history.add('Start', put('a.txt', 'a\n'));
const commit = { reposPath: history.repo, revision: 1, to: 'dev@example.com', handler: 'HTML' };

function saved(text: string, encoding: string) {
  const folder = tempDir();
  writeFiles(folder, { text: bytesOf('iconv', ['-f', 'UTF-8', '-t', encoding], { input: text }) });
  return join(folder, 'text');
}

function withBanners(file: string) {
  const script =
    '"$0" "$1" -p "$2" -r 1 -t a@example.com -H HTML --dry-run --header "$(cat "$3")" --footer="$(cat "$3")"';
  return promisify(execFile)('sh', ['-c', script, process.execPath, SVNNOTIFY, history.repo, file]);
}

test.each(['UTF-8', 'UTF-16LE', 'UTF-16BE'])(
  'a header and footer from a %s file with a mark are markup',
  async (name) => {
    const { html } = await parseMail((await withBanners(saved('\ufeff<b>Team</b>\r\n', name))).stdout);
    expect(html.match(/id="\w+er"[^>]*><b>Team<\/b><\/div>/g)).toHaveLength(2);
  },
);

test('UTF-16 that the shell has damaged is refused with the fix', async () => {
  await expect(withBanners(saved('\ufeff<b>Команда</b>', 'UTF-16LE'))).rejects.toThrow(/UTF-16.*Save it as UTF-8/);
});

test("a mark changes nothing in a program's options or a filter's markup", async () => {
  const mailWith = async (mark: string) => {
    const filter = {
      startHtml: () => [`${mark}<!DOCTYPE html><html><body>`],
      css: (rules: string[]) => [...rules, `${mark}@media print { h3 { color: red } }`],
    };
    const texts = { header: `${mark}<b>A</b>`, footer: `${mark}<i>B</i>`, subjectPrefix: `${mark}C` };
    const { subject, html } = await new Notifier({ ...commit, ...texts, filter }).prepare();
    return { subject, html };
  };
  expect(await mailWith('\ufeff')).toEqual(await mailWith(''));
});

test.each([
  ['Markdown', '# Title'],
  ['Trac', '* Title'],
])('%s reads the first line of a log message that has a mark', async (filter, line) => {
  const revision = history.add(`\ufeff${line}`, put(filter, 'x'));
  expect((await new Notifier({ ...commit, revision, filter }).prepare()).html).toMatch(/<(h1|li)[^>]*>Title/);
});

test.each([
  ['Café 日本', 'UTF-8', 'GBK'],
  ['Café', 'UTF-8', 'Shift_JIS'],
  ['Café', 'UTF-8', 'EUC-KR'],
  ['Café', 'UTF-8', 'ISO-2022-JP'],
  ['Plain!', 'UTF-8', 'UTF-16LE'],
  ['请看一下', 'GBK', 'GBK'],
  ['日本語', 'ISO-2022-JP', 'ISO-2022-JP'],
  ['Привет', 'UTF-16LE', 'UTF-16LE'],
])('the message file %s in %s is read under --encoding %s', async (text, encoding, option) => {
  const box = new Sandbox({ a: 'a\n' });
  box.write({ a: 'b\n' });
  const args = [box.wc, '-t', commit.to, '-F', saved(text, encoding), '-c', option, '--dry-run'];
  expect((await parseMail((await runNode([SVNREVIEW, ...args])).stdout)).subject).toBe(`[review] ${text}`);
});

test('a UTF-8 password file is read under a multi-byte --encoding', async () => {
  const { port, received } = await startSmtp({ allowInsecureAuth: true });
  const login = { smtpUser: SMTP_LOGIN.user, smtpPassFile: saved(SMTP_LOGIN.pass, 'UTF-8') };
  await new Notifier({ ...commit, ...login, smtp: `127.0.0.1:${port}`, encoding: 'GBK' }).execute();
  expect(received).toMatchObject([{ user: SMTP_LOGIN.user }]);
});
