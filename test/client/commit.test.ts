import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { Client, type CommitItem, type RemoteAction } from 'libsvn';
import { describe, expect, test } from 'vitest';
import { failureOf } from '../support/async';
import { Sandbox, tempDir, writeFiles } from '../support/sandbox';
import { bytesOf, statusLines, svn, svnadmin, svnlook, svnmucc } from '../support/svn';

const client = new Client({ username: 'dev1' });
const TREE = { 'a.txt': 'a\n', 'b.txt': 'b\n', 'dir/c.txt': 'c\n' };
const revprop = (box: Sandbox, name: string) => svnlook('propget', '--revprop', box.repo, name);

function edited() {
  const box = new Sandbox(TREE);
  box.write({ 'a.txt': 'new a\n', 'dir/c.txt': 'new c\n' });
  return box;
}

describe('checkin', () => {
  test('gives the commit, and null when nothing has changed', async () => {
    const box = edited();
    const told: unknown[] = [];
    const commit = await client.checkin(box.wc, 'Edit', {
      revprops: { ticket: 'é' },
      onCommit: (info) => told.push(info),
    });
    expect(commit).toEqual({
      revision: 2,
      author: 'dev1',
      date: new Date(revprop(box, 'svn:date')),
      reposRoot: box.url,
      postCommitError: null,
      callbackError: null,
    });
    expect(told).toEqual([commit]);
    expect([svnlook('changed', box.repo), revprop(box, 'ticket')]).toEqual(['U   a.txt\nU   dir/c.txt\n', 'é']);
    expect(await client.checkin(box.wc, 'Again')).toBeNull();
  });

  test.each(['one\r\ntwo\r\n', 'old\rmac', '\uFEFFmarked', 'naïve 修正 🎉', ''])(
    'stores the message %j as svn does',
    async (message) => {
      const [ours, theirs] = [edited(), edited()];
      writeFiles(theirs.dir, { message });
      svn('commit', theirs.wc, '-F', join(theirs.dir, 'message'));
      await client.checkin(ours.wc, message);
      expect(revprop(ours, 'svn:log')).toBe(revprop(theirs, 'svn:log'));
    },
  );

  test('takes depth, changelists and keepLocks', async () => {
    const box = edited();
    svn('lock', box.path('a.txt'), '--username', 'dev1');
    await client.checkin(box.wc, 'Top only', { depth: 'files', keepLocks: true });
    expect(statusLines(box.wc)).toEqual(['     K  a.txt', 'M       dir/c.txt']);
    box.write({ 'b.txt': 'new b\n' });
    svn('changelist', 'ready', box.path('b.txt'));
    await client.checkin(box.wc, 'Ready', { changelists: ['ready'], keepChangelist: true });
    expect(svnlook('changed', box.repo)).toBe('U   b.txt\n');
    expect(statusLines(box.wc)).toContain("--- Changelist 'ready':");
  });

  test('asks getLogMessage, which sees the items and may cancel', async () => {
    const box = edited();
    svn('move', box.path('b.txt'), box.path('moved.txt'));
    expect(await failureOf(client.checkin(box.wc, undefined, { getLogMessage: () => null }))).toMatchObject({
      code: 'SVN_ERR_CANCELLED',
      committed: false,
    });
    let items: CommitItem[] = [];
    const getLogMessage = async (given: CommitItem[]) => {
      items = given.toSorted((a, b) => String(a.url).localeCompare(String(b.url)));
      return 'Asked\r\n';
    };
    await new Client({ getLogMessage }).checkin(box.wc);
    expect(items).toMatchObject([
      { path: box.path('a.txt'), url: `${box.url}/a.txt`, action: 'M', kind: 'file', textModified: true },
      { path: box.path('b.txt'), action: 'D' },
      { path: box.path('dir/c.txt') },
      { action: 'A', copyFrom: { url: `${box.url}/b.txt`, revision: 1 }, movedFrom: box.path('b.txt') },
    ]);
    expect([box.youngest(), revprop(box, 'svn:log')]).toEqual([2, 'Asked\n']);
  });

  test('a callback that throws before the commit stops it, and after it cannot', async () => {
    const box = edited();
    const thrown = new Error('Mine');
    const fail = () => Promise.reject(thrown);
    expect(await failureOf(client.checkin(box.wc, 'Stopped', { onNotify: fail }))).toBe(thrown);
    expect([box.youngest(), svnadmin('lstxns', box.repo)]).toEqual([1, '']);
    const commit = await client.checkin(box.wc, 'Landed', { onCommit: fail });
    expect(commit?.callbackError).toBe(thrown);
    expect([box.youngest(), statusLines(box.wc)]).toEqual([2, []]);
  });

  test('an abort before the commit stops it, and after it cannot', async () => {
    const box = edited();
    const [early, late] = [new AbortController(), new AbortController()];
    const error = await failureOf(
      client.checkin(box.wc, 'Stopped', { signal: early.signal, onNotify: () => early.abort('why') }),
    );
    expect(error).toMatchObject({ name: 'AbortError', cause: 'why', committed: false });
    expect(await client.checkin(box.wc, 'Landed', { signal: late.signal, onCommit: () => late.abort() })).toMatchObject(
      { revision: 2, callbackError: null },
    );
    expect(statusLines(box.wc)).toEqual([]);
  });

  test('a callback that throws too late to stop a slow commit waits for the verdict', async () => {
    const box = edited();
    box.hook('pre-commit', 'sleep 1');
    const thrown = new Error('Late');
    const told: unknown[] = [];
    const commit = await client.checkin(box.wc, 'Slow', {
      onNotify: ({ action }) => action === 'commitFinalizing' && Promise.reject(thrown),
      onCommit: ({ revision }) => told.push(revision),
    });
    expect(commit).toMatchObject({ revision: 2, callbackError: thrown });
    expect([told, statusLines(box.wc)]).toEqual([[2], []]);
  });

  test('a failed post-commit hook does not hide the commit', async () => {
    const box = edited();
    box.hook('post-commit', 'echo "No mail" >&2; exit 1');
    expect(await client.checkin(box.wc, 'Edit')).toMatchObject({
      revision: 2,
      postCommitError: expect.stringContaining('No mail'),
    });
  });
});

