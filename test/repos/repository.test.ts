import { readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { pathToFileURL } from 'node:url';
import { Repository } from 'libsvn';
import { beforeEach, describe, expect, test } from 'vitest';
import { failureOf } from '../support/async';
import { BareRepo, LATIN1, put } from '../support/history';
import { tempDir } from '../support/sandbox';
import { bytesOf, svn, svnadmin, svnlook } from '../support/svn';

let bare: BareRepo;
let repo: Repository;
beforeEach(() => {
  bare = new BareRepo();
  bare.commit('mkdir', 'dir', put('dir/a.txt', 'a\n'), put('b é.txt', 'b\n'));
  repo = Repository.open(bare.path);
});

const code = (code: string) => expect.objectContaining({ name: 'SvnError', code });

describe('create and open', () => {
  test('svn reads what create makes', () => {
    const path = join(tempDir(), 'my répo');
    const created = Repository.create(`${path}//`);
    expect(created).toMatchObject({ path, url: pathToFileURL(path).href, uuid: svnlook('uuid', path).trim() });
    expect(svn('info', '--show-item', 'revision', created.url)).toBe('0\n');
    expect(Repository.open(new URL(created.url)).path).toBe(path);
  });

  test.each(['1.3', '1.8', undefined])('info of a repository for %s', (compatibleVersion) => {
    const created = Repository.create(tempDir(), { compatibleVersion });
    const field = (name: string) => new RegExp(`^${name}: (.*)`, 'm').exec(svnadmin('info', created.path))?.[1];
    expect(created.info()).toMatchObject({
      reposFormat: Number(field('Repository Format')),
      fsType: field('Filesystem Type'),
      fsFormat: Number(field('Filesystem Format')),
      shardSize: Number(field('FSFS Shard Size')) || null,
    });
    if (compatibleVersion === '1.8') expect(created.info().compatibleVersion).toBe('1.8');
  });

  test('what is not a repository, or is one already, is refused', () => {
    expect(() => Repository.open(tempDir())).toThrow(code('ENOENT'));
    expect(() => Repository.create(bare.path)).toThrow(/existing repository|non-empty/);
    expect(() => Repository.open('svn://127.0.0.1/repo')).toThrow('must be a local path or a file: URL');
    expect(() => Repository.create(tempDir(), { compatibleVersion: 'new' })).toThrow('compatibleVersion');
    expect(() => Reflect.construct(Repository, [bare.path])).toThrow('Repository.open');
  });

  test('reading changes no file, even in an old format', async () => {
    const old = new BareRepo('--compatible-version', '1.4');
    old.commit(put('a', 'a\n'));
    old.commit('cp', '1', 'a', 'b');
    const snapshot = () =>
      readdirSync(old.path, { recursive: true }).map((name) => [name, statSync(join(old.path, `${name}`)).mtimeMs]);
    const before = snapshot();
    const opened = Repository.open(old.path);
    const root = opened.revisionRoot();
    const read = [
      root.changed(),
      root.diff(),
      root.history('b'),
      root.list(),
      root.nodeRelation('a', root, 'b'),
      opened.getLocks(),
      opened.info(),
    ];
    await Promise.all([...read, buffer(opened.dumpStream()), opened.verify()]);
    expect(snapshot()).toEqual(before);
  });

  test('a repository rebuilt in the same place, with the same UUID, gives its own bytes', () => {
    expect(repo.revisionRoot().cat('dir/a.txt').toString()).toBe('a\n');
    const uuid = repo.uuid;
    rmSync(bare.path, { recursive: true });
    bare.admin('create');
    bare.admin('setuuid', uuid);
    bare.commit('mkdir', 'dir', put('dir/a.txt', 'z\n'), put('b é.txt', 'b\n'));
    expect(Repository.open(bare.path).revisionRoot().cat('dir/a.txt').toString()).toBe('z\n');
  });
});

test('it sees what others commit later', () => {
  expect(repo.youngestRev()).toBe(1);
  bare.commit('mkdir', 'later');
  expect([repo.youngestRev(), repo.revisionRoot().checkPath('later')]).toEqual([2, 'dir']);
  const first = new Date(bare.look('propget', '--revprop', '-r1', 'svn:date'));
  expect([new Date(0), first, new Date()].map((date) => repo.datedRevision(date))).toEqual([0, 1, 2]);
});

test('the UUID can be set', async () => {
  const uuid = '00000000-1111-2222-3333-444444444444';
  expect([await repo.setUuid(uuid), repo.uuid, bare.look('uuid').trim()]).toEqual([uuid, uuid, uuid]);
  expect(await repo.setUuid()).toBe(bare.look('uuid').trim());
  expect(repo.uuid).not.toBe(uuid);
  await expect(repo.setUuid('nonsense')).rejects.toThrow(code('SVN_ERR_BAD_UUID'));
});

describe('revision properties', () => {
  test('change only if a hook allows it, or with bypassHooks', async () => {
    await expect(repo.revpropset('svn:log', 'New')).rejects.toThrow(code('SVN_ERR_REPOS_DISABLED_FEATURE'));
    expect(await repo.revpropset('raw', LATIN1, { revision: 0, bypassHooks: true })).toBe(0);
    expect(bytesOf('svnlook', ['propget', '--revprop', '-r0', bare.path, 'raw'])).toEqual(LATIN1);
    expect(repo.revpropget('raw', { revision: 0 })).toEqual(LATIN1);

    const log = join(bare.path, 'hooks.log');
    for (const when of ['pre', 'post']) bare.hook(`${when}-revprop-change`, `shift; echo ${when} "$@" >> ${log}`);
    await repo.revpropset('svn:log', 'One\r\nTwo', { username: 'bob' });
    await repo.revpropdel('svn:author', { bypassHooks: true });
    expect(readFileSync(log, 'utf8')).toBe('pre 1 bob svn:log M\npost 1 bob svn:log M\n');
    expect(bare.look('log') + bare.look('author')).toBe('One\nTwo\n\n');
    expect(Object.keys(repo.revproplist())).toEqual(['svn:date', 'svn:log']);
  });

  test('can be changed on a condition', async () => {
    const set = (originalPropValue: string | null) =>
      repo.revpropset('svn:log', 'New', { originalPropValue, bypassHooks: true });
    await expect(set(null)).rejects.toThrow(code('SVN_ERR_FS_PROP_BASEVALUE_MISMATCH'));
    await expect(set('Other')).rejects.toThrow(code('SVN_ERR_FS_PROP_BASEVALUE_MISMATCH'));
    await set('Change');
    expect(bare.look('log')).toBe('New\n');
  });
});

describe('locks', () => {
  test('svnlook sees ours, and we see those of svn', async () => {
    const expirationDate = new Date('2999-01-01');
    const lock = await repo.lock('b é.txt', { username: 'bob', comment: 'Mine', expirationDate });
    expect(lock).toMatchObject({ path: '/b é.txt', owner: 'bob', comment: 'Mine', expirationDate });
    expect(bare.look('lock', 'b é.txt')).toContain(`UUID Token: ${lock.token}\nOwner: bob\n`);
    svn('lock', `${bare.url}/dir/a.txt`, '--username', 'alice');
    expect(repo.getLocks()).toEqual([lock, expect.objectContaining({ path: '/dir/a.txt', owner: 'alice' })]);
    expect(repo.getLocks('', { depth: 'files' })).toEqual([lock]);
    expect([repo.getLock('/b é.txt'), repo.getLock('nothing')]).toEqual([lock, null]);
    expect(repo.revisionRoot().list('b é.txt', { fetchLocks: true })[0].lock).toEqual(lock);
  });

  test('belong to their owner, unless by force', async () => {
    await repo.lock('dir/a.txt', { username: 'bob' });
    await expect(repo.lock('dir/a.txt', { username: 'eve' })).rejects.toThrow(code('SVN_ERR_FS_PATH_ALREADY_LOCKED'));
    await expect(repo.unlock('dir/a.txt', { username: 'eve' })).rejects.toThrow(code('SVN_ERR_FS_LOCK_OWNER_MISMATCH'));
    await expect(repo.unlock('dir/a.txt', { username: 'bob', token: 'opaquelocktoken:x' })).rejects.toThrow(
      code('SVN_ERR_FS_NO_SUCH_LOCK'),
    );
    await repo.lock('dir/a.txt', { username: 'eve', force: true });
    await repo.unlock('dir/a.txt', { username: 'eve' });
    await repo.lock('dir/a.txt', { username: 'bob' });
    await repo.unlock('dir/a.txt', { force: true });
    expect(bare.admin('lslocks')).toBe('');
    await expect(repo.unlock('dir/a.txt', { force: true })).rejects.toThrow(code('SVN_ERR_FS_NO_SUCH_LOCK'));
  });

  test('that cannot be are refused', async () => {
    await expect(repo.lock('dir/a.txt', undefined as never)).rejects.toThrow('options.username is required');
    await expect(repo.lock('dir', { username: 'bob' })).rejects.toThrow(code('SVN_ERR_FS_NOT_FILE'));
    await expect(repo.lock('dir/a.txt', { username: 'bob', currentRevision: 0 })).rejects.toThrow(
      code('SVN_ERR_FS_OUT_OF_DATE'),
    );
    await expect(repo.lock('dir/a.txt', { username: 'bob', token: 'mine' })).rejects.toThrow(
      code('SVN_ERR_FS_BAD_LOCK_TOKEN'),
    );
  });

  test('run their hooks, unless told not to', async () => {
    for (const name of ['pre-lock', 'pre-unlock']) bare.hook(name, 'echo Not now >&2; exit 1');
    await expect(repo.lock('dir/a.txt', { username: 'bob' })).rejects.toThrow('Not now');
    await repo.lock('dir/a.txt', { username: 'bob', bypassHooks: true });
    await expect(repo.unlock('dir/a.txt', { username: 'bob' })).rejects.toThrow('Not now');
    await repo.unlock('dir/a.txt', { username: 'bob', bypassHooks: true });
    expect(bare.admin('lslocks')).toBe('');
  });

  test('stand after a failed post-lock hook, and the error has the lock', async () => {
    bare.hook('post-lock', 'echo No mail >&2; exit 1');
    const error = await failureOf(repo.lock('dir/a.txt', { username: 'bob' }));
    expect(error.message).toContain('No mail');
    expect(bare.look('lock', 'dir/a.txt')).toContain(error.result.token);
  });
});

test.each([
  [new Date(0), '1970-01-01T00:00:00.000000Z'],
  ['2020-01-31T13:00:00.25+01:00', '2020-01-31T12:00:00.250000Z'],
])('svn:date takes %o, and every reader gives that time', async (value, stored) => {
  const own = new BareRepo();
  own.commit('mkdir', 'dir');
  const repository = Repository.open(own.path);
  await repository.revpropset('svn:date', value, { bypassHooks: true });
  expect(own.look('propget', '--revprop', 'svn:date')).toBe(stored);
  const root = repository.revisionRoot();
  expect([root.date, root.list('dir')[0].changedDate]).toEqual([new Date(stored), new Date(stored)]);
});
