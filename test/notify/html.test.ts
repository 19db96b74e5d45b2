import { Notifier, type NotifierOptions } from 'libsvn/notify';
import { describe, expect, test } from 'vitest';
import { ourMail, perlMail } from '../support/mail';
import { bytesOf, svnlook } from '../support/svn';
import { History, put, TO } from './history';

const history = new History();
history.add('Start', put('a.c', 'one\n-- two\t(rev 9)\nthree\n'), put('gone', 'x\n'), ['mkdir', 'dir']);
const revision = history.add(
  'Fix bug 12 & r1, see http://example.com/a?b=1&c=2.\n\nAsk ann@example.com',
  put('a.c', 'one\n++ <two>\t(rev 9)\nAdded: three\n'),
  ['rm', 'gone'],
  ['cp', '1', 'a.c', 'b.c'],
  ['propset', 'a.c', 'v', 'dir'],
);
const htmlOf = async (options: Partial<NotifierOptions>, at = revision) =>
  (
    await new Notifier({
      reposPath: history.repo,
      revision: at,
      to: 'dev@example.com',
      handler: 'HTML',
      ...options,
    }).prepare()
  ).html ?? '';

/** The text of each such element, as Perl's HTML parser reads it. */
function textOf(html: string, tag: string) {
  const script = `use HTML::Parser; my $in; HTML::Parser->new(start_h => [sub { $in = 1 if $_[0] eq '${tag}' }, 'tagname'],
    end_h => [sub { $in = 0, print "\\0" if $_[0] eq '${tag}' }, 'tagname'], text_h => [sub { print $_[0] if $in }, 'dtext'])->parse_file(*STDIN)`;
  return bytesOf('perl', ['-e', script], { input: html }).toString().split('\0').slice(0, -1);
}
const linksOf = (html: string) =>
  [...html.matchAll(/href="([^#"][^"]*)"[^>]*>([^<]*)/g)].map(([, url, text]) => [url, text.trim()]);

test.each(['HTML', 'HTML::ColorDiff'])(
  '%s has the links, lists, header and footer of the original',
  async (handler) => {
    const links =
      '--linkize -A http://example.com/u/%s -U http://example.com/r?a=1&n=%s --ticket-map bugzilla=http://example.com/b/%s';
    const args = [...history.at(revision), ...TO, '-H', handler, '-d', ...links.split(' ')];
    args.push('--css-url', 'http://example.com/s.css', '--header', '<b>Top</b>', '--footer', 'a < b');
    const [ours, theirs] = await Promise.all([ourMail(args), perlMail(args)]);
    expect(linksOf(theirs.html)).toHaveLength(7);
    expect(linksOf(ours.html)).toEqual(linksOf(theirs.html));
    for (const tag of ['li', 'title', 'b']) expect(textOf(ours.html, tag)).toEqual(textOf(theirs.html, tag));
    expect(textOf(ours.html, 'pre')[0]).toBe(textOf(theirs.html, 'pre')[0]);
    expect(ours.html).toContain('>a &lt; b</div>');
  },
);

test('--wrap-log makes the paragraphs of the original', async () => {
  const args = [...history.at(revision), ...TO, '-H', 'HTML', '--wrap-log'];
  const paragraphs = textOf((await perlMail(args)).html, 'p');
  expect(paragraphs).toHaveLength(2);
  expect(textOf((await ourMail(args)).html, 'p')).toEqual(paragraphs);
});

test("HTML shows svnlook's diff", async () => {
  expect(`${textOf(await htmlOf({ withDiff: true }), 'pre')[1]}\n`).toBe(svnlook('diff', history.repo, '-r', '2'));
});

