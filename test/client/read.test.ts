import { Readable } from 'node:stream';
import { buffer, text } from 'node:stream/consumers';
import { Client, type ListOptions, type Status } from 'libsvn';
import { beforeAll, describe, expect, test } from 'vitest';
import { failureOf, toArray } from '../support/async';
import { Sandbox, writeFiles } from '../support/sandbox';
import { svn, svnXml } from '../support/svn';

const client = new Client();
const BINARY = Buffer.from(Array.from({ length: 700_000 }, (_, i) => (i * 7919) % 256));
let box: Sandbox;

beforeAll(() => {
  box = new Sandbox({
    'k.txt': '$Rev$ é\n',
    'icon@2x.png': BINARY,
    empty: '',
    'dir/Été.txt': 'x',
    'dir/sub/deep.txt': '',
  });
  svn('propset', 'svn:keywords', 'Rev', box.path('k.txt'));
  svn('propset', 'svn:externals', '^/dir/sub ext', box.path('dir'));
  box.commit();
  svn('lock', `${box.url}/empty`, '-m', 'Held', '--username', 'bob');
});

describe('cat', () => {
  test('gives exact bytes, whole or streamed', async () => {
    const url = `${box.url}/icon@2x.png`;
    expect((await client.cat(url)).equals(BINARY)).toBe(true);
    expect((await buffer(client.catStream(url))).equals(BINARY)).toBe(true);
    expect(await client.cat(`${box.url}/empty`)).toEqual(Buffer.alloc(0));
    expect(await text(client.catStream(`${box.url}/empty`))).toBe('');
  });

  test('expands keywords, and reads BASE in a working copy', async () => {
    const wc = box.checkout();
    writeFiles(wc, { 'k.txt': 'edited' });
    expect(await client.cat(`${wc}/k.txt`, { encoding: 'utf8' })).toBe(svn('cat', `${wc}/k.txt`));
    expect(await client.cat(`${wc}/k.txt`, { encoding: 'utf8', revision: 'working' })).toBe('edited');
    expect(await client.cat(`${box.url}/k.txt`, { encoding: 'utf8', expandKeywords: false, getProps: true })).toEqual({
      content: svn('cat', '--ignore-keywords', `${box.url}/k.txt`),
      props: { 'svn:keywords': 'Rev' },
    });
    const chunks = await toArray(client.catStream(`${box.url}/k.txt`, { encoding: 'utf8' }));
    expect([typeof chunks[0], chunks.join('')]).toEqual(['string', svn('cat', `${box.url}/k.txt`)]);
  });

  test('a file too large for a string is refused, with the call to use', async () => {
    const { url } = new Sandbox();
    const content = Readable.from(Array(513).fill(Buffer.alloc(2 ** 20)));
    await client.checkinRemote(url, [{ op: 'put', path: 'huge', content }], 'Huge');
    expect(await failureOf(client.cat(`${url}/huge`, { encoding: 'utf8' }))).toMatchObject({
      name: 'RangeError',
      message: expect.stringContaining('Use catStream'),
    });
  });

  test('a stream fails with the error of the call', async () => {
    expect((await failureOf(text(client.catStream(`${box.url}/missing`)))).code).toBe('SVN_ERR_FS_NOT_FOUND');
  });

  test('takes a target however it is spelt', async () => {
    const spellings = [
      `${box.url}/dir/Été.txt`,
      `${box.url}//dir/./%C3%89t%c3%a9.txt/`,
      `${box.url.replace('file', 'FILE')}/dir/Été.txt`,
      new URL(`${box.url}/dir/Été.txt`),
      `${box.wc}//dir/sub/../Été.txt`,
    ];
    for (const target of spellings) expect(await client.cat(target, { encoding: 'utf8' })).toBe('x');
  });
});

