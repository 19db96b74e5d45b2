import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { Client, type ClientOptions } from 'libsvn';
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { failureOf } from '../support/async';
import { Sandbox } from '../support/sandbox';
import { alice, bob, protocols, type Server, startApache, startProxy, startSvnserve } from '../support/servers';
import { svn, svnadmin, svnmucc } from '../support/svn';

const KEYWORDS = '$Id$ $HeadURL$ $Date$ $Custom$\nsecond line\n';
let box: Sandbox;

beforeAll(() => {
  box = new Sandbox({
    'dir/old é.txt': KEYWORDS,
    'replaced.txt': 'first\n',
    'deleted.txt': 'gone\n',
    'secret/a': '',
    big: Buffer.alloc(3_000_000),
  });
  const mucc = (...words: string[]) => svnmucc('-U', box.url, '-m', words[0], ...words);
  const file = 'dir/old é.txt';
  mucc(
    'propset',
    'svn:keywords',
    'Id HeadURL Date Custom=%R%_%P',
    file,
    'propset',
    'svn:eol-style',
    'CRLF',
    file,
    'propset',
    'p',
    'v',
    'dir',
  );
  mucc(
    'mv',
    file,
    'dir/new é.txt',
    'rm',
    'deleted.txt',
    'rm',
    'replaced.txt',
    'cp',
    '1',
    'deleted.txt',
    'replaced.txt',
  );
  mucc('mv', 'dir', 'moved');
  svn('lock', `${box.url}/replaced.txt`, `${box.url}/moved/new é.txt`);
});

const outcomeOf = (call: Promise<unknown>) => call.catch((error) => ({ code: error.code, chain: error.chain }));

describe.each(['file', 'svn', 'http'])('over %s', (protocol) => {
  let server: Server;
  beforeAll(async () => {
    server = await protocols[protocol]();
  });
  afterAll(() => server.stop());

  const PATHS = ['', 'moved', 'moved/new é.txt', 'dir/old é.txt', 'replaced.txt', 'deleted.txt', 'secret/a'];
  const REVISIONS = [
    {},
    { revision: 2 },
    { pegRevision: 2 },
    { pegRevision: 1, revision: 'HEAD' },
    { revision: 99 },
    { revision: 'BASE' },
    { pegRevision: new Date('2999-01-01'), revision: 3 },
  ];

  test.each(PATHS)('reads of %j give the same results and errors with the pool on and off', async (path) => {
    const url = `${server.urlOf(box.repo)}/${path}`;
    const readAll = async (connectionPool: boolean) => {
      const client = new Client({ ...server.options, ...bob, connectionPool });
      await client.info(server.urlOf(box.repo));
      const answers = [];
      for (const at of REVISIONS) {
        const { revision, pegRevision } = at;
        answers.push({
          at,
          cat: await outcomeOf(client.cat(url, { ...at, getProps: true, encoding: 'utf8' })),
          list: await outcomeOf(client.list(url, { ...at, depth: 'infinity', fetchLocks: true })),
          shallowList: await outcomeOf(client.list(url, { ...at, fetchLocks: true })),
          info: await outcomeOf(client.info(url, at)),
          props: await outcomeOf(client.proplist(url, at)),
          log: await outcomeOf(client.log(url, { pegRevision, revisionStart: revision, discoverChangedPaths: true })),
          revprops: await outcomeOf(client.revproplist(url, { revision })),
        });
      }
      return answers;
    };
    const [kept, fresh] = await Promise.all([readAll(true), readAll(false)]);
    expect(kept).toEqual(fresh);
  });

  test('a kept connection sees new commits and changed revision properties', async () => {
    const own = new Sandbox({ 'a.txt': 'one\n' });
    own.hook('pre-revprop-change', 'exit 0');
    const url = `${server.urlOf(own.repo)}/a.txt`;
    const client = new Client(server.options);
    const read = async () => [
      await client.cat(url, { encoding: 'utf8' }),
      (await client.log(url)).map((entry) => entry.message),
      await client.revpropget('svn:log', url, { revision: 1 }),
    ];
    expect(await read()).toEqual(['one\n', ['Start'], 'Start']);
    own.commit({ 'a.txt': 'two\n' }, 'Second');
    svn('propset', '--revprop', '-r', '1', 'svn:log', 'Edited', own.url);
    expect(await read()).toEqual(['two\n', ['Second', 'Edited'], 'Edited']);
  });
});

