// Both programs get the same arguments and revisions.
import { describe, expect, test } from 'vitest';
import { ourMail, perlMail, svnnotify } from '../support/mail';
import { History, put, TO } from './history';

const history = new History();
const numbered = (word: string) => Array.from({ length: 12 }, (_, i) => `${word} ${i}\n`).join('');
const mkdirs = (...paths: string[]) => paths.flatMap((path) => ['mkdir', path]);
const revisions = {
  add: history.add(
    'Add the first files. And say more.\n\nSecond paragraph.\n\n',
    mkdirs('trunk', 'trunk/src', 'trunk/src-old', 'trunk/doc', 'branches'),
    put('trunk/src/a.c', numbered('line')),
    put('trunk/src/b.c', 'b\r\nwith CRLF\r\n.\n'),
    put('trunk/src-old/c.c', 'no line end'),
    put('trunk/doc/read me.txt', 'text\n'),
    put('trunk/logo.png', Buffer.from([0x89, 0x50, 0, 1])),
    ['propset', 'svn:mime-type', 'image/png', 'trunk/logo.png'],
  ),
  modify: history.add(
    'Fix bug 12 and Bug#13, as in r1 and revision #1: see RT #7, ticket 8, PR 9, ABC-10 and [#11]',
    put('trunk/src/a.c', numbered('line').replace('line 3', 'line  3').replace('line 9', 'nine')),
    put('trunk/src/b.c', 'changed\n'),
  ),
  copy: history.add('Branch', ['cp', '2', 'trunk', 'branches/one'], put('branches/one/src/b.c', 'on the branch\n')),
  delete: history.add('Remove', ['rm', 'trunk/src-old'], ['rm', 'trunk/doc/read me.txt']),
  replace: history.add('Replace', ['rm', 'trunk/src/b.c'], put('trunk/src/b.c', 'new\n')),
  'replace a directory with a file': history.add('Swap', ['rm', 'trunk/doc'], put('trunk/doc', 'file\n')),
  'replace inside a copy': history.add(
    'Swap',
    ['cp', '2', 'trunk', 'branches/two'],
    ['rm', 'branches/two/src'],
    put('branches/two/src', 'x\n'),
  ),
  'property only': history.add('Set a property', ['propset', 'owner', 'ann', 'trunk/src/a.c']),
  'property of the root': history.add('Ignore', ['propset', 'svn:ignore', '*.o', '']),
  'text and property': history.add('Both', put('trunk/src/b.c', 'both\n'), ['propset', 'p', 'v', 'trunk/src/b.c']),
  'several top directories': history.add('Spread', put('branches/x', 'x'), put('trunk/w', 'w'), put('trunk/z', 'z')),
  'no author': history.setRevprop(history.add('Anonymous', mkdirs('trunk/anonymous')), 'svn:author', null),
  'empty message': history.add('', put('trunk/empty', '')),
  'no message': history.setRevprop(history.add('x', put('trunk/none', 'x\n')), 'svn:log', null),
  'non-ASCII': history.setRevprop(
    history.add('Ändere 😀 das 修正. Noch mehr = ja', put('trunk/naïve 修正.txt', 'café 😀\n')),
    'svn:author',
    'józef',
  ),
};
const latin1 = history.add('Légende', put('trunk/latin1.txt', Buffer.from('café crème\n', 'latin1')));
const japanese = history.add('日本語', put('trunk/jis.txt', Buffer.from('\x1b$BF|K\\8l\x1b(B\n', 'latin1')));
const sjis = history.add('日本語', put('trunk/sjis.txt', Buffer.from('93fa967b8cea0a', 'hex')));

async function expectSame(args: string[], env?: NodeJS.ProcessEnv) {
  const [ours, theirs] = await Promise.all([ourMail(args, env), perlMail(args, env)]);
  expect(ours.to.toSorted()).toEqual(theirs.to.toSorted());
  expect(ours.subject.trim()).toBe(theirs.subject.trim());
  expect(theirs.text).toContain('Log Message:');
  expect(ours.text).toBe(theirs.text);
  return { ours, theirs };
}

