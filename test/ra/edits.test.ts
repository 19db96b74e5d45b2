import { setImmediate } from 'node:timers/promises';
import type { DeltaWindow, DirectoryEditor, Editor, RaSession, Reporter } from 'libsvn';
import { beforeAll, describe, expect, test } from 'vitest';
import { failureOf, toArray } from '../support/async';
import { bob } from '../support/servers';
import { svnXml } from '../support/svn';
import { fromNothing, makeHistory, noise, ODD_NAME, PROTOCOLS, Repo, recorder, Tree, useServer } from './support';

const repo = makeHistory();
const exported = { 1: repo.exported('trunk', 1), 7: repo.exported('trunk', 7), branch: repo.exported('branches/b', 7) };
const log = svnXml('log', '-v', '-r1:7', repo.url).log.logentry;
const at = (revision: number) => (reporter: Reporter) => reporter.setPath('', revision);

/** An editor that gives `file` for every file. */
function everyFile(file: object): Editor {
  const directory: DirectoryEditor = { addDirectory: () => directory, addFile: () => file };
  return { openRoot: () => directory };
}

describe.each(PROTOCOLS)('%s', (protocol) => {
  const open = useServer(protocol);
  let session: RaSession;
  beforeAll(async () => {
    session = await open(repo, 'trunk');
  });

  const changes = async (drive: (editor: Editor) => Promise<unknown>) => {
    const { editor, sorted } = recorder();
    await drive(editor);
    return sorted();
  };

  test('a tree built from doUpdate and deltas alone matches svn export, before and after an update', async () => {
    const tree = new Tree();
    expect(await session.doUpdate(tree.editor, fromNothing, { revision: 1 })).toBe(1);
    expect(tree.summary()).toEqual(exported[1]);
    expect(await session.doUpdate(tree.editor, at(1))).toBe(7);
    expect(tree.summary()).toEqual(exported[7]);
    await session.doSwitch(`${session.reposRoot}/branches/b`, tree.editor, at(7));
    expect(tree.summary()).toEqual(exported.branch);
  });

  test('a report may mix revisions, missing paths, switched paths and depths', async () => {
    const report = async (reporter: Reporter) => {
      await reporter.setPath('', 7);
      await reporter.setPath('b.txt', 4);
      await reporter.linkPath('dir', `${session.reposRoot}/branches/b/dir`, 3);
      await reporter.setPath('dir/big.bin', 3, { depth: 'exclude' });
      await reporter.deletePath(ODD_NAME);
    };
    expect(await changes((editor) => session.doSwitch(session.url, editor, report))).toEqual(
      [`A ${ODD_NAME}`, `T ${ODD_NAME}`, 'T b.txt', 'D dir/deep', 'A dir/deep', 'T dir/deep'].sort(),
    );
    const shallow = (reporter: Reporter) => reporter.setPath('', 7, { depth: 'empty' });
    expect(await changes((editor) => session.doUpdate(editor, shallow))).toEqual([]);
    const deepened = await changes((editor) => session.doUpdate(editor, shallow, { depth: 'immediates' }));
    expect(deepened.filter((line) => line[0] === 'A')).toEqual(['A b.txt', 'A dir', `A ${ODD_NAME}`]);
  });

  test('a target limits the edit to one entry, which may be missing', async () => {
    expect(await changes((editor) => session.doUpdate(editor, at(4), { target: 'b.txt' }))).toEqual(['T b.txt']);
    const missing = (reporter: Reporter) => {
      reporter.setPath('', 7);
      reporter.deletePath('');
    };
    expect(await changes((editor) => session.doUpdate(editor, missing, { target: 'b.txt' }))).toEqual([
      'A b.txt',
      'P b.txt colour',
      'T b.txt',
    ]);
  });

  test('a renamed file may come as a copy, and an unrelated one as an edit', async () => {
    const copied = await changes((editor) => session.doUpdate(editor, at(3), { revision: 4, sendCopyfromArgs: true }));
    expect(copied).toEqual(['A b.txt from /trunk/a.txt@3', 'D a.txt', 'P b.txt raw deleted']);
    const swap = (ignoreAncestry: boolean) => (editor: Editor) =>
      session.doSwitch(`${session.reposRoot}/branches/b/only.txt`, editor, at(7), { target: 'b.txt', ignoreAncestry });
    expect(await changes(swap(false))).toEqual(['A b.txt', 'D b.txt', 'T b.txt']);
    expect(await changes(swap(true))).toEqual(['P b.txt colour deleted', 'T b.txt']);
  });

  test('a lock token that is no longer valid is taken back, among the entry properties', async () => {
    const report = (reporter: Reporter) => {
      reporter.setPath('', 7);
      reporter.setPath('b.txt', 7, { lockToken: 'opaquelocktoken:gone' });
    };
    expect(await changes((editor) => session.doUpdate(editor, report))).toEqual([]);
    expect(await changes((editor) => session.doUpdate(editor, report, { entryProps: true }))).toContain(
      'P b.txt svn:entry:lock-token deleted',
    );
  });

  test('doStatus and doDiff tell what differs, with windows only if asked', async () => {
    expect(await changes((editor) => session.doStatus(editor, at(5)))).toEqual(['P  svn:mergeinfo', 'T b.txt']);
    const branch = `${session.reposRoot}/branches/b`;
    expect(await changes((editor) => session.doDiff(branch, editor, at(2)))).toEqual(['A only.txt', 'T only.txt']);
    const texts: string[] = [];
    const editor = everyFile({
      applyTextDelta: async (windows: AsyncIterable<DeltaWindow>) =>
        texts.push((await toArray(windows)).map((window) => window.newData).join('')),
    });
    await session.doDiff(branch, editor, at(2));
    await session.doDiff(branch, editor, at(2), { textDeltas: false });
    expect(texts).toEqual(['branch\n', '']);
  });

  test('replay tells each revision as svn log does, copies included', async () => {
    const root = await open(repo);
    for (const { revision, paths } of log) {
      const lines = await changes((editor) => root.replay(Number(revision), editor));
      const expected = paths.path.flatMap(({ action, text, 'copyfrom-path': from, 'copyfrom-rev': fromRevision }) => [
        ...('DR'.includes(action) ? [`D ${text.slice(1)}`] : []),
        ...('AR'.includes(action) ? [`A ${text.slice(1)}${from ? ` from ${from}@${fromRevision}` : ''}`] : []),
      ]);
      expect(lines.filter((line) => /^[AD]/.test(line))).toEqual(expected.sort());
    }
    expect(await changes((editor) => root.replay(0, editor))).toEqual([]);
    expect(await changes((editor) => root.replay(3, editor, { lowWaterMark: 3 }))).toContain('A branches/b/a.txt');
    expect(await changes((editor) => root.replay(6, editor, { sendDeltas: false }))).toEqual(['P trunk  deleted']);
    expect((await failureOf(root.replay(8, {}))).has('SVN_ERR_FS_NO_SUCH_REVISION')).toBe(true);
  });

  test("replay is limited to the session's URL, with paths from the repository root", async () => {
    expect(await changes((editor) => session.replay('HEAD', editor))).toEqual(['T trunk/b.txt']);
    expect(await changes((editor) => session.replay(3, editor))).toEqual([]);
  });

  test('replayRange takes an editor for a revision, or passes over it', async () => {
    const { editor, lines } = recorder();
    await (await open(repo)).replayRange(0, 'HEAD', async (revision, revprops, replay) => {
      lines.push(`r${revision} ${revprops['svn:log']}`);
      if (revision === 6) await replay(editor);
      return revision === 7 ? editor : undefined;
    });
    const heads = ['r0 undefined', ...log.map((entry) => `r${entry.revision} ${entry.msg}`)];
    expect(lines).toEqual([...heads.slice(0, 7), 'P trunk svn:mergeinfo', heads[7], 'T trunk/b.txt']);
    await session.replayRange(8, 'HEAD', () => expect.unreachable());
    expect((await failureOf(session.replayRange(7, 8, () => {}))).code).toBe('SVN_ERR_FS_NO_SUCH_REVISION');
  });

  test('async methods are awaited one at a time, and windows left unread are dropped', async () => {
    let running = 0;
    let overlapped = false;
    const kept: AsyncIterable<DeltaWindow>[] = [];
    let closed = 0;
    const slowly = async () => {
      overlapped ||= running++ > 0;
      await setImmediate();
      running--;
    };
    const editor = everyFile({
      changeProp: slowly,
      async applyTextDelta(windows: AsyncIterable<DeltaWindow>) {
        for await (const window of windows) if (window.targetLength > 100_000 && kept.push(windows)) break;
        await slowly();
      },
      close: () => slowly().then(() => closed++),
    });
    await session.doUpdate(editor, fromNothing);
    expect([overlapped, running, closed, kept.length]).toEqual([false, 0, 4, 1]);
    await expect(toArray(kept[0])).rejects.toThrow(/windows were dropped/);
  });

  test('what an editor or a report throws is the rejection, and the session goes on', async () => {
    const thrown = { reason: 'mine' };
    const fail = () => Promise.reject(thrown);
    const drives = [
      () => session.doUpdate(everyFile({ applyTextDelta: fail }), fromNothing),
      () => session.doUpdate({ openRoot: () => ({ close: fail }) }, at(7)),
      () => session.doUpdate({}, (reporter) => reporter.setPath('', 1).then(fail)),
      () => session.replay(1, everyFile({ close: fail })),
      () => session.replayRange(1, 7, fail),
    ];
    for (const drive of drives) {
      expect(await failureOf(drive())).toBe(thrown);
      expect(await session.checkPath('b.txt')).toBe('file');
    }
  });

  test('an abort stops a drive whose editor never returns', async () => {
    const controller = new AbortController();
    let calls = 0;
    const editor = everyFile({ close: () => new Promise(() => controller.abort(++calls)) });
    const error = await failureOf(session.doUpdate(editor, fromNothing, { signal: controller.signal }));
    expect(error).toMatchObject({ name: 'AbortError', cause: 1 });
    expect([await session.getLatestRevnum(), calls]).toEqual([7, 1]);
  });

  test.runIf(protocol === 'svn' || protocol === 'http')('what the user may not read is absent', async () => {
    const secret = new Repo();
    secret.commit('Start', 'mkdir', 'secret', 'mkdir', 'open');
    const asBob = await open(secret, '', bob);
    expect(await changes((editor) => asBob.doUpdate(editor, fromNothing))).toEqual(['A open', 'absent secret']);
  });

  test.runIf(protocol === 'http')('files that are fetched apart from the edit still come one at a time', async () => {
    const wide = new Repo();
    const names = Array.from({ length: 150 }, (_, i) => `d${i}`);
    wide.commit('Start', ...names.flatMap((name) => ['mkdir', name, 'put', noise(120_000, name), `${name}/file`]));
    const apart = await open(wide, '', { config: { servers: { global: { 'http-bulk-updates': 'no' } } } });
    const tree = new Tree();
    await apart.doUpdate(tree.editor, fromNothing);
    expect(tree.summary()).toEqual(wide.exported('', 1));
  });
});
