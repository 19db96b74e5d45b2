// One answer on every protocol, with the pool on or off.
import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { Client, type Lock } from 'libsvn';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { failureOf, toArray } from '../support/async';
import { Sandbox, tempDir, writeFiles } from '../support/sandbox';
import { alice, protocols, type Server, startApache, startSvnserve } from '../support/servers';
import { bytesOf, svn, svnadmin, svnlook, svnmucc } from '../support/svn';

const login = ['--username', alice.username, '--password', alice.password, '--no-auth-cache'];
let box: Sandbox;

beforeAll(() => {
  box = new Sandbox({ 'dir/a é.txt': 'a\n', 'dir/b': 'b\n' });
  const record = (revision: number, props: string) => {
    const body = `${props}PROPS-END\n`;
    return `Revision-number: ${revision}\nProp-content-length: ${body.length}\nContent-length: ${body.length}\n\n${body}\n`;
  };
  // r2 changes nothing, and has no properties at all.
  bytesOf('svnadmin', ['load', '-q', box.repo], { input: `SVN-fs-dump-format-version: 2\n\n${record(2, '')}` });
  svnmucc('-U', box.url, '-m', '', 'propset', 'empty', '', 'dir/b');
  svnadmin('delrevprop', box.repo, '-r3', 'svn:author');
  svn('lock', `${box.url}/dir/b`, '--username', 'bob');
});

async function answersOf(server: Server, connectionPool: boolean) {
  const client = new Client({ ...server.options, connectionPool });
  const root = server.urlOf(box.repo);
  const session = await client.openSession(root);
  const answers: Record<string, unknown> = {};
  for (const path of ['', 'dir', 'dir/b', 'dir/a é.txt']) {
    for (const revision of ['HEAD', 1]) {
      const url = `${root}/${path}`;
      answers[`${path}@${revision}`] = {
        list: await client.list(url, { revision, fetchLocks: true }),
        info: { ...(await client.info(url, { revision })), path: '' },
        props: await client.proplist(url, { revision }),
        log: await client.log(url, { revisionStart: revision, discoverChangedPaths: true }),
        stat: await session.stat(path, revision),
        locations: await session.getLocations(path, 3, [revision]),
      };
    }
  }
  answers.tree = (await toArray(client.iterInfo(`${root}/dir`))).sort((a, b) => a.path.localeCompare(b.path));
  answers.sessionLog = await session.getLog('', { discoverChangedPaths: true });
  answers.locks = [await session.getLock('dir/b'), await session.getLocks()];
  answers.blame = await client.annotate(`${root}/dir/b`);
  return JSON.parse(JSON.stringify(answers).replaceAll(root, 'ROOT'));
}

describe.each(['file', 'svn', 'http'])('over %s', (protocol) => {
  let server: Server;
  beforeAll(async () => {
    server = await protocols[protocol]();
  });
  afterAll(() => server.stop());

  test('reads give what libsvn_client gives over file://', async () => {
    const expected = await answersOf(await protocols.file(), false);
    expect(await answersOf(server, true)).toEqual(expected);
    expect(await answersOf(server, false)).toEqual(expected);
  });

  test('a revision that changed nothing has no changed paths if they are asked for, and else null', async () => {
    const client = new Client(server.options);
    const url = server.urlOf(box.repo);
    const range = { revisionStart: 2, revisionEnd: 2 };
    expect(svnlook('changed', '-r2', box.repo)).toBe('');
    expect(await client.log(url, { ...range, discoverChangedPaths: true })).toMatchObject([
      { changedPaths: [], author: null, date: null, message: null },
    ]);
    expect(await client.log(url, range)).toMatchObject([{ changedPaths: null }]);
  });

  test("a lock's path is from the root, wherever the lock is told of", async () => {
    const own = new Sandbox({ 'trunk/dir/a é': '' });
    const client = new Client(server.options);
    const [url, wc] = [`${server.urlOf(own.repo)}/trunk`, tempDir()];
    await client.checkout(url, wc);
    const file = join(wc, 'dir/a é');
    const locks: (Lock | null)[] = [];
    locks.push(...(await client.lock(file, undefined, { onNotify: ({ lock }) => lock && locks.push(lock) })));
    const [status] = await client.status(file, { update: true });
    locks.push(
      status.lock,
      status.reposLock,
      (await client.info(file)).lock,
      (await client.info(`${url}/dir/a é`)).lock,
    );
    const [, path, token] = /Path: (.*)\nUUID Token: (.*)/.exec(svnadmin('lslocks', own.repo)) ?? [];
    expect(locks).toMatchObject(Array(6).fill({ path, token, comment: null, expirationDate: null }));
  });
});