const words = (line: string) => line.split(' ');

describe.concurrent('the same recipients, subject and body as the Perl svnnotify', () => {
  test.each(Object.entries(revisions))('%s', async (_name, revision) => {
    await expectSame([...history.at(revision), ...TO, '--with-diff', '--subject-cx']);
  });

  test.each<[string, string[]]>([
    ['no options', []],
    ['several recipients', ['-t', 'a@example.com,b@example.com', '--to=Zoë <z@example.com>', '-t', 'root']],
    ['both maps', words('-x a@example.com=^/trunk/src -x no@example.com=^branches --to-email-map \\.c$=c@example.com')],
    ['prefix, stripping and no first line', words('-P [dev]_ -C -X ^trunk/ -X c$ -O')],
    ['a prefix with %d', ['--subject-prefix', '[r%d 100%%] ']],
    ['a maximum subject', words('--max-sub-length 31')],
    ['header and footer', ['--header', 'Héllo', '--footer', 'Bye\nnow', '-d']],
    ['a maximum diff', words('-d --max-diff-length 300')],
    ['diff switches', ['-d', '--diff-switches', "--no-diff-deleted -x '-b -U 1'"]],
    ['an external diff', ['-d', '-w', '--diff-cmd /usr/bin/diff -x -c']],
    ['author and revision links', words('-A mailto:%s@example.com -U https://example.com/r?n=%s')],
    ...['rt', 'bugzilla', 'jira', 'gnats', '\\[?#\\s*(\\d+)\\s*\\]?', '\\b(BUG\\h(\\d+))\\b'].map(
      (key): [string, string[]] => [`the tickets of ${key}`, ['--ticket-map', `${key}=https://example.com/t?id=%s`]],
    ),
    [
      'deprecated options',
      words(
        '--charset UTF-8 --smtp-authtype PLAIN --viewcvs-url http://example.com/%s --ticket-regex PR.(\\d+) --ticket-url http://example.com/t/%s',
      ),
    ],
    ['a ticket regex with another URL option', words('--ticket-regex PR.(\\d+) -B http://example.com/t/%s')],
    ['a revision URL without %s', words('-S http://example.com/svnweb')],
    ['bundles', words('-dCi40O -Pdev: -tb@example.com')],
    [
      'abbreviations, capitals and repeats',
      words('--with --Subject-CX --foot=one --foot=two --smtp-pa x --nosmtp-tls'),
    ],
    ['empty values, dashes and stray words', ['--from', '', '--header', '--footer', 'stray', '--', '-d']],
  ])('%s', async (_name, args) => {
    await expectSame([...history.at(revisions.modify), ...TO, ...args]);
  });

  test.each(['--no-diff-added', '--diff-copy-from', '--ignore-properties', '--properties-only'])('%s', async (flag) => {
    for (const revision of [revisions.copy, revisions['text and property']])
      await expectSame([...history.at(revision), ...TO, '-d', '-w', flag]);
  });

  test('the text of Alternative', async () => {
    const args = [...history.at(revisions.modify), ...TO, ...words('-H Alternative --alt HTML::ColorDiff -d --li')];
    const [ours, theirs] = await Promise.all([ourMail(args), perlMail(args)]);
    // The original's last line end is part of its MIME boundary.
    expect(ours.text).toBe(`${theirs.text}\n`);
  });

  test.each(['Asia/Kolkata', 'America/St_Johns'])('the date in %s', async (TZ) => {
    await expectSame([...history.at(1), ...TO], { TZ });
  });

  test.each([
    ['a file that is not UTF-8', latin1, [], 'caf\\xE9 cr\\xE8me'],
    ['--diff-encoding', latin1, words('--diff-encoding ISO-8859-1'), 'café crème'],
    ['ISO-2022-JP', japanese, words('--diff-encoding iso-2022-jp'), '+日本語'],
    ['three encodings', sjis, words('-c EUC-JP --svn-encoding UTF-8 --diff-encoding shiftjis'), '+日本語'],
  ])('%s', async (_name, revision, args, line) => {
    const { ours, theirs } = await expectSame([...history.at(revision), ...TO, '-d', ...args]);
    expect(ours.text).toContain(line);
    expect(ours.header('content-type')).toEqual(theirs.header('content-type'));
  });

  test.each([
    ['the author', []],
    ['a user domain', words('-D example.com -R replies@example.com -g fr')],
    ['--from', ['-f', 'Commits <svn@example.com>', ...words('-D x.example --add-header X-A=1=2 --add-header X-A=3')]],
  ])('the headers for %s', async (_name, args) => {
    const { ours, theirs } = await expectSame([...history.at(1), ...TO, ...args]);
    expect(ours.from).toEqual(theirs.from);
    for (const name of ['reply-to', 'content-language', 'x-a']) expect(ours.header(name)).toEqual(theirs.header(name));
    expect(ours.headerNames).toEqual(expect.arrayContaining([...theirs.headerNames, 'date', 'message-id']));
  });

  test.each([[[]], [words('-e 300')]])('an attached diff with %j', async (more) => {
    const args = [
      ...history.at(revisions['non-ASCII']),
      ...TO,
      ...words('-a --diff-content-type text/x-diff'),
      ...more,
    ];
    const [ours, theirs] = await Promise.all([ourMail(args), perlMail(args)]);
    expect(ours.text.trimEnd()).toBe(theirs.text.trimEnd());
    const described = ({ attachments }: typeof ours) =>
      attachments.map((file) => ({ ...file, content: file.content.toString().trimEnd() }));
    expect(described(ours)).toEqual(described(theirs));
    expect(ours.attachments).toHaveLength(1);
  });
});

