// What a committer writes stays text, and never stops the mail.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Notifier, type NotifierOptions } from 'libsvn/notify';
import { describe, expect, test } from 'vitest';
import { makeSendmail, parseMail } from '../support/mail';
import { tempDir } from '../support/sandbox';
import { bytesOf } from '../support/svn';
import { History, put } from './history';

const history = new History();
const prepare = (revision: number, options: Partial<NotifierOptions> = {}) =>
  new Notifier({ reposPath: history.repo, revision, to: 'dev@example.com', withDiff: true, ...options }).prepare();
const longestLine = (wire: string) => Math.max(...wire.split(/\r?\n/).map((line) => line.length));
let files = 0;
const commit = (message: string, content: string | Buffer = 'x\n') => history.add(message, put(`f${files++}`, content));

describe('headers', () => {
  const revision = commit('Subject\u2028Bcc: x@example.net =?utf-8?q?a=0Ab?=\nBcc: x@example.net');

  test.each([
    'ann\nBcc: x@example.net',
    'ann\r\n\r\nbody',
    'a@example.net, b@example.net',
    'group: a@example.net;',
    '-oQ/tmp',
    '"Ann" <-X/tmp@example.net>',
    '=?utf-8?q?a=0Ab?=',
    'józef 修正',
    'DOMAIN\\ann',
    '../"\\',
    'x'.repeat(3000),
    '修'.repeat(3000),
    '',
  ])('the author %# adds no header, recipient or option', async (author) => {
    history.setRevprop(revision, 'svn:author', author);
    const sendmail = makeSendmail();
    const options = { userDomain: 'example.com', setSender: true, attachDiff: true, sendmail: sendmail.path };
    await new Notifier({ reposPath: history.repo, revision, to: 'dev@example.com', ...options }).execute();
    const mail = await sendmail.mail();
    expect(mail.headerNames.toSorted().join(' ')).toBe(
      'content-type date errors-to from message-id mime-version subject to x-mailer',
    );
    expect(mail.to).toEqual(['dev@example.com']);
    expect(mail.subject).toBe(`[${revision}] Subject Bcc: x@example.net =?utf-8?q?a=0Ab?=`);
    expect(mail.head).toMatch(/^[ -~\n]+$/);
    expect(longestLine(mail.wire)).toBeLessThanOrEqual(998);
    expect(sendmail.args()).toEqual(['-oi', '-t', '-f', expect.stringMatching(/^\w[\w+-]*@example\.com$/)]);
    expect(mail.from?.address).toBe(sendmail.args()[3]);
    expect(mail.attachments.map((file) => file.filename)).toEqual([expect.stringMatching(/^r\d+-[^/\n]*\.diff$/)]);
  });

  test.each([
    ['józef', { name: 'józef', address: 'jozef@example.com' }],
    ['ann@example.org', { name: '', address: 'ann@example.org' }],
    ['Ann Lee <ann@example.org>', { name: 'Ann Lee', address: 'ann@example.org' }],
  ])('the sender for %s', async (author, from) => {
    history.setRevprop(revision, 'svn:author', author);
    expect((await parseMail((await prepare(revision, { userDomain: 'example.com' })).raw)).from).toEqual(from);
  });
});

test.each(['-oQ@example.com', 'a@example.net, b@example.net', '@example.com', 'ann\nBcc: x@example.net'])(
  'a hook that makes addresses of the author %j still sends one mail',
  async (from) => {
    const sendmail = makeSendmail();
    const options = { from, toRegexMap: { [from]: '^users/' }, setSender: true, sendmail: sendmail.path };
    await new Notifier({ reposPath: history.repo, revision: 1, to: 'dev@example.com', ...options }).execute();
    expect(sendmail.args()).toEqual(['-oi', '-t', '-f', expect.stringMatching(/^[^-]/)]);
    expect((await sendmail.mail()).headerNames).not.toContain('bcc');
  },
);

test.each([
  ['one word', 'x'.repeat(5000)],
  ['wide characters', '修'.repeat(40_000)],
  ['spaces', `a${' '.repeat(3000)}b`],
])('long lines of %s are whole, and none on the wire is over 998 bytes', async (_name, line) => {
  const revision = commit(line, `${line}\n`);
  const mail = await parseMail(
    (await prepare(revision, { handler: 'Alternative', alternative: 'HTML::ColorDiff' })).raw,
  );
  expect(longestLine(mail.wire)).toBeLessThanOrEqual(998);
  expect(mail.subject).toBe(`[${revision}] ${line.slice(0, 8000 / Buffer.byteLength(line[0]))}`);
  expect(mail.text).toContain(`\n+${line}\n`);
  expect(mail.html).toContain(`+${line}\n`);
});