describe.each(['file', 'svn', 'http'])('a repository below another, over %s', (protocol) => {
  test('is not read through a connection to the outer one', async () => {
    const outer = new Sandbox({
      'dir/f': 'outer\n',
      'dir/where': '$Where$\n',
      ...(protocol !== 'svn' && { 'in/dir/f': 'hidden\n' }),
    });
    const inner = join(outer.repo, 'in');
    // svnadmin would not make it there.
    svnadmin('create', join(outer.dir, 'in'));
    renameSync(join(outer.dir, 'in'), inner);
    writeFiles(outer.dir, { 'tree/dir/f': 'inner\n', 'tree/dir/where': '$Where$\n' });
    svn('import', '-m', 'Inner', join(outer.dir, 'tree'), `${outer.url}/in`);
    for (const url of [outer.url, `${outer.url}/in`]) {
      svnmucc('-U', url, '-m', 'Keyword', 'propset', 'svn:keywords', 'Where=%R%_%P', 'dir/where');
    }
    const location = (at: string, repo: string) => `<Location ${at}>\nDAV svn\nSVNPath ${repo}\n</Location>\n`;
    const server = await (protocol === 'http'
      ? startApache({ directives: location('/r', outer.repo) + location('/r/in', inner) })
      : protocols[protocol]());
    onTestFinished(server.stop);
    const served = server.urlOf(outer.repo);
    const root = protocol === 'http' ? served.replace(/\/svn\/.*/, '/r') : served;

    const at = { revision: 1, pegRevision: 1 };
    const reads: [(client: Client, url: string) => Promise<unknown>, (url: string) => string[]][] = [
      [(client, url) => client.cat(`${url}/dir/f`), (url) => ['cat', `${url}/dir/f`]],
      [(client, url) => client.cat(`${url}/dir/where`), (url) => ['cat', `${url}/dir/where`]],
      [(client, url) => text(client.catStream(`${url}/dir/f`)), (url) => ['cat', `${url}/dir/f`]],
      [(client, url) => client.cat(`${url}/dir/f`, at), (url) => ['cat', `${url}/dir/f@1`]],
      [
        (client, url) => client.revpropget('svn:log', url, { revision: 1 }),
        (url) => ['pg', '--revprop', '-r1', 'svn:log', url],
      ],
      [async (client, url) => (await client.info(url)).reposUuid, (url) => ['info', '--show-item', 'repos-uuid', url]],
      [
        async (client, url) => (await client.log(url, { pegRevision: 1 }))[0].message,
        (url) => ['pg', '--revprop', '-r1', 'svn:log', url],
      ],
    ];
    for (const [read, command] of reads) {
      const client = new Client(server.options);
      for (const url of [root, `${root}/in`, root, `${root}/in`]) {
        expect(String(await read(client, url)).trim(), `${read} of ${url}`).toBe(svn(...login, ...command(url)).trim());
      }
    }
  });
});

test.each(['svn', 'http'])('over %s, checkinRemote needs rights only where it changes something', async (protocol) => {
  const own = new Sandbox({ 'project/a': 'a\n', 'project/dir/b': 'b\n', 'lib/c': 'c\n' });
  const authz = '[/project]\nalice = rw\n[/lib]\nalice = r\n';
  const server = await (protocol === 'svn' ? startSvnserve(undefined, { authz }) : startApache({ authz }));
  onTestFinished(server.stop);
  const [client, url] = [new Client(alice), server.urlOf(own.repo)];
  for (const [action, changed] of [
    [{ op: 'mkdir', path: 'project/new' }, 'A   project/new/\n'],
    [{ op: 'propset', path: 'project', name: 'p', value: 'v' }, '_U  project/\n'],
    [{ op: 'propset', path: 'project/a', name: 'svn:eol-style', value: 'LF' }, '_U  project/a\n'],
    [{ op: 'copy', from: 'lib/c', path: 'project/dir/c' }, 'A   project/dir/c\n'],
    [{ op: 'move', from: 'project/dir/b', path: 'project/b' }, 'A   project/b\nD   project/dir/b\n'],
  ] as const) {
    await client.checkinRemote(url, [action], 'm');
    expect(svnlook('changed', own.repo)).toBe(changed);
  }
  expect((await failureOf(client.checkinRemote(url, [{ op: 'remove', path: 'lib/c' }], 'm'))).committed).toBe(false);
});

test('a session and rootUrlFromPath follow a redirect as svn info does, but not round in a circle', async () => {
  const directives = 'RedirectMatch permanent ^/twice(.*)$ /moved$1\nRedirectMatch permanent ^/loop(.*)$ /loop$1';
  const server = await startApache({ directives });
  onTestFinished(server.stop);
  const client = new Client(alice);
  for (const prefix of ['/moved/', '/twice/']) {
    const url = `${server.urlOf(box.repo).replace('/svn/', prefix)}/dir`;
    const told = (item: string) =>
      svn(...login, 'info', '--show-item', item, url)
        .trim()
        .split('\n')
        .at(-1);
    const session = await client.openSession(url);
    expect([session.url, session.reposRoot]).toEqual([told('url'), told('repos-root-url')]);
    expect(await client.rootUrlFromPath(url)).toBe(told('repos-root-url'));
    expect(await session.checkPath('b')).toBe('file');
  }
  await expect(client.openSession(server.urlOf(box.repo).replace('/svn/', '/loop/'))).rejects.toThrow(/moved/);
});
