// Every call borrows its connections from the client's pool.
import { appendFileSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Client, type ClientOptions } from 'libsvn';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { failureOf, toArray } from '../support/async';
import { makeCertificates } from '../support/certificates';
import { BareRepo, put } from '../support/history';
import { readFiles, tempDir, writeFiles } from '../support/sandbox';
import { alice, bob, protocols, type Server, startApache, startProxy, startSvnserve } from '../support/servers';
import { bytesOf, statusLines, svnadmin } from '../support/svn';

const template = new BareRepo();
template.commit(
  'trunk trunk/dir trunk/dir/deep secret lib'.split(' ').flatMap((name) => ['mkdir', name]),
  ['trunk/a', 'trunk/dir/b é', 'trunk/dir/deep/c', 'secret/s', 'lib/l'].flatMap((path) => put(path, 'one\ntwo\n')),
  ['propset', 'svn:externals', '^/lib lib\n', 'trunk/dir', 'propset', 'p', 'v', 'trunk'],
);
template.commit('cp', '1', 'trunk', 'branch', 'cp', '1', 'secret/s', 'trunk/leaked');
template.commit(put('trunk/a', 'one\n2\n'), put('secret/s', 'changed\n'));
template.hook('pre-revprop-change', 'exit 0');

function copyOfTemplate() {
  const repo = join(tempDir(), 'repo');
  svnadmin('hotcopy', template.path, repo);
  return repo;
}

/** Each kind of call that talks to a server. They can be made in this order any number of times. */
function callsOn(url: string) {
  const folder = tempDir();
  const [wc, branch, tree] = ['wc', 'branch', 'tree'].map((name) => join(folder, name));
  writeFiles(tree, { 'x/y': 'imported\n' });
  const [file, deep, message] = [`${url}/trunk/dir/b é`, join(wc, 'dir/deep/c'), 'Change'];
  let count = 0;
  const calls: Record<string, (client: Client) => Promise<unknown>> = {
    checkout: (client) => client.checkout(`${url}/trunk`, wc),
    cat: (client) => client.cat(file, { encoding: 'utf8' }),
    ensureCheckout: (client) => client.ensureCheckout(`${url}/branch`, branch, { clean: true }),
    checkin: (client) => {
      appendFileSync(deep, `${++count}\n`);
      return client.checkin(wc, message);
    },
    diff: (client) => client.diff(`${url}/trunk`, { change: 3, encoding: 'utf8' }),
    lock: (client) => client.lock(deep).then(async (locks) => [locks, statusLines(wc, '-q')]),
    list: (client) => client.list(`${url}/trunk/dir/deep`, { fetchLocks: true }),
    status: (client) => client.status(join(wc, 'dir'), { update: true, depth: 'infinity' }),
    info: (client) => toArray(client.iterInfo(`${url}/trunk/dir/deep`, { depth: 'files' })),
    unlock: (client) => client.unlock(deep).then(() => statusLines(wc, '-q')),
    diffSummarize: (client) => client.diffSummarize(`${url}/branch`, { target2: `${url}/trunk` }),
    annotate: (client) => client.annotate(`${url}/trunk/a`),
    mkdir: (client) => client.mkdir(`${url}/lib/d${++count}`, { message }),
    update: (client) => client.update(wc),
    log: (client) => client.log(`${url}/trunk`, { discoverChangedPaths: true }),
    merge: (client) => client.merge('^/trunk', branch).then((outcome) => [outcome, readFiles(branch)]),
    mergeinfo: (client) => client.mergeinfo(`${url}/trunk`, `${url}/branch`, { show: 'eligible' }),
    export: (client) => client.export(`${url}/trunk`, join(folder, `export${++count}`)),
    import: (client) => client.import(tree, `${url}/lib/i${++count}`, message),
    copy: (client) => client.copy(file, `${url}/lib/c${++count}`, { message }),
    proplist: (client) => client.proplist(`${url}/trunk`),
    checkinRemote: (client) =>
      client.checkinRemote(url, [{ op: 'put', path: 'lib/l', content: `${++count}` }], message),
    revpropset: (client) => client.revpropset('note', `${++count}`, url),
    revproplist: (client) => client.revproplist(url),
    switch: (client) => client.switch(join(branch, 'dir/deep'), '^/trunk/dir/deep'),
  };
  return { calls: Object.entries(calls), folder };
}

/** Calls that fail for bob, or show him only a part. */
const secretCalls = (url: string): [string, (client: Client) => Promise<unknown>][] => [
  ['list of all', (client) => client.list(url, { depth: 'infinity', fetchLocks: true })],
  ['secret log', (client) => client.log(`${url}/secret`)],
  ['diff of all', (client) => client.diffSummarize(url, { change: 3 })],
  ['secret revprops', (client) => client.revproplist(`${url}/secret`, { revision: 1 })],
  ['leaked annotate', (client) => client.annotate(`${url}/trunk/leaked`)],
  ['secret mkdir', (client) => client.mkdir(`${url}/secret/new`, { message: '' })],
  ['secret lock', (client) => client.lock(`${url}/secret/s`)],
  ['missing diff', (client) => client.diff(`${url}/trunk/missing`, { change: 3 })],
];

