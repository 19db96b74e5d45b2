import { applyTextDelta, type RaSession } from 'libsvn';
import { beforeAll, describe, expect, test } from 'vitest';
import { failureOf, toArray } from '../support/async';
import { bytesOf, svn, svnlook, svnXml } from '../support/svn';
import { BINARY_VALUE, makeHistory, md5, ODD_NAME, PROTOCOLS, Repo, useServer } from './support';

const repo = makeHistory();
const cat = (path: string, revision: number) => bytesOf('svnlook', ['cat', '-r', `${revision}`, repo.path, path]);
const log = svnXml('log', '-v', repo.url).log.logentry;
const listing = svnXml('list', `${repo.url}/trunk@2`).lists.list.entry;
const big = md5(cat('trunk/dir/big.bin', 7));
const versions = [cat('trunk/a.txt', 1), cat('trunk/a.txt', 2), cat('trunk/b.txt', 4), cat('trunk/b.txt', 7)];

describe.each(PROTOCOLS)('%s', (protocol) => {
  const open = useServer(protocol);
  let session: RaSession;
  beforeAll(async () => {
    session = await open(repo, 'trunk');
  });

  test('it knows where it is, and can move', async () => {
    const moving = await open(repo, 'trunk//dir/');
    expect(moving.uuid).toBe(svnlook('uuid', repo.path).trim());
    expect(moving.url).toBe(`${moving.reposRoot}/trunk/dir`);
    const calls = [moving.checkPath('only.txt'), moving.reparent(`${moving.reposRoot}/branches/b/`)];
    expect(await Promise.all([...calls, moving.checkPath('only.txt')])).toEqual(['none', undefined, 'file']);
    expect((await failureOf(moving.reparent(`${repo.url}-other`))).code).toBe('SVN_ERR_RA_ILLEGAL_URL');
    expect(moving.url).toBe(`${moving.reposRoot}/branches/b`);
    expect(await moving.hasCapability('mergeinfo')).toBe(true);
    expect((await failureOf(moving.hasCapability('flying' as never))).code).toBe('SVN_ERR_UNKNOWN_CAPABILITY');
  });

  test('revisions by number, word and date', async () => {
    expect(await session.getLatestRevnum()).toBe(7);
    expect(await session.getDatedRevision(new Date(log[4].date))).toBe(Number(log[4].revision));
    expect(await session.getDatedRevision(new Date(0))).toBe(0);
    const kinds = [1, 'r3', new Date(log[4].date), 'head', undefined].map((at) => session.checkPath('a.txt', at));
    expect(await Promise.all(kinds)).toEqual(['file', 'file', 'file', 'none', 'none']);
    await expect(session.checkPath('', 'BASE')).rejects.toThrow(/revision cannot be 'BASE'/);
    expect((await failureOf(session.getDir('', 99))).code).toBe('SVN_ERR_FS_NO_SUCH_REVISION');
  });

  test('getDir and stat match svn list', async () => {
    const { entries, props, revision } = await session.getDir('', 2);
    expect([revision, { ...props }]).toEqual([2, { team: 'core' }]);
    expect(entries).toMatchObject(
      listing.map(({ name, kind, size, commit }) => ({
        path: name,
        reposPath: `/trunk/${name}`,
        kind,
        size: size ? Number(size) : null,
        changedRevision: Number(commit.revision),
        changedAuthor: commit.author,
        changedDate: new Date(commit.date),
      })),
    );
    expect(await session.stat(ODD_NAME, 2)).toEqual({ ...entries.at(-1), path: '' });
    expect(await session.stat('missing')).toBeNull();
    expect((await (await open(repo)).getDir('')).entries.map((entry) => entry.reposPath)).toEqual([
      '/branches',
      '/trunk',
    ]);
  });

  test('getFile gives the stored bytes and properties', async () => {
    const file = await session.getFile('/a.txt', 1);
    expect(file).toEqual({ content: versions[0], props: { colour: 'rouge é', raw: BINARY_VALUE }, revision: 1 });
    expect(await session.getFile(ODD_NAME, undefined, { encoding: 'utf8' })).toEqual({
      content: 'crlf\r\n',
      props: {},
      revision: 7,
    });
    expect((await session.getFile('a.txt', 3, { entryProps: true })).props['svn:entry:committed-rev']).toBe('2');
    expect(md5(Buffer.concat(await toArray(session.getFileStream('dir/big.bin'))))).toBe(big);
  });

  test('a missing path is notFound, and the wrong kind is not', async () => {
    const reads = [
      session.getFile('missing'),
      session.getDir('missing'),
      session.getLog('missing'),
      toArray(session.iterFileRevs('missing')),
      session.getLocationSegments('missing'),
      session.getMergeinfo('missing'),
      toArray(session.getFileStream('missing')),
    ];
    for (const error of await Promise.all(reads.map(failureOf))) expect(error).toMatchObject({ notFound: true });
    expect((await failureOf(session.getFile('dir'))).code).toBe('SVN_ERR_FS_NOT_FILE');
    expect((await failureOf(session.getDir('b.txt'))).code).toBe('SVN_ERR_FS_NOT_DIRECTORY');
    expect(await session.checkPath('dir')).toBe('dir');
  });

  test('getLog and iterLog match svn log', async () => {
    const entries = await (await open(repo)).getLog('', { discoverChangedPaths: true });
    expect(
      entries.map((entry) => [entry.revision, entry.message, entry.changedPaths?.map(({ path }) => path).sort()]),
    ).toEqual(log.map((entry) => [Number(entry.revision), entry.msg, entry.paths.path.map(({ text }) => text).sort()]));
    const revisions = async (options) =>
      (await toArray(session.iterLog('b.txt', options))).map((entry) => entry.revision);
    expect(await revisions({})).toEqual([7, 4, 2, 1]);
    expect(await revisions({ strictNodeHistory: true })).toEqual([7, 4]);
    expect(await revisions({ revisionStart: 1, revisionEnd: 'HEAD', limit: 3 })).toEqual([1, 2, 4]);
    const merged = await session.getLog([], { revisionStart: 6, revisionEnd: 6, includeMergedRevisions: true });
    expect(merged.map((entry) => [entry.revision, entry.mergeDepth])).toEqual([
      [6, 0],
      [3, 1],
    ]);
  });

  test('iterFileRevs gives each text, through a rename', async () => {
    const items = await toArray(session.iterFileRevs('b.txt'));
    expect(items.map((item) => item.content)).toEqual(versions);
    expect(items).toMatchObject([
      { path: '/trunk/a.txt', revision: 1, textModified: true, revprops: { 'svn:log': 'Start' } },
      { revision: 2, props: { colour: 'rouge é', raw: BINARY_VALUE } },
      { path: '/trunk/b.txt', revision: 4, textModified: false, propChanges: { raw: null } },
      { revision: 7, resultOfMerge: false },
    ]);
    expect({ ...items[3].props }).toEqual({ colour: 'rouge é' });
    const backwards = await toArray(session.iterFileRevs('b.txt', { revisionStart: 'HEAD', revisionEnd: 2 }));
    expect(backwards.map((item) => item.content)).toEqual(versions.slice(1).reverse());
    const bare = await toArray(session.iterFileRevs('b.txt', { text: 'none' }));
    expect(bare).toEqual(items.map(({ content: _, ...item }) => item));
  });

  test('iterFileRevs gives deltas, and drops those that are not read', async () => {
    let content: Buffer = Buffer.alloc(0);
    for await (const { windows } of session.iterFileRevs('dir/big.bin', { text: 'delta' })) {
      ({ content } = await applyTextDelta(content, windows ?? []));
    }
    expect(md5(content)).toBe(big);
    const unread = await toArray(session.iterFileRevs('dir/big.bin', { text: 'delta' }));
    expect(unread.map((item) => item.revision)).toEqual([1, 2]);
    await expect(applyTextDelta('', unread[0].windows ?? [])).rejects.toThrow(/windows were dropped/);
  });

  test('iterFileRevs can follow merges', async () => {
    const copy = new Repo(repo);
    const text = Buffer.from('from the branch\n');
    copy.commit('On the branch', 'put', text, 'branches/b/dir/big.bin');
    copy.commit('Merge', 'put', text, 'trunk/dir/big.bin', 'propset', 'svn:mergeinfo', '/branches/b:3-8', 'trunk');
    const options = { revisionStart: 7, includeMergedRevisions: true };
    const items = await toArray((await open(copy)).iterFileRevs('trunk/dir/big.bin', options));
    expect(items.slice(-2)).toMatchObject([
      { path: '/branches/b/dir/big.bin', revision: 8, resultOfMerge: true, content: text },
      { path: '/trunk/dir/big.bin', revision: 9, resultOfMerge: false, content: text },
    ]);
  });

  test('where a node was, and when it went', async () => {
    const locations = await session.getLocations('b.txt', 'HEAD', [0, 3, 4, 'HEAD']);
    expect({ ...locations }).toEqual({ 3: '/trunk/a.txt', 4: '/trunk/b.txt', 7: '/trunk/b.txt' });
    expect({ ...(await session.getLocations('b.txt', 7, [])) }).toEqual({});
    expect(await session.getLocationSegments('b.txt')).toEqual([
      { rangeStart: 4, rangeEnd: 7, path: '/trunk/b.txt' },
      { rangeStart: 1, rangeEnd: 3, path: '/trunk/a.txt' },
    ]);
    await expect(session.getLocationSegments('b.txt', { revisionStart: 1, revisionEnd: 5 })).rejects.toThrow(TypeError);
    await expect(session.getLocationSegments('b.txt', { pegRevision: 4, revisionStart: 5 })).rejects.toThrow(TypeError);
    expect(await session.getDeletedRev('a.txt', 1)).toBe(4);
    expect(await session.getDeletedRev('a.txt', 1, 3)).toBeNull();
    expect(await session.getDeletedRev('b.txt', 7)).toBeNull();
  });

  test('mergeinfo and inherited properties', async () => {
    const ranges = [{ start: 2, end: 3, inheritable: true }];
    expect(await session.getMergeinfo(['', 'dir'])).toEqual({
      '': { '/branches/b': ranges },
      dir: { '/branches/b/dir': ranges },
    });
    expect(await session.getMergeinfo(['', 'dir', 'b.txt'], 'HEAD', { inherit: 'explicit' })).toEqual({
      '': { '/branches/b': ranges },
    });
    expect(await session.getMergeinfo('b.txt')).toEqual({ 'b.txt': { '/branches/b/b.txt': ranges } });
    expect(await session.getMergeinfo([])).toEqual({});
    expect(Object.keys(await (await open(repo)).getMergeinfo('', 6, { includeDescendants: true }))).toEqual(['trunk']);
    expect(await session.getInheritedProps('dir/big.bin', 2)).toEqual([{ path: '/trunk', props: { team: 'core' } }]);
  });

  test('revision properties are read, and changed atomically', async () => {
    const copy = new Repo(repo);
    const own = await open(copy);
    expect(await own.revProplist(2)).toEqual({ 'svn:author': 'carol', 'svn:log': 'Edit', 'svn:date': log[5].date });
    await own.changeRevProp(2, 'svn:log', 'Two\r\nlines', { oldValue: 'Edit' });
    expect(svnlook('propget', '--revprop', '-r2', copy.path, 'svn:log')).toBe('Two\nlines');
    const stale = await failureOf(own.changeRevProp(2, 'svn:log', 'Late', { oldValue: 'Edit' }));
    expect(stale.has('SVN_ERR_FS_PROP_BASEVALUE_MISMATCH')).toBe(true);
    await own.changeRevProp('HEAD', 'raw', BINARY_VALUE, { oldValue: null });
    expect(await own.revProp(7, 'raw')).toEqual(BINARY_VALUE);
    await own.changeRevProp(7, 'raw', null);
    expect(await own.revProp(7, 'raw')).toBeNull();
  });

  test('locks are taken, listed, refused and released', async () => {
    const copy = new Repo(repo);
    const own = await open(copy, 'trunk');
    svn('lock', `${copy.url}/trunk/dir/deep`, '--username', 'carol', '--no-auth-cache');
    const refused = await failureOf(own.lock({ [ODD_NAME]: 7, 'dir/deep': null, 'b.txt': 4 }, 'Mine'));
    expect(refused.failures.map(({ path }) => path).sort()).toEqual(['b.txt', 'dir/deep']);
    const [lock] = refused.result;
    expect(lock).toMatchObject({ path: `/trunk/${ODD_NAME}`, owner: 'alice', comment: 'Mine' });
    expect(svnlook('lock', copy.path, lock.path)).toContain(lock.token);
    expect(await own.getLock(ODD_NAME)).toMatchObject({ path: lock.path, token: lock.token });
    expect((await own.getLocks()).map(({ path }) => path)).toEqual(['/trunk/dir/deep', lock.path]);
    expect(await own.getLocks('', { depth: 'files' })).toMatchObject([{ token: lock.token }]);

    expect((await failureOf(own.unlock(['dir/deep', 'b.txt']))).failures).toHaveLength(2);
    await own.unlock({ [ODD_NAME]: lock.token });
    await own.unlock('dir/deep', { breakLock: true });
    await own.lock('b.txt');
    expect(await own.lock(['b.txt'], undefined, { stealLock: true })).toHaveLength(1);
    await own.unlock('b.txt');
    expect(bytesOf('svnadmin', ['lslocks', copy.path]).toString()).toBe('');
    expect([await own.getLock('b.txt'), await own.lock([]), await own.unlock([])]).toEqual([null, [], undefined]);
  });
});
