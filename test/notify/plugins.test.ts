import { type Filter, Notifier, type NotifierOptions } from 'libsvn/notify';
import { expect, test } from 'vitest';
import { failureOf } from '../support/async';
import { writeScript } from '../support/child';
import { makeSendmail, ourMail, perlMail, svnnotify } from '../support/mail';
import { tempDir, writeFiles } from '../support/sandbox';
import { History, put, TO } from './history';

const history = new History();
history.add('Start', ['mkdir', 'trunk'], put('trunk/a.txt', 'one\ntwo\n'));
const notifier = (options: Partial<NotifierOptions>) =>
  new Notifier({ reposPath: history.repo, revision: 1, to: 'dev@example.com', ...options });

test('a filter module does what its Perl twin does', async () => {
  const PERL5LIB = tempDir();
  writeFiles(PERL5LIB, {
    'My/Twin.pm': String.raw`package My::Twin;
      SVN::Notify->register_attributes(team => 'team=s');
      sub pre_prepare { $_[0]->with_diff(1) }
      sub recipients { [@{$_[1]}, $_[0]->team . '@example.com'] }
      sub from { $_[0]->user . '@example.org' }
      sub subject { uc $_[1] }
      sub post_prepare { $_[0]->subject($_[0]->subject . '!') }
      sub pre_execute { $_[0]->footer('Late') }
      sub headers { [@{$_[1]}, "X-Twin: yes\n"] }
      sub start_body { ["Top\n"] }
      sub metadata { [map { uc } @{$_[1]}] }
      sub log_message { [map { "> $_" } @{$_[1]}] }
      sub file_lists { s{trunk/}{} for @{$_[1]}; $_[1] }
      sub diff { my $in = $_[1]; my $text = join '', grep { /^\+/ } <$in>; open my $out, '<', \$text; $out }
      sub end_body { [@{$_[1]}, "End\n"] }
      1;`,
  });
  const twin = writeScript(`
    export const options = ['team=s'];
    export const prePrepare = ({ options }) => { options.withDiff = true; };
    export const recipients = (to, { options }) => [...to, options.custom.team + '@example.com'];
    export const from = async (_, { commit }) => commit.author + '@example.org';
    export const subject = (text) => text.toUpperCase();
    export const postPrepare = (context) => { context.subject += '!'; };
    export const preExecute = ({ options }) => { options.footer = 'Late'; };
    export const headers = (lines) => { lines.push('X-Twin: yes'); };
    export const startBody = () => ['Top'];
    export const metadata = (lines) => lines.map((line) => line.toUpperCase());
    export const logMessage = (lines) => lines.map((line) => '> ' + line);
    export const fileLists = (lines) => lines.map((line) => line.replace('trunk/', ''));
    export async function* diff(lines) { for await (const line of lines) if (line[0] === '+') yield line; }
    export const endBody = (lines) => [...lines, 'End'];`);
  const args = [...history.at(1), ...TO, '--team', 'ops', '-F'];
  const [ours, theirs] = await Promise.all([ourMail([...args, twin]), perlMail([...args, 'My::Twin'], { PERL5LIB })]);
  expect(theirs.text).toMatch(/^Top\n.*\+two\nLate\nEnd\n/s);
  const { to, from, subject, text } = theirs;
  expect(ours).toMatchObject({ to, from, subject, text });
  expect(ours.header('x-twin')).toEqual(['yes']);
});

test('the points run in order, and postExecute only after a delivery', async () => {
  const points =
    `prePrepare recipients from subject postPrepare preExecute headers diff startHtml css startBody metadata
    logMessage fileLists endBody postExecute`.split(/\s+/);
  const reached = async (sendmail: string) => {
    const seen: string[] = [];
    const filter = Object.fromEntries(points.map((point) => [point, () => void seen.push(point)]));
    await notifier({ filter, sendmail, handler: 'HTML', withDiff: true })
      .execute()
      .catch(() => seen.push('failed'));
    return seen;
  };
  expect(await reached(makeSendmail().path)).toEqual(points);
  expect(await reached(makeSendmail('exit 1').path)).toEqual(points.with(-1, 'failed'));
});