test('ColorDiff colours each changed line inline, in a box that the list links to', async () => {
  const html = await htmlOf({ handler: 'HTML::ColorDiff', withDiff: true });
  expect(textOf(html, 'h4')).toEqual([
    'Modified: a.c r1 to r2',
    'Copied: b.c from rev 1, a.c',
    'dir r1 to r2',
    'Deleted: gone r1 to r2',
  ]);
  expect(textOf(html, 'del')).toEqual(['--- two\t(rev 9)\n-three\n', '-x\n']);
  expect(textOf(html, 'ins')[0]).toBe('+++ <two>\t(rev 9)\n+Added: three\n');
  expect(html).not.toMatch(/<style|<(ins|del)>/);
  expect(html).toMatch(/<ins style="[^"]*background:/);
  const targets = [...html.matchAll(/href="#([^"]+)">([^<]+?)\/?</g)];
  expect(targets).toHaveLength(4);
  for (const [, id, path] of targets) expect(textOf(html.slice(html.indexOf(`id="${id}"`)), 'h4')[0]).toContain(path);
});

test('Alternative has text, then HTML, and attaches the diff once', async () => {
  const mail = await ourMail([...history.at(revision), ...TO, '-H', 'Alternative', '-a']);
  const types = [...mail.wire.matchAll(/^Content-Type: ([\w/]+)/gm)].map(([, type]) => type);
  expect(types).toEqual(['multipart/mixed', 'multipart/alternative', 'text/plain', 'text/html', 'text/plain']);
  expect(mail.attachments.map(({ content }) => content.toString())).toEqual([svnlook('diff', history.repo, '-r', '2')]);
});

describe('log message filters', () => {
  const scratch = history.add('x', ['mkdir', 'scratch']);
  async function rendered(filter: string, message: string) {
    history.setRevprop(scratch, 'svn:log', message);
    const html = await htmlOf({ filter, tracUrl: 'http://t/', bugzillaUrl: 'http://b/%s' }, scratch);
    return /id="logmsg"[^>]*>(.*?)<\/div>/s.exec(html)?.[1].replace(/ style="[^"]*"|\n/g, '');
  }
  const a = (url: string, text: string) => `<a href="http://${url}">${text}</a>`;

  test.each([
    [
      'Markdown',
      '# Hi\n\n* *a* `bug 1` bug 2',
      `<h1>Hi</h1><ul><li><em>a</em> <code>bug 1</code> ${a('b/2', 'bug 2')}</li></ul>`,
    ],
    ['Markdown', '[bug 3](http://x/)', `<p>${a('x/', 'bug 3')}</p>`],
    [
      'Trac',
      "== Hi ==\n'''a''' ''b'' __c__ ~~d~~ {{{''e''}}} 2^8[[BR]]",
      '<h2>Hi</h2><p><strong>a</strong> <em>b</em> <u>c</u> <s>d</s> <code>&#39;&#39;e&#39;&#39;</code> 2^8<br></p>',
    ],
    ['Trac', "'''''a'''''", '<p><strong><em>a</em></strong><em></em></p>'],
    ['Trac', ' * a\n   1. b\n   1. c\n * d\n----', '<ul><li>a<ol><li>b</li><li>c</li></ol></li><li>d</li></ul><hr>'],
    [
      'Trac',
      '#1 [2] r3 !#4 WikiPage',
      `<p>${a('t/ticket/1', '#1')} ${a('t/changeset/2', '[2]')} ${a('t/changeset/3', 'r3')} #4 ${a('t/wiki/WikiPage', 'WikiPage')}</p>`,
    ],
    [
      'Trac',
      '[http://x/ an x] source:trunk/a.c.',
      `<p>${a('x/', 'an x')} ${a('t/browser/trunk/a.c', 'source:trunk/a.c')}.</p>`,
    ],
    [
      'Trac',
      '||=a=||b||\n\n term:: means\n\n> q\n{{{\n * c\n}}}',
      '<table><tr><th>a</th><td>b</td></tr></table><dl><dt>term</dt><dd>means</dd></dl><blockquote class="citation">q</blockquote><pre> * c</pre>',
    ],
  ])('%s: %j', async (filter, message, html) => {
    expect(await rendered(filter, message)).toBe(html);
  });

  test.each(['Markdown', 'Trac'])('%s leaves plain text alone', async (filter) => {
    const args = [...history.at(revision), ...TO];
    expect((await ourMail([...args, '-F', filter, '--trac-url', 'http://t/'])).text).toBe((await perlMail(args)).text);
  });
});
