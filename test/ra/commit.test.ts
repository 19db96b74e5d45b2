import { type CommitEditor, type CommitInfo, textDelta } from 'libsvn';
import { describe, expect, test } from 'vitest';
import { failureOf } from '../support/async';
import { bytesOf, svnadmin, svnlook } from '../support/svn';
import {
  BIG,
  BINARY_VALUE,
  fromNothing,
  makeHistory,
  md5,
  noise,
  ODD_NAME,
  PATIENTLY,
  PROTOCOLS,
  putFile,
  Repo,
  useServer,
} from './support';

const history = makeHistory();
const message = { 'svn:log': 'Change' };

describe.each(PROTOCOLS)('%s', (protocol) => {
  const open = useServer(protocol);
  const start = async () => {
    const repo = new Repo(history);
    return { repo, session: await open(repo, 'trunk') };
  };
  const expectUntouched = async (repo: Repo) => {
    // Through a tunnel, the server may hear of an abort after the call has ended.
    await expect.poll(() => repo.transactions(), PATIENTLY).toEqual([]);
    expect(repo.youngest()).toBe(7);
  };

  test('one commit adds, edits, copies, replaces and deletes', async () => {
    const { repo, session } = await start();
    const old = (await session.getFile('b.txt')).content;
    const told: CommitInfo[] = [];
    const drive = async (editor: CommitEditor) => {
      const root = await editor.openRoot({ baseRevision: 7 });
      await root.changeProp('team', null);
      await root.changeProp('svn:ignore', '*.o\r\n');
      await root.deleteEntry(ODD_NAME, { baseRevision: 7 });
      const copy = await root.addFile(ODD_NAME, { copyFrom: { path: '/trunk/a.txt', revision: 1 } });
      await copy.close();
      const dir = await root.addDirectory('né w/', { copyFrom: { path: `${session.url}/dir`, revision: 1 } });
      await dir.deleteEntry('né w/deep');
      const big = await dir.addFile('né w/other.bin');
      await big.changeProp('raw', BINARY_VALUE);
      await dir.close();
      const edited = await root.openFile('b.txt', { baseRevision: 7 });
      await edited.applyTextDelta(textDelta(old, `${old}four\n`), { baseChecksum: md5(old) });
      await edited.close({ checksum: md5(`${old}four\n`) });
      await root.close();
      await big.applyTextDelta(textDelta('', BIG));
      await big.close({ checksum: md5(BIG) });
    };
    const revprops = { 'svn:log': 'Two\r\nlines', 'svn:author': 'mallory', ticket: '12' };
    const commit = await session.commit(revprops, drive, { onCommit: (info) => told.push(info) });

    expect(commit).toMatchObject({ revision: 8, author: 'alice', postCommitError: null, callbackError: null });
    expect(told).toEqual([commit]);
    expect(svnlook('changed', '--copy-info', repo.path).split('\n').filter(Boolean)).toEqual([
      '_U  trunk/',
      'U   trunk/b.txt',
      `D   trunk/${ODD_NAME}`,
      `A + trunk/${ODD_NAME}`,
      '    (from trunk/a.txt:r1)',
      'A + trunk/né w/',
      '    (from trunk/dir/:r1)',
      'D   trunk/né w/deep/',
      'A   trunk/né w/other.bin',
    ]);
    expect(svnlook('cat', repo.path, 'trunk/b.txt')).toBe(`${old}four\n`);
    expect(md5(bytesOf('svnlook', ['cat', repo.path, 'trunk/né w/other.bin']))).toBe(md5(BIG));
    expect(bytesOf('svnlook', ['propget', repo.path, 'raw', 'trunk/né w/other.bin'])).toEqual(BINARY_VALUE);
    expect(svnlook('propget', repo.path, 'svn:ignore', 'trunk')).toBe('*.o\n');
    expect(svnlook('log', repo.path)).toBe('Two\nlines\n');
    expect(svnlook('propget', '--revprop', repo.path, 'ticket')).toBe('12');
    expect((await session.commit({}, () => {})).revision).toBe(9);
  });

  test("a doUpdate of one repository drives another's commit", async () => {
    const repo = new Repo();
    const [from, to] = [await open(history, 'trunk'), await open(repo)];
    await to.commit(message, (editor) => from.doUpdate(editor, fromNothing));
    expect(repo.exported('', 1)).toEqual(history.exported('trunk', 7));
  });

  test('mergeinfo that names r0 is stored without it', async () => {
    const { repo, session } = await start();
    await session.commit(message, async (editor) => {
      const root = await editor.openRoot();
      await root.changeProp('svn:mergeinfo', '/a:0\n/b:0-1,4\n/c:0:0-3*,5-10');
      await root.close();
    });
    expect(svnlook('propget', repo.path, 'svn:mergeinfo', 'trunk')).toBe('/b:1,4\n/c:0:1-3*,5-10');
  });

  test('a locked file needs its token, each time', async () => {
    const { repo, session } = await start();
    const [{ token }] = await session.lock('b.txt');
    const write = (text: string, options?: object) =>
      session.commit(message, putFile('b.txt', text, 'openFile'), options);
    await write('kept', { lockTokens: { 'b.txt': token }, keepLocks: true });
    expect(await failureOf(write('no token'))).toMatchObject({ name: 'SvnError', committed: false });
    expect(svnadmin('lslocks', repo.path)).toContain(token);
    await write('released', { lockTokens: { '/b.txt': token } });
    expect([svnadmin('lslocks', repo.path), svnlook('cat', repo.path, 'trunk/b.txt')]).toEqual(['', 'released']);
  });

  test('what the repository refuses leaves nothing behind', async () => {
    const { repo, session } = await start();
    const onFile = (base: number, close: object, delta?: object) => async (editor: CommitEditor) => {
      const root = await editor.openRoot();
      const file = await root.openFile('b.txt', { baseRevision: base });
      await file.applyTextDelta(textDelta('', 'new'), delta);
      await file.close(close);
      await root.close();
    };
    const copyOf = (path: string) => async (editor: CommitEditor) => {
      const root = await editor.openRoot();
      await (await root.addFile('copy', { copyFrom: { path, revision: 7 } })).close();
      await root.close();
    };
    const refusals: [(editor: CommitEditor) => Promise<void>, RegExp][] = [
      [onFile(4, {}), /out of date/],
      [onFile(7, { checksum: md5('other') }), /checksum mismatch/i],
      [onFile(7, {}, { baseChecksum: md5('other') }), /checksum mismatch/i],
      [putFile('b.txt', noise(2_000_000)), /already exists/],
      [copyOf('missing'), /not found/],
      [copyOf(`${repo.url}-other/a`), /is not in the repository/],
    ];
    for (const [drive, reason] of refusals) {
      const error = await failureOf(session.commit(message, drive));
      expect(error).toMatchObject({ name: 'SvnError', committed: false, message: expect.stringMatching(reason) });
    }
    repo.hook('pre-commit', 'echo "Not today" >&2; exit 1');
    const error = await failureOf(session.commit(message, putFile('new', 'text')));
    expect(error).toMatchObject({ code: 'SVN_ERR_REPOS_HOOK_FAILURE', committed: false });
    await expectUntouched(repo);
  });

  /** Content that calls `interrupt` once the server has a transaction, and never ends. */
  async function* interrupted(repo: Repo, interrupt: () => unknown) {
    while (repo.transactions().length === 0) yield noise(300_000);
    await interrupt();
    for (;;) yield noise(300_000);
  }

  test('a drive that throws in the middle of a file leaves no transaction', async () => {
    const { repo, session } = await start();
    const thrown = new Error('mine');
    const content = interrupted(repo, () => Promise.reject(thrown));
    expect(await failureOf(session.commit(message, putFile('new', content)))).toBe(thrown);
    await expectUntouched(repo);
    expect((await session.commit(message, putFile('new', 'text'))).revision).toBe(8);
  });

  test.each(['sending', 'stalled'])('an abort while the drive is %s leaves no transaction', async (state) => {
    const { repo, session } = await start();
    const controller = new AbortController();
    const content = interrupted(repo, () => {
      controller.abort('enough');
      return state === 'stalled' ? new Promise(() => {}) : undefined;
    });
    const error = await failureOf(session.commit(message, putFile('new', content), { signal: controller.signal }));
    expect(error).toMatchObject({ name: 'AbortError', cause: 'enough', committed: false });
    await expectUntouched(repo);
  });

  test('once the commit has landed, it resolves', async () => {
    const { repo, session } = await start();
    repo.hook('post-commit', 'echo "Mail is down" >&2; exit 1');
    const controller = new AbortController();
    const thrown = new Error('late');
    const late = await session.commit(message, putFile('a', ''), { onCommit: () => Promise.reject(thrown) });
    expect(late).toMatchObject({ revision: 8, callbackError: thrown });
    expect(late.postCommitError).toContain('Mail is down');
    const options = { signal: controller.signal, onCommit: () => controller.abort() };
    expect((await session.commit(message, putFile('b', ''), options)).revision).toBe(9);
  });
});
