import { Client, type CommitDirectoryEditor, type CommitEditor, RaSession, type Reporter, textDelta } from 'libsvn';
import { beforeAll, describe, expect, test } from 'vitest';
import { failureOf, toArray } from '../support/async';
import { fromNothing, makeHistory, putFile, useServer } from './support';

const repo = makeHistory();

describe.each(['file', 'svn', 'http'] as const)('%s', (protocol) => {
  const open = useServer(protocol);
  let session: RaSession;
  beforeAll(async () => {
    session = await open(repo, 'trunk');
  });

  const expectRefusal = async (call: Promise<unknown>, reason: RegExp, name = 'TypeError') => {
    expect(await failureOf(call)).toMatchObject({ name, message: expect.stringMatching(reason) });
    expect([await session.getLatestRevnum(), repo.transactions()]).toEqual([7, []]);
  };

  const reports: [string, (reporter: Reporter) => unknown, RegExp][] = [
    ['nothing', () => {}, /report is empty/],
    ['a child first', (r) => r.setPath('dir', 1), /must begin with setPath/],
    ['a delete first', (r) => r.deletePath(''), /must begin with setPath/],
    ['an excluded root', (r) => r.setPath('', 1, { depth: 'exclude' }), /must begin with setPath/],
    ['the root twice', (r) => [r.setPath('', 1), r.setPath('/', 2)], /name a path once/],
    ['a parent after its child', (r) => [r.setPath('', 1), r.deletePath('dir/x'), r.setPath('dir', 1)], /before the/],
    [
      'a return to a directory',
      (r) => [r.setPath('', 1), r.deletePath('dir/x'), r.deletePath('a.txt'), r.deletePath('dir/y')],
      /below 'dir' must come together/,
    ],
    ['a child of a missing path', (r) => [r.setPath('', 1), r.deletePath('dir'), r.setPath('dir/x', 1)], /is deleted/],
    ['a way out', (r) => [r.setPath('', 1), r.setPath('../x', 1)], /must not contain '..'/],
    ['a negative revision', (r) => r.setPath('', -1), /revision must be a whole number/],
    ['a token with a line break', (r) => r.setPath('', 1, { lockToken: 'a\r\nb' }), /control character/],
  ];
  test.each(reports)('a report of %s', (_, report, reason) => expectRefusal(session.doUpdate({}, report), reason));

  test('a report or an edit that names another repository, or a revision that is not there', async () => {
    const link = (r: Reporter) => [r.setPath('', 1), r.linkPath('dir', `${repo.url}-other`, 1)];
    await expectRefusal(session.doUpdate({}, link), /is not in the repository/, 'SvnError');
    await expectRefusal(session.doSwitch(`${repo.url}-other`, {}, fromNothing), /is not in the repository/, 'SvnError');
    await expectRefusal(
      session.doUpdate({}, (r) => r.setPath('', 99)),
      /No such (reported )?revision/,
      'SvnError',
    );
    await expectRefusal(session.doUpdate({}, fromNothing, { target: 'dir/deep' }), /must be one name/);
  });

  const window = { sourceOffset: 0, sourceLength: 0, targetLength: 9, ops: [], newData: Buffer.alloc(0) };
  const edits: [string, (root: CommitDirectoryEditor, editor: CommitEditor) => Promise<unknown>, RegExp][] = [
    ['opens the root twice', (_, editor) => editor.openRoot(), /openRoot was called twice/],
    ['leaves the root open', async () => {}, /the root directory was still open/],
    ['leaves a file open', (root) => root.addFile('x').then(root.close), /the file 'x' was still open/],
    ['uses a closed directory', (root) => root.close().then(() => root.addFile('x')), /used after its close/],
    [
      'closes a file twice',
      (root) => root.addFile('x').then((f) => f.close().then(() => f.close())),
      /after its close/,
    ],
    ['closes a parent first', (root) => root.addDirectory('x').then(root.close), /'x' must be closed before the root/],
    ['skips a level', (root) => root.addFile('dir/x'), /'dir\/x' is not directly in the root/],
    ['gives a bare name', (root) => root.openDirectory('dir').then((dir) => dir.addFile('x')), /not directly in/],
    ['deletes the root', (root) => root.deleteEntry(''), /not directly in/],
    ['copies without a revision', (root) => root.addFile('x', { copyFrom: { path: 'a' } as never }), /is required/],
    ['gives a bad checksum', (root) => root.addFile('x').then((f) => f.close({ checksum: 'no' })), /must be an MD5/],
    ['sends text as windows', (root) => root.addFile('x').then((f) => f.applyTextDelta('x' as never)), /textDelta/],
    ['sends a bad window', (root) => root.addFile('x').then((f) => f.applyTextDelta([window])), /make 0 bytes/],
    [
      'sends two deltas',
      (root) => root.addFile('x').then((f) => f.applyTextDelta([]).then(() => f.applyTextDelta([]))),
      /called twice/,
    ],
    [
      'does not wait for a delta',
      (root) => root.addFile('x').then((f) => [f.applyTextDelta(textDelta('', 'x')), f.close(), root.close()]),
      /must be awaited first/,
    ],
    ['catches its error', (root) => root.addFile('a/b').catch(() => root.close().catch(() => {})), /not directly in/],
  ];
  test.each(edits)('an edit that %s', (_, misuse, reason) => {
    const drive = async (editor: CommitEditor) => {
      const root = await editor.openRoot();
      // Enough to be sent at once, so that there is a transaction to leave behind.
      await root.changeProp('padding', 'x'.repeat(300_000));
      await misuse(root, editor);
    };
    return expectRefusal(session.commit({}, drive), reason);
  });

  test('a reporter, an editor or a replay that is kept past its callback', async () => {
    let reporter!: Reporter;
    await session.doUpdate({}, (lent) => {
      reporter = lent;
      return lent.setPath('', 7);
    });
    await expectRefusal(reporter.setPath('dir', 1), /reporter was used after its callback/);

    let root!: CommitDirectoryEditor;
    const drive = async (editor: CommitEditor) => {
      root = await editor.openRoot();
      throw new RangeError('mine');
    };
    await expectRefusal(session.commit({}, drive), /mine/, 'RangeError');
    await expectRefusal(root.addFile('x'), /editor was used after its callback/);

    let replay!: (editor: object) => Promise<void>;
    await session.replayRange(1, 1, (_revision, _props, lent) => {
      replay = lent;
    });
    await expectRefusal(replay({}), /replayed once/);
  });

  test('a call on a session from inside its own callback', async () => {
    const inside = () => session.getLatestRevnum();
    const other = await open(repo);
    const calls = [
      () => session.doUpdate({}, inside),
      () => session.doUpdate({ setTargetRevision: inside }, fromNothing),
      () => session.doUpdate({ openRoot: () => ({ close: inside }) }, fromNothing),
      () => session.replayRange(1, 2, async () => void (await inside())),
      () => session.commit({}, (editor) => putFile('x', 'x'.repeat(900_000))(editor).then(inside)),
      () => session.commit({}, (editor) => session.replay(1, editor)),
      () => session.replay(1, { openRoot: async () => void (await other.replay(1, { setTargetRevision: inside })) }),
      () => session.replay(1, { setTargetRevision: () => toArray(session.iterLog()) }),
      () => session.replay(1, { setTargetRevision: () => session.close() }),
    ];
    for (const call of calls) await expectRefusal(call(), /session .* waiting for this callback/, 'SvnError');
  });

  test('an editor that is not one', async () => {
    await expectRefusal(session.doUpdate(fromNothing as never, {} as never), /editor must be an object/);
    await expectRefusal(session.replay(1, { openRoot: 5 as never }), /openRoot must be a function/);
  });
});