describe.concurrent('deliberate differences', () => {
  test('a pattern sees a path whose properties changed', async () => {
    const mail = await ourMail([...history.at(revisions['property only']), '-x', 'a@example.com=^trunk/']);
    expect(mail.to).toEqual(['a@example.com']);
  });

  test('the context of a merge is its directory', async () => {
    const merge = history.add('Merge', ['propset', 'p', 'v', 'trunk'], put('trunk/y', 'y'));
    expect((await ourMail([...history.at(merge), ...TO, '-C'])).subject).toBe(`[${merge}] trunk: Merge`);
  });

  test.each([
    ['-T', 'rt'],
    ['-B', 'bugzilla'],
    ['-J', 'jira'],
    ['-G', 'gnats'],
  ])('%s is short for the map of %s', async (flag, system) => {
    const common = [...history.at(revisions.modify), ...TO];
    const theirs = await perlMail([...common, '--ticket-map', `${system}=http://example.com/%s`]);
    expect(theirs.text).toContain('Ticket Links:');
    expect((await ourMail([...common, flag, 'http://example.com/%s'])).text).toBe(theirs.text);
  });

  test('a prefix can start with %d, a URL can have escapes, and svnlook is not run', async () => {
    const mail = await ourMail([
      ...history.at(1),
      ...TO,
      ...words('-P %d: -U http://example.com/a%20b%d0/%s -l /none'),
    ]);
    expect(mail.subject).toBe('1:Add the first files.');
    expect(mail.text).toContain('http://example.com/a%20b%d0/1\n');
  });

  test('nothing is sent when no pattern matches', async () => {
    const { code, stderr, sendmail } = await svnnotify([...history.at(1), '-x', 'a@example.com=^tags']);
    expect([code, stderr, sendmail.wasRun()]).toEqual([0, '', false]);
  });
});

test('the attached diff has the language too', async () => {
  const args = [...history.at(1), ...TO, '--attach-diff', '--language', 'en_US'];
  const languages = ({ wire }: { wire: string }) => wire.match(/^Content-Language: .*/gm);
  expect(languages(await ourMail(args))).toEqual(languages(await perlMail(args, { LANG: 'C.UTF-8' })));
});