/** What each call comes to on a new copy of the repository, without what differs between two copies. */
async function answersOf(urlOf: (repo: string) => string, options: ClientOptions, between = async () => {}) {
  const repo = copyOfTemplate();
  const url = urlOf(repo);
  const client = new Client(options);
  const { calls, folder } = callsOn(url);
  const answers: Record<string, unknown> = {};
  for (const [name, call] of [...calls, ...secretCalls(url)]) {
    await between();
    urlOf(repo);
    const answer = await call(client).catch(({ chain, committed }) => ({ failure: chain, committed }));
    // Over HTTP, a tree's entries come in any order.
    answers[name] = Array.isArray(answer) ? answer.map((item) => JSON.stringify(item)).sort() : answer;
  }
  await client.close();
  const text = JSON.stringify({ answers, dump: bytesOf('svnadmin', ['dump', '-q', repo]).toString() });
  const own = [url, folder, new URL(url).pathname].reduce((rest, place) => rest.replaceAll(place, 'HERE'), text);
  return JSON.parse(own.replace(/20\d\d-[\d-]+T[\d:.]+Z|opaquelocktoken:[\w-]+|(?<=!svn\/\w+\/)\d+-\w+/g, 'X'));
}

const failuresIn = ({ answers }) => Object.keys(answers).filter((name) => answers[name]?.failure);

describe.each(Object.keys(protocols))('over %s', (protocol) => {
  test('answers and commits are the same with the pool on and off', async () => {
    const server = await protocols[protocol]();
    onTestFinished(server.stop);
    const user = ['file', 'tunnel'].includes(protocol) ? {} : bob;
    const [kept, fresh] = await Promise.all(
      [true, false].map((connectionPool) => answersOf(server.urlOf, { ...server.options, ...user, connectionPool })),
    );
    expect(kept).toEqual(fresh);
    expect(failuresIn(kept).filter((name) => !name.startsWith('secret'))).toEqual(['missing diff']);
    expect(failuresIn(kept).includes('secret mkdir')).toBe(user === bob);
  });
});

const tls = makeCertificates();