describe('HTML', () => {
  const markup = '<script>x</script><img src=x onerror=x>"onclick="x';
  const message = [
    markup,
    'javascript://example.com/%0Ax [a](javascript:x) <javascript:x> [javascript:x a] ![i](http://example.com/i.png)',
    'http://example.com/"onclick="x go:javascript:x',
    `{{{\n#!html\n${markup}\n}}}`,
  ].join('\n\n');
  const name = '<img src=x onerror=x>"&.txt';
  const revision = history.add(message, put(name, `${markup}\n`), ['propset', 'p', markup, name]);
  history.setRevprop(revision, 'svn:author', `javascript:x//${markup}`);
  const same = (lines: string[]) => [...lines, markup];

  test.each<[string, Partial<NotifierOptions>]>([
    ['HTML', { handler: 'HTML', wrapLog: true }],
    ['ColorDiff', {}],
    ['Markdown', { filter: 'Markdown' }],
    ['Trac', { filter: 'Trac', tracUrl: 'https://trac.example.com' }],
    ['text filters', { filter: { metadata: same, logMessage: same, fileLists: same, diff: (lines) => lines } }],
  ])('%s makes no markup or script link of it', async (_name, options) => {
    const links = {
      linkize: true,
      authorUrl: '%s',
      ticketMap: { 'go:(\\S+)': '%s', '(src=\\S+)': 'https://example.com/%s' },
    };
    const { html } = await prepare(revision, { handler: 'HTML::ColorDiff', ...links, ...options });
    // Perl's HTML parser says what a reader would see.
    const script = `use HTML::Parser; HTML::Parser->new(start_h => [sub { print "<$_[0]\\n"; print "$_=$_[1]{$_}\\n" for keys %{$_[1]} }, 'tagname,attr'])->parse_file(*STDIN)`;
    const found = bytesOf('perl', ['-e', script], { input: html ?? '' })
      .toString()
      .split('\n');
    expect(found).toContain('<body');
    expect(found.filter((item) => /^(<script|<img|on|src|href=(?!#|https?:|mailto:))/.test(item))).toEqual([]);
    expect(html).toContain('&lt;script&gt;x&lt;/script&gt;');
  });
});

describe('files', () => {
  const bytes = Buffer.concat([Buffer.from('caf\xe9\r\n\0\xff\rold mac\r', 'latin1'), Buffer.from('\nnaïve\n')]);
  const revision = history.add('Odd', put('odd é', bytes));

  test('bytes that are not text are shown as escapes, beside the text that is', async () => {
    const { text, raw } = await prepare(revision);
    expect(text).toContain('+caf\\xE9\n+\\x00\\xFF\n+old mac\n+naïve\n');
    expect(raw.includes(0)).toBe(false);
  });

  test('paths and UTF-8 lines survive --diff-encoding', async () => {
    const { text } = await prepare(revision, { diffEncoding: 'latin1' });
    expect(text).toMatch(/Added: odd é\n.*\+café\n.*\+naïve\n/s);
  });

  test('an attached diff has every byte that svnlook prints', async () => {
    const mail = await parseMail((await prepare(revision, { attachDiff: true })).raw);
    expect(mail.attachments[0].content).toEqual(bytesOf('svnlook', ['diff', history.repo, '-r', String(revision)]));
  });

  test('text that does not fit the encoding is sent as UTF-8', async () => {
    const mail = await parseMail((await prepare(commit('修正'), { encoding: 'ISO-8859-1' })).raw);
    expect(mail.text).toContain('修正');
  });

  test('a legacy log message is read in --svn-encoding', async () => {
    const legacy = new History();
    const props = 'K 7\nsvn:log\nV 4\ncaf\xe9\nPROPS-END\n';
    const dump = `SVN-fs-dump-format-version: 2\n\nRevision-number: 1\nProp-content-length: ${props.length}\nContent-length: ${props.length}\n\n${props}\n`;
    bytesOf('svnadmin', ['load', '--bypass-prop-validation', legacy.repo], { input: Buffer.from(dump, 'latin1') });
    expect((await prepare(1, { reposPath: legacy.repo, svnEncoding: 'latin1' })).subject).toBe('[1] café');
  });
});

test.each([false, true])('headers beyond ASCII are encoded, with attachDiff %s', async (attachDiff) => {
  const options = { attachDiff, to: 'Zoë <z@bücher.example>', addHeader: { 'X-myTeam': 'Équipe' }, language: 'fr' };
  const mail = await parseMail((await prepare(commit('Déjà 修正'), options)).raw);
  expect(mail.head).toMatch(/^[ -~\n]+$/);
  expect(mail.head).toContain('\nX-myTeam: =?UTF-8?Q?=C3=89quipe?=\n');
  expect(mail.wire).toContain('\nContent-Language: fr\n');
  expect([mail.to, mail.subject]).toEqual([['z@xn--bcher-kva.example'], expect.stringMatching(/ Déjà 修正$/)]);
  expect(Date.parse(mail.header('date')[0])).toBeGreaterThan(0);
  expect(mail.header('message-id')).toEqual([expect.stringMatching(/^<[\w-]+@[\w.-]+>$/)]);
});

test('the diff is not computed past its maximum length', async () => {
  const total = 40;
  const content = 'a line of text\n'.repeat(10_000);
  const revision = history.add('Big', ...Array.from({ length: total }, (_, i) => put(`big${i}`, content)));
  const program = join(tempDir(), 'diff');
  writeFileSync(program, '#!/bin/sh\necho >> "$0.runs"\nexec /usr/bin/diff "$@"\n', { mode: 0o755 });
  const { text } = await prepare(revision, { maxDiffLength: 1000, diffSwitches: `--diff-cmd '${program}'` });
  expect(text).toMatch(/\n@@ Diff output truncated at 1000 characters. @@\n$/);
  expect(existsSync(`${program}.runs`)).toBe(true);
  expect(readFileSync(`${program}.runs`).length).toBeLessThan(total / 2);
});

test.each([false, true])('a long run of spaces makes no blank header line (attachDiff: %s)', async (attachDiff) => {
  const spaced = `a${' '.repeat(160)}b`;
  const revision = commit(spaced);
  const { raw } = await prepare(revision, { attachDiff, from: `"${spaced}" <ann@example.com>` });
  const mail = await parseMail(raw);
  expect(mail.head).not.toMatch(/^[ \t]+$/m);
  expect(mail.subject).toBe(`[${revision}] ${spaced}`);
});