test.each([
  [{}, []],
  [{ noIgnore: true }, ['--no-ignore']],
  [{ depth: 'files' }, ['--depth', 'files']],
] as const)('import with %o adds what svn adds', async (options, flags) => {
  const box = new Sandbox();
  const source = tempDir();
  writeFiles(source, { ...TREE, 'ignored.o': '' });
  expect(await client.import(`${source}/`, `${box.url}/ours/deep`, 'Import', options)).toMatchObject({ revision: 1 });
  svn('import', source, `${box.url}/theirs`, '-m', 'Import', ...flags);
  expect(svn('list', '-R', `${box.url}/ours/deep`)).toBe(svn('list', '-R', `${box.url}/theirs`));
});

describe('checkinRemote', () => {
  const describeHead = (box: Sandbox) => [
    svnlook('changed', '--copy-info', box.repo),
    svnlook('diff', box.repo).replace(/\t.*\(rev/g, ''),
  ];

  test.each<[string, RemoteAction[], string]>([
    [
      'adds, edits and removes',
      [
        { op: 'mkdir', path: 'new' },
        { op: 'put', path: '/new/é.txt', content: 'put\n' },
        { op: 'put', path: 'a.txt', content: Buffer.from('put\n') },
        { op: 'remove', path: 'dir/c.txt' },
      ],
      'mkdir new put - new/é.txt put - a.txt rm dir/c.txt',
    ],
    [
      'edits inside a copy',
      [
        { op: 'copy', from: 'dir', path: 'tag', revision: 1 },
        { op: 'put', path: 'tag/c.txt', content: 'put\n' },
        { op: 'move', from: 'b.txt', path: 'tag/b.txt' },
      ],
      'cp 1 dir tag put - tag/c.txt mv b.txt tag/b.txt',
    ],
    [
      'replaces',
      [
        { op: 'remove', path: 'dir' },
        { op: 'put', path: 'dir', content: 'put\n' },
        { op: 'remove', path: 'a.txt' },
        { op: 'copy', from: 'b.txt', path: 'a.txt' },
      ],
      'rm dir put - dir rm a.txt cp 1 b.txt a.txt',
    ],
    [
      'sets properties',
      [
        { op: 'propset', path: '', name: 'svn:ignore', value: '*.tmp' },
        { op: 'propset', path: 'a.txt', name: 'svn:executable', value: 'yes' },
        { op: 'propset', path: 'a.txt', name: 'svn:eol-style', value: 'native' },
        { op: 'propdel', path: 'a.txt', name: 'absent' },
      ],
      'propset svn:ignore *.tmp . propset svn:executable yes a.txt propset svn:eol-style native a.txt propdel absent a.txt',
    ],
  ])('%s as svnmucc does', async (_, actions, words) => {
    const [ours, theirs] = [new Sandbox(TREE), new Sandbox(TREE)];
    writeFiles(theirs.dir, { content: 'put\n' });
    svnmucc(
      '-U',
      theirs.url,
      '-m',
      'Remote',
      ...words.split(' ').map((word) => (word === '-' ? join(theirs.dir, 'content') : word)),
    );
    expect(await client.checkinRemote(ours.url, actions, 'Remote')).toMatchObject({ revision: 2 });
    expect(describeHead(ours)).toEqual(describeHead(theirs));
  });

  test('a move takes earlier edits along, and changes that cancel out commit nothing', async () => {
    const box = new Sandbox(TREE);
    await client.checkinRemote(
      box.url,
      [
        { op: 'put', path: 'dir/c.txt', content: 'edit' },
        { op: 'move', from: 'dir', path: 'moved' },
      ],
      'Move',
    );
    expect([svn('list', box.url), svnlook('cat', box.repo, 'moved/c.txt')]).toEqual(['a.txt\nb.txt\nmoved/\n', 'edit']);
    expect(
      await client.checkinRemote(
        box.url,
        [
          { op: 'mkdir', path: 'x' },
          { op: 'remove', path: 'x' },
        ],
        'None',
      ),
    ).toBeNull();
  });

  test('streams content', async () => {
    const box = new Sandbox();
    const chunks = Array.from({ length: 40 }, (_, i) => Buffer.alloc(70_001, i));
    await client.checkinRemote(box.url, [{ op: 'put', path: 'big', content: Readable.from(chunks) }], 'Big');
    expect(bytesOf('svnlook', ['cat', box.repo, 'big']).equals(Buffer.concat(chunks))).toBe(true);
  });

  test.each<[RemoteAction, string]>([
    [{ op: 'mkdir', path: 'dir' }, 'SVN_ERR_FS_ALREADY_EXISTS'],
    [{ op: 'put', path: 'dir', content: '' }, 'SVN_ERR_FS_NOT_FILE'],
    [{ op: 'put', path: 'no/parent', content: '' }, 'SVN_ERR_FS_NOT_FOUND'],
    [{ op: 'move', from: 'dir', path: 'dir/inside' }, 'SVN_ERR_UNSUPPORTED_FEATURE'],
    [{ op: 'propset', path: 'a.txt', name: 'svn:eol-style', value: 'odd' }, 'SVN_ERR_IO_UNKNOWN_EOL'],
  ])('%o fails the whole commit', async (action, code) => {
    const box = new Sandbox(TREE);
    expect(
      await failureOf(client.checkinRemote(box.url, [{ op: 'mkdir', path: 'fine' }, action], 'Bad')),
    ).toMatchObject({ code, committed: false });
    expect(box.youngest()).toBe(1);
  });

  test.each([
    ['stream', () => Readable.from(['text'])],
    [
      'generator',
      async function* () {
        yield 'text';
      },
    ],
  ])('a %s that a refused commit has used is not taken for an empty file', async (_, make) => {
    const box = new Sandbox();
    const actions: RemoteAction[] = [{ op: 'put', path: 'a', content: make() }];
    box.hook('pre-commit', 'exit 1');
    await failureOf(client.checkinRemote(box.url, actions, 'First try'));
    box.hook('pre-commit', 'exit 0');
    await expect(client.checkinRemote(box.url, actions, 'Second try')).rejects.toThrow('already been used');
    expect(box.youngest()).toBe(0);
  });

  test('a stream that fails is the rejection, and leaves no transaction', async () => {
    const box = new Sandbox();
    const content = createReadStream(join(box.dir, 'missing'));
    expect((await failureOf(client.checkinRemote(box.url, [{ op: 'put', path: 'a', content }], 'Bad'))).code).toBe(
      'ENOENT',
    );
    expect([box.youngest(), svnadmin('lstxns', box.repo)]).toEqual([0, '']);
  });
});