test('execute sends what prepare made, unless preExecute changes it', async () => {
  const sendmail = makeSendmail();
  const plain = notifier({ sendmail: sendmail.path });
  const prepared = await plain.prepare();
  expect(sendmail.wasRun()).toBe(false);
  expect(await plain.execute()).toBe(prepared);

  const redirected = notifier({
    sendmail: sendmail.path,
    filter: { preExecute: (context) => context.to.push('late@example.com') },
  });
  await redirected.prepare();
  await redirected.execute();
  expect((await sendmail.mail()).to).toEqual(['dev@example.com', 'late@example.com']);
});

test('in HTML, filters change the styles and can give markup', async () => {
  const filter: Filter = {
    startHtml: (lines) => lines.map((line) => line.replace('<head>', '<head><meta name="x">')),
    css: (lines) => [
      ...lines,
      '#patch ins, h3 { color: teal; font-family: "A B" }',
      '@media print { h3 { color: red } }',
    ],
    metadata: () => ({ html: '<h3 style="margin:0">Meta</h3>' }),
    fileLists: (lines) => lines.map((line) => line.replace('trunk/a', 'A')),
  };
  const { html } = await notifier({ filter, handler: 'HTML::ColorDiff', withDiff: true }).prepare();
  expect(html).toContain('<meta name="x">');
  expect(html).toMatch(/<ins style="[^"]*background:[^"]*;color: teal;font-family: &quot;A B&quot;">/);
  expect(html).toMatch(/<h3 style="[^"]*teal[^"]*;margin:0">Meta/);
  expect(html).toContain('<style>\n@media print { h3 { color: red } }\n</style>');
  expect(html).toContain('<li>A.txt</li>');
});

test('a handler can be a module, alone or as an alternative', async () => {
  const handler = writeScript(
    `const { escapeHtml } = require('libsvn/notify');
     module.exports = {
       contentType: 'text/html',
       options: ['loud!'],
       render: async ({ commit, diff, options, renderWith }) =>
         [commit.revision, options.custom.loud, diff.at(-2), escapeHtml('<'), await renderWith('Text')].join(' '),
     };`,
    'handler.cjs',
  );
  const args = [...history.at(1), ...TO, '-d', '--no-loud'];
  expect((await ourMail([...args, '-H', handler])).html).toMatch(/^1 false \+two &lt; Revision: 1\n/);
  const both = await ourMail([...args, '-H', 'Alternative', '--alt', handler]);
  expect([both.text, both.html]).toEqual([expect.stringMatching(/^Revision/), expect.stringMatching(/^1 false/)]);
});

test('what a filter throws is what the call rejects with', async () => {
  const error = new Error('no');
  expect(await failureOf(notifier({ filter: { subject: () => Promise.reject(error) } }).prepare())).toBe(error);
});

test('a filter that waits can be aborted', async () => {
  const controller = new AbortController();
  const prePrepare = () => new Promise(() => controller.abort());
  expect(await failureOf(notifier({ filter: { prePrepare }, signal: controller.signal }).prepare())).toMatchObject({
    name: 'AbortError',
  });
});

test.each([
  ['export const log_message = (x) => x;', "Did you mean 'logMessage'"],
  ['export const other = 1;', "none of a filter's functions"],
  ['export const subject = () => 7;', 'result of the subject filter must be a string'],
  ['export const subject = () => new Promise(() => {});', 'never settled'],
  ['export const', 'Cannot load the filter'],
])('a faulty module is named: %s', async (source, problem) => {
  const { code, stderr, sendmail } = await svnnotify([...history.at(1), ...TO, '-F', writeScript(source)]);
  expect(stderr).toContain(problem);
  expect([code, sendmail.wasRun()]).toEqual([1, false]);
});