test('a closed session refuses every method, and lets earlier calls end', async () => {
  const session = await new Client().openSession(repo.url);
  const unstarted = session.iterLog();
  const earlier = session.getLatestRevnum();
  await Promise.all([session.close(), session.close()]);
  expect(await earlier).toBe(7);
  const calls = [
    () => session.getLatestRevnum(),
    () => session.reparent(repo.url),
    () => session.commit({}, () => {}),
    () => session.doUpdate({}, fromNothing),
    () => session.getFileStream(''),
    () => unstarted.next(),
  ];
  for (const call of calls) await expect(async () => call()).rejects.toThrow(new TypeError('The session is closed'));
  expect(session.url).toBe(repo.url);
});

test('a session comes only from a client, and its methods need one', async () => {
  expect(() => new (RaSession as never as new () => object)()).toThrow(/client.openSession/);
  await expect(RaSession.prototype.getLatestRevnum.call({})).rejects.toThrow(/not an RaSession/);
  await expect(new Client().openSession(repo.path)).rejects.toThrow(/url must be a URL/);
  const session = await new Client().openSession(repo.url);
  expect(session).toBeInstanceOf(RaSession);
  await expect(session.getFile('a/../b')).rejects.toThrow(/path must not contain '..'/);
  await expect(session.stat(repo.url)).rejects.toThrow(/must be a path in the repository/);
  await expect(session.getLog('', { limt: 1 } as never)).rejects.toThrow(/Did you mean 'limit'/);
});
