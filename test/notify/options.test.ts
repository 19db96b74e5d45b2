import { Notifier, sendForReview } from 'libsvn/notify';
import { describe, expect, test } from 'vitest';
import { runScript } from '../support/child';
import { PERL_SVNNOTIFY, parseMail, SVNNOTIFY, svnnotify } from '../support/mail';
import { bytesOf } from '../support/svn';
import { History, put, TO } from './history';

const history = new History();
history.add('Start', put('a.txt', 'a\n'));
const valid = { reposPath: history.repo, revision: '1', to: 'dev@example.com' };

describe.concurrent('the command line', () => {
  test("--help has every option of the original's, with its letter", async () => {
    const flagsIn = (help: string) =>
      [...help.matchAll(/^ +(?:(-\w),? )?(--[\w-]+) /gm)].map(([, short = '', long]) => short + long);
    const theirs = flagsIn(bytesOf('sed', ['-n', '/^=head1 Options/,/^More/p', PERL_SVNNOTIFY]).toString());
    const ours = flagsIn((await svnnotify(['--help'])).stdout);
    expect(theirs.length).toBeGreaterThan(40);
    // The original's descriptions have lines that start with an option's name.
    expect(theirs.filter((flag) => !ours.some((own) => own.endsWith(flag)))).toEqual([]);
  });

  test('--version and --man', async () => {
    expect((await svnnotify(['-v'])).stdout).toMatch(/^svnnotify \d+\.\d+/);
    expect((await svnnotify(['-m'])).stdout).toContain('## Differences from the Perl svnnotify');
  });

  test.each([
    [[...TO, '--bogus'], 2, 'unknown option --bogus'],
    [[...TO, '-dz'], 2, 'unknown option -z'],
    [[...TO, '--subj', 'x'], 2, 'ambiguous: --subject-prefix, --subject-cx'],
    [[...TO, '--footer'], 2, '--footer needs a value'],
    [[...TO, '-e', 'ten'], 2, "-e needs a whole number, not 'ten'"],
    [[...TO, '--with-diff=1'], 2, 'does not take a value'],
    [['-x', 'a@example.com'], 2, '= between them'],
    [['-x', 'a@example.com=a++'], 2, "--to-regex-map has the pattern 'a++': the possessive"],
    [[], 2, '--to, --to-regex-map or --to-email-map is required'],
    [['-t', 'a@example.com\nBcc: b@example.com'], 2, 'not a mail address'],
    [[...TO, '-c', 'klingon'], 2, "--encoding is not a known encoding: 'klingon'"],
    [[...TO, '-w', '--nope'], 2, "--diff-switches has '--nope'"],
    [[...TO, '-H', 'Mirror::SVK'], 1, "Cannot find the handler 'Mirror::SVK'"],
    [[...TO, '-r', '9'], 1, 'No such revision 9'],
    [[...TO, '-p', '/none'], 1, '/none'],
  ])('%j fails with one line', async (args, status, problem) => {
    const { code, stderr, sendmail } = await svnnotify([...history.at(1), ...args]);
    expect(stderr).toMatch(/^svnnotify: [^\n]+\n$/);
    expect(stderr).toContain(problem);
    expect([code, sendmail.wasRun()]).toEqual([status, false]);
  });

  test.runIf(process.platform === 'linux')('arguments are read in --encoding', async () => {
    const script = String.raw`"$@" --footer "$(printf 'd\351j\340')"`;
    const args = [process.execPath, SVNNOTIFY, ...history.at(1), ...TO, '-c', 'ISO-8859-1', '--dry-run'];
    expect((await parseMail(bytesOf('sh', ['-c', script, 'sh', ...args]))).text).toContain('\ndéjà\n');
  });
});

test('a wrong option is a TypeError that names it', async () => {
  const make = (options: object) => () => new Notifier({ ...valid, ...options });
  expect(make({ withdif: true })).toThrow(new TypeError("Unknown key 'withdif' in options. Did you mean 'withDiff'?"));
  expect(make({ revision: undefined })).toThrow('options.revision is required');
  expect(make({ addHeader: { 'A b': 'c' } })).toThrow("options.addHeader has 'A b'");
  for (const name of [
    'to',
    'handler',
    'filter',
    'toRegexMap',
    'stripCxRegex',
    'smtpPort',
    'encoding',
    'ticketMap',
    'signal',
  ])
    for (const wrong of [null, Symbol(), -1, () => {}, [[]]])
      expect(make({ [name]: wrong })).toThrow(`options.${name}`);
  await expect(sendForReview([], { message: 'x' })).rejects.toThrow('paths must not be empty');
  await expect(sendForReview('.', { to: 'a@example.com' } as never)).rejects.toThrow('options.message is required');
});

test('a RegExp keeps its meaning, and a recipient is listed once', async () => {
  const toRegexMap = { 'a@example.com, dev@example.com': /A\.TXT/gi, 'b@example.com': /A\.TXT/ };
  expect((await new Notifier({ ...valid, toRegexMap }).prepare()).to).toEqual(['dev@example.com', 'a@example.com']);
});

test("'libsvn' loads no mail code, and 'libsvn/notify' no mail package until it is needed", async () => {
  const { stdout } = await runScript(`
    import { createRequire } from 'node:module';
    const require = createRequire(import.meta.url);
    const loaded = (pattern) => Object.keys(require.cache).some((file) => pattern.test(file));
    const packages = /node_modules.(nodemailer|iconv-lite|markdown-it|postcss)/;
    await import('libsvn');
    console.log(loaded(/dist.notify/), loaded(packages));
    const { Notifier } = await import('libsvn/notify');
    console.log(Notifier === require('libsvn/notify').Notifier, loaded(packages));
    await new Notifier(${JSON.stringify(valid)}).prepare();
    console.log(loaded(packages));`);
  expect(stdout).toBe('false false\ntrue false\ntrue\n');
});