describe('list', () => {
  test.each<[ListOptions, string[]]>([
    [{}, []],
    [{ depth: 'infinity' }, ['-R']],
    [{ depth: 'files', revision: 1 }, ['--depth', 'files', '-r', '1']],
    [{ depth: 'infinity', patterns: ['ÉT*'] }, ['-R', '--search', 'ÉT*']],
  ])('with %j is what svn lists', async (options, flags) => {
    const expected = svnXml('list', box.url, ...flags).lists.list.entry.map((entry) => ({
      path: entry.name,
      reposPath: `/${entry.name}`,
      kind: entry.kind,
      size: entry.size ? Number(entry.size) : null,
      changedRevision: Number(entry.commit.revision),
      changedAuthor: entry.commit.author,
      changedDate: new Date(entry.commit.date),
      lock: entry.lock ? { token: entry.lock.token, owner: 'bob', creationDate: new Date(entry.lock.created) } : null,
    }));
    const entries = await client.list(box.url, { ...options, fetchLocks: true });
    expect(entries.filter((entry) => entry.path !== '')).toMatchObject(expected);
    expect(await toArray(client.iterList(box.url, { ...options, fetchLocks: true }))).toEqual(entries);
  });

  test('starts with the target, and can reach into externals', async () => {
    expect(await client.list(`${box.url}/k.txt`)).toMatchObject([{ path: '', reposPath: '/k.txt', hasProps: true }]);
    const entries = await client.list(`${box.url}/dir`, { includeExternals: true, direntFields: ['kind'] });
    expect(entries[0]).toMatchObject({ path: '', reposPath: '/dir', kind: 'dir', external: null });
    expect(entries.at(-1)).toMatchObject({
      path: 'deep.txt',
      external: { parentUrl: `${box.url}/dir`, target: 'ext' },
    });
  });
});

describe('info', () => {
  const fromXml = (entry) => ({
    url: entry.url,
    kind: entry.kind,
    revision: Number(entry.revision),
    reposRoot: entry.repository.root,
    reposUuid: entry.repository.uuid,
    changedRevision: Number(entry.commit.revision),
    changedDate: new Date(entry.commit.date),
    lock: entry.lock ? { token: entry.lock.token } : null,
    wcInfo: entry['wc-info']
      ? {
          schedule: entry['wc-info'].schedule,
          wcRoot: entry['wc-info']['wcroot-abspath'],
          checksum: entry['wc-info'].checksum ?? null,
        }
      : null,
  });

  test('is what svn tells, of a node or a tree', async () => {
    for (const target of [box.url, box.wc, `${box.url}/empty`, box.path('k.txt')]) {
      expect(await client.info(target)).toMatchObject(fromXml(svnXml('info', target).info.entry[0]));
      const byUrl = (a, b) => a.url.localeCompare(b.url);
      expect((await toArray(client.iterInfo(target))).sort(byUrl)).toMatchObject(
        svnXml('info', '-R', target).info.entry.map(fromXml).sort(byUrl),
      );
      expect(await client.rootUrlFromPath(target)).toBe(box.url);
    }
    expect((await failureOf(client.info(box.path('missing')))).notFound).toBe(true);
  });
});

describe('status', () => {
  const byPath = (a, b) => a.path.localeCompare(b.path);
  let wc: string;
  beforeAll(() => {
    wc = box.checkout('', '-r', '1');
    writeFiles(wc, { 'k.txt': 'edit', 'new.txt': '', 'stray.txt': '', 'junk.o': '' });
    svn('add', `${wc}/new.txt`);
    svn('move', `${wc}/dir/Été.txt`, `${wc}/moved.txt`);
  });

  test.each([
    [{}, []],
    [{ getAll: true }, ['-v']],
    [{ noIgnore: true, depth: 'files' }, ['--no-ignore', '--depth', 'files']],
    [{ update: true }, ['-u']],
  ] as const)('with %j is what svn shows', async (options, flags) => {
    const [target] = svnXml('status', wc, ...flags).status.target;
    const expected = target.entry.map(
      ({ path, 'wc-status': local, 'repos-status': remote }): Partial<Status> => ({
        path,
        nodeStatus: local.item,
        copied: local.copied === 'true',
        movedTo: local['moved-to'] ?? null,
        reposPropStatus: remote?.props ?? 'none',
        reposLock: remote?.lock ? expect.objectContaining({ token: remote.lock.token }) : null,
        againstRevision: target.against ? Number(target.against.revision) : null,
      }),
    );
    expected.sort(byPath);
    expect((await client.status(wc, options)).sort(byPath)).toMatchObject(expected);
    expect((await toArray(client.iterStatus(wc, options))).sort(byPath)).toMatchObject(expected);
  });
});