test('a read follows a redirect, as svn does', async () => {
  const server = await startApache();
  const moved = server.urlOf(box.repo).replace('/svn/', '/moved/');
  const read = new Client(alice).cat(`${moved}/replaced.txt`, { encoding: 'utf8' });
  expect(await read.finally(server.stop)).toBe(svn('cat', `${box.url}/replaced.txt`));
});

test('a kept file:// connection notices that its repository is gone, or is another', async () => {
  const own = new Sandbox({ 'a.txt': 'one\n' });
  const client = new Client();
  const read = () => client.cat(`${own.url}/a.txt`, { pegRevision: 1, encoding: 'utf8' });
  await read();
  rmSync(own.repo, { recursive: true });
  expect((await failureOf(read())).code).toBe('SVN_ERR_RA_LOCAL_REPOS_OPEN_FAILED');
  svnadmin('hotcopy', new Sandbox({ 'a.txt': 'other\n' }).repo, own.repo);
  expect(await read()).toBe('other\n');
});

describe.each([
  ['svnserve', (port?: number) => startSvnserve(port)],
  ['Apache', (port?: number) => startApache({ port })],
])('connections to %s', (_, start) => {
  let server: Server;
  let proxy: Awaited<ReturnType<typeof startProxy>>;
  beforeAll(async () => {
    server = await start();
  });
  afterEach(() => proxy.stop());
  afterAll(() => server.stop());

  /** A client, and a URL through a proxy that counts its connections. */
  async function counted(options: ClientOptions = {}) {
    proxy = await startProxy(server);
    const url = proxy.urlOf(box.repo);
    const client = new Client({ ...alice, ...options });
    return { client, url, read: () => client.cat(`${url}/replaced.txt`, { encoding: 'utf8' }) };
  }
  const stillOpen = () => proxy.sockets.filter((socket) => !socket.closed).length;
  const untilOpen = (count: number) => vi.waitFor(() => expect(stillOpen()).toBe(count), 30_000);

  test('200 cats in a row, and every other read, use one', async () => {
    const { client, url, read } = await counted();
    for (let i = 0; i < 200; i++) expect(await read()).toBe('gone\n');
    await client.list(`${url}/moved`, { revision: 2 });
    await client.info(url);
    await client.log(`${url}/moved`);
    await client.propget('p', `${url}/moved`);
    await client.revpropget('svn:log', url);
    expect(proxy.sockets).toHaveLength(1);
    await client.close();
    await untilOpen(0);
  });

  test('none is kept with the pool off, or shared between clients', async () => {
    const { url, read } = await counted({ connectionPool: false });
    await read();
    await read();
    await new Client(alice).cat(`${url}/secret/a`);
    await failureOf(new Client(bob).cat(`${url}/secret/a`));
    expect(proxy.sockets).toHaveLength(4);
  });

  test('idle ones are limited in number and in time', async () => {
    const limited = await counted({ connectionPool: { maxSize: 2, idleTimeout: 600_000 } });
    const streams = [1, 2, 3, 4].map(() => limited.client.catStream(`${limited.url}/big`));
    await Promise.all(streams.map((stream) => once(stream, 'readable')));
    await Promise.all(streams.map((stream) => stream.toArray()));
    await untilOpen(2);
    await limited.client.close();
    await new Client({ ...alice, connectionPool: { idleTimeout: 50 } }).info(limited.url);
    await untilOpen(0);
    expect(proxy.sockets).toHaveLength(5);
  });

  test('an idle one is closed in its time, while calls keep another in use', async () => {
    const { client, url, read } = await counted({ connectionPool: { idleTimeout: 1000 } });
    const stream = client.catStream(`${url}/big`);
    await once(stream, 'readable');
    await read();
    await stream.toArray();
    expect(proxy.sockets).toHaveLength(2);
    await vi.waitFor(async () => {
      await read();
      expect(stillOpen()).toBe(1);
    }, 30_000);
    await untilOpen(0);
  });

  test('one is not reused after a read that was left halfway', async () => {
    const { client, url, read } = await counted();
    for await (const _ of client.catStream(`${url}/big`)) break;
    expect(await read()).toBe('gone\n');
    expect(proxy.sockets).toHaveLength(2);
  });

  test('a read reconnects after the server has restarted, and fails while it is down', async () => {
    await counted();
    const client = new Client(alice);
    const read = () => client.cat(`${server.urlOf(box.repo)}/replaced.txt`, { encoding: 'utf8' });
    await read();
    await server.stop();
    server = await start(server.port);
    expect([await read(), await read()]).toEqual(['gone\n', 'gone\n']);
    await server.stop();
    expect((await failureOf(read())).code).toBe('ECONNREFUSED');
  });
});
