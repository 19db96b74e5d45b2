// What one call on a session does to those around it.
import { PassThrough } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { type CommitEditor, textDelta } from 'libsvn';
import { describe, expect, test } from 'vitest';
import { failureOf, toArray } from '../support/async';
import { svn, svnlook } from '../support/svn';
import { PROTOCOLS, Repo, useServer } from './support';

const old = Buffer.from('old');
const original = new Repo();
original.commit('Start', 'put', old, 'a', 'mkdir', 't', 'mkdir', 't/d', 'put', old, 't/f', 'put', old, 't/d/g');

async function overwrite(editor: CommitEditor) {
  const root = await editor.openRoot();
  const file = await root.openFile('a');
  await file.applyTextDelta(textDelta('', 'new'));
  await file.close();
  await root.close();
}

describe.each(PROTOCOLS)('%s', (protocol) => {
  const open = useServer(protocol);

  test('streams and iterators that are begun in the same tick keep their order', async () => {
    const repo = new Repo(original);
    const session = await open(repo);
    const [sink, pipedTo] = [new PassThrough(), new PassThrough()];
    const piped = pipeline(session.getFileStream('a'), sink);
    session.getFileStream('a').pipe(pipedTo);
    const [log, revs] = [session.iterLog('a'), session.iterFileRevs('a')];
    const committed = session.commit({}, overwrite);
    const after = text(session.getFileStream('a'));
    const lists = await Promise.all([toArray(log), toArray(revs)]);
    await Promise.all([piped, committed]);
    expect(lists).toMatchObject([[{ revision: 1 }], [{ revision: 1 }]]);
    const at = (revision: string) => svnlook('cat', '-r', revision, repo.path, 'a');
    expect([await text(sink), await text(pipedTo), await after]).toEqual([at('1'), at('1'), at('2')]);
  });

  test('an unread stream holds nothing up, and a piped one comes before close', async () => {
    const repo = new Repo(original);
    const session = await open(repo);
    const late = session.getFileStream('a');
    session.iterLog();
    expect((await session.commit({}, overwrite)).revision).toBe(2);
    const sink = new PassThrough();
    await Promise.all([pipeline(late, sink), session.close()]);
    expect(await text(sink)).toBe(svnlook('cat', repo.path, 'a'));
  });

  test('getLocks takes its path and depth from where reparent went', async () => {
    const repo = new Repo(original);
    svn('lock', '--username', 'carol', '--no-auth-cache', ...['a', 't/f', 't/d/g'].map((at) => `${repo.url}/${at}`));
    const session = await open(repo);
    await session.reparent(`${session.reposRoot}/t`);
    for (const [path, depth, expected] of [
      ['', 'empty', []],
      ['', 'files', ['/t/f']],
      ['', 'immediates', ['/t/f']],
      ['', 'infinity', ['/t/d/g', '/t/f']],
      ['d', 'immediates', ['/t/d/g']],
      ['f', 'empty', ['/t/f']],
    ] as const) {
      expect((await session.getLocks(path, { depth })).map((lock) => lock.path)).toEqual(expected);
    }
    expect(await session.checkPath('f')).toBe('file');
  });

  test('lock and unlock give paths from where reparent went', async () => {
    const repo = new Repo(original);
    svn('lock', '--username', 'carol', '--no-auth-cache', `${repo.url}/t/d/g`);
    const session = await open(repo);
    await session.reparent(`${session.reposRoot}/t`);
    const refused = await failureOf(session.lock({ f: 1, 'd/g': 1 }, 'Mine'));
    expect(refused).toMatchObject({ failures: [{ path: 'd/g' }], result: [{ path: '/t/f' }] });
    expect(svnlook('lock', repo.path, 't/f')).toContain((await session.getLock('f'))?.token);
    expect((await failureOf(session.unlock(['f', 'd/g']))).failures).toMatchObject([{ path: 'd/g' }]);
    expect(svnlook('lock', repo.path, 't/f')).toBe('');
  });
});