describe.each([
  ['svn', (port?: number) => startSvnserve(port)],
  ['http', (port?: number) => startApache({ port, keepAliveMs: 60_000 })],
  ['https', (port?: number) => startApache({ port, tls, keepAliveMs: 60_000 })],
])('connections over %s', (protocol, start) => {
  let server: Server;
  beforeAll(async () => {
    server = await start();
  });
  afterAll(() => server.stop());

  async function counted(repo = copyOfTemplate()) {
    const proxy = await startProxy(server);
    onTestFinished(proxy.stop);
    return { proxy, url: proxy.urlOf(repo), client: new Client(server.options) };
  }

  test('50 mixed calls open no more than the most demanding one does alone', async () => {
    // Over HTTP, libsvn sends locks on the socket that a session has for fetching files. The next test has those.
    const fiftyOn = (url: string) => {
      const calls = callsOn(url).calls.filter(([name]) => protocol === 'svn' || !name.endsWith('lock'));
      return Array.from({ length: 50 }, (_, index) => calls[index % calls.length][1]);
    };
    const alone = await counted();
    let most = 0;
    for (const call of fiftyOn(alone.url)) {
      const before = alone.proxy.sockets.length;
      await call(new Client({ ...server.options, connectionPool: false }));
      most = Math.max(most, alone.proxy.sockets.length - before);
    }
    const { proxy, url, client } = await counted();
    const started = Date.now();
    for (const call of fiftyOn(url)) await call(client);
    // A connection is not kept beyond 30 seconds, which a busy machine may need.
    expect(proxy.sockets.length).toBeLessThanOrEqual(most * Math.ceil((Date.now() - started) / 30_000));
  });

  test('locks between updates stay on the session of the checkout', async () => {
    const { proxy, url, client } = await counted();
    const wc = tempDir();
    await client.checkout(`${url}/lib`, wc);
    for (let round = 0; round < 5; round++) {
      await client.lock(join(wc, 'l'));
      await client.update(wc);
      await client.unlock(join(wc, 'l'));
    }
    expect(proxy.sockets).toHaveLength(protocol === 'svn' ? 1 : 2);
  });

  test('a restart of the server before each call fails none, and repeats no commit', async () => {
    const restart = async () => {
      await server.stop();
      server = await start(server.port);
    };
    const urlOf = (repo: string) => server.urlOf(repo);
    expect(await answersOf(urlOf, server.options, restart)).toEqual(await answersOf(urlOf, server.options));
  });

  test('none is used again after a call that failed or was aborted', async () => {
    const { proxy, url, client } = await counted();
    const opensAfter = async (call: Promise<unknown>) => {
      await call.catch(() => {});
      const before = proxy.sockets.length;
      await client.log(url);
      return proxy.sockets.length - before;
    };
    const stop = new AbortController();
    const aborting = { onNotify: () => stop.abort(), signal: stop.signal };
    expect(await opensAfter(client.log(url))).toBe(0);
    expect(await opensAfter(client.log(`${url}/missing`))).toBe(1);
    expect(await opensAfter(client.export(`${url}/lib`, join(tempDir(), 'out'), aborting))).toBe(1);
    expect(await opensAfter(client.unlock(`${url}/trunk/a`, { force: true }))).toBe(1);
  });

  test("each call's own callbacks and signal apply", async () => {
    const { proxy, url, client } = await counted();
    const [first, second]: number[][] = [[], []];
    const old = new AbortController();
    await client.annotate(`${url}/trunk/a`, {
      onProgress: ({ transferred }) => first.push(transferred),
      signal: old.signal,
    });
    const told = [...first];
    old.abort();
    await client.annotate(`${url}/trunk/a`, { onProgress: ({ transferred }) => second.push(transferred) });
    expect([first, proxy.sockets.length]).toEqual([told, 1]);
    // With no login to make, it takes fewer bytes.
    expect(second.at(-1)).toBeLessThan(first.at(-1));

    proxy.silence();
    const error = await failureOf(client.annotate(`${url}/trunk/a`, { signal: AbortSignal.timeout(50) }));
    expect([error.name, proxy.sockets.length]).toEqual(['AbortError', 1]);
  });

  test('HEAD is never stale, even after a commit from a callback', async () => {
    const repo = new BareRepo();
    const { url, client } = await counted(repo.path);
    for (const name of ['a', 'b']) {
      const revision = repo.commit('mkdir', name);
      expect((await client.checkout(url, tempDir())).revision).toBe(revision);
      expect((await client.log(url))[0].revision).toBe(revision);
    }
    const getLogMessage = () => `After r${repo.commit('mkdir', 'a/meanwhile')}`;
    await client.mkdir(`${url}/a/meanwhile/mine`, { getLogMessage });
    expect(repo.look('changed')).toBe('A   a/meanwhile/mine/\n');
  });

  test('a working copy is not committed to a repository that has replaced its own', async () => {
    const repo = copyOfTemplate();
    const { url, client } = await counted(repo);
    const wc = tempDir();
    await client.checkout(`${url}/lib`, wc);
    const other = new BareRepo();
    for (const actions of [
      ['mkdir', 'lib', ...put('lib/l', 'one\ntwo\n')],
      ...[...'abc'].map((name) => ['mkdir', name]),
    ]) {
      other.commit(actions);
    }
    rmSync(repo, { recursive: true });
    svnadmin('hotcopy', other.path, repo);
    writeFiles(wc, { l: 'mine\n' });
    expect((await failureOf(client.checkin(wc, 'Mine'))).has('SVN_ERR_RA_UUID_MISMATCH')).toBe(true);
  });

  test.runIf(protocol === 'http')("a proxy's 408 on any idle connection fails no call", async () => {
    const { proxy, url } = await counted();
    const config = { servers: { global: { 'http-bulk-updates': 'no' } } };
    const client = new Client({ ...server.options, config });
    const timeOut = 'HTTP/1.1 408 Request Timeout\r\nContent-Length: 0\r\nConnection: close\r\n\r\n';
    await client.export(`${url}/lib`, join(tempDir(), 'out'));
    // The last is the one that only fetches files.
    for (const index of [-1, -2]) {
      await new Promise((sent) => proxy.sockets.at(index)?.end(timeOut, () => sent(null)));
      const out = join(tempDir(), 'out');
      await client.export(`${url}/lib`, out);
      expect(readFiles(out)).toEqual({ l: 'one\ntwo\n' });
    }
  });
});

test.each(['file', 'svn'])(
  "over %s, a write to a repository in another's folder goes to that one",
  async (protocol) => {
    const [outer, inner] = [new BareRepo(), new BareRepo()];
    mkdirSync(join(outer.path, 'group'));
    renameSync(inner.path, join(outer.path, 'group/inner'));
    const server = await protocols[protocol]();
    onTestFinished(server.stop);
    const [client, url, tree] = [new Client(server.options), server.urlOf(outer.path), tempDir()];
    writeFiles(tree, { a: '' });
    await client.log(url);
    expect(await client.import(tree, `${url}/group/inner/new`, 'Import')).toMatchObject({
      reposRoot: `${url}/group/inner`,
    });
    expect(outer.youngest()).toBe(0);
  },
);

test('locks over svn:// work on a kept connection for a user who may not read the root', async () => {
  const server = await startSvnserve(undefined, { authz: '[/trunk/dir]\nalice = rw\n[/lib]\nalice = r\n' });
  const proxy = await startProxy(server);
  onTestFinished(() => Promise.all([proxy.stop(), server.stop()]));
  const [client, url, wc] = [new Client(alice), proxy.urlOf(copyOfTemplate()), tempDir()];
  await client.list(`${url}/lib`);
  await client.checkout(`${url}/trunk/dir/deep`, wc);
  await client.list(`${url}/lib`);
  await client.lock(join(wc, 'c'));
  const [, { lock }] = await client.list(`${url}/trunk/dir/deep`, { fetchLocks: true });
  expect([lock?.owner, statusLines(wc), proxy.sockets.length]).toEqual(['alice', ['     K  c'], 1]);
});
