import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { Client } from 'libsvn';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { failureOf } from '../support/async';
import { runScript } from '../support/child';
import { alice, startProxy, startSvnserve, startTunnel, tunnelArguments } from '../support/servers';
import { svnadmin } from '../support/svn';
import { fromNothing, makeHistory, noise, PATIENTLY, putFile, Repo } from './support';

const repo = makeHistory();
repo.commit('Huge', 'put', noise(8_000_000), 'huge');
const server = await startSvnserve();
afterAll(() => server.stop());

/** A session through a relay that counts its connections, and can withhold the server's answers. */
async function openRelayed(target = repo) {
  const relay = await startProxy(server);
  onTestFinished(() => relay.stop());
  const session = await new Client(alice).openSession(relay.urlOf(target.path));
  return { session, sockets: relay.sockets, silence: relay.silence };
}

test('calls share one connection, also after a missing path, and run in the order made', async () => {
  const { session, sockets } = await openRelayed();
  const ended: number[] = [];
  const calls = Array.from({ length: 40 }, (_, i) =>
    session.getFile(['huge', 'missing'][i] ?? 'trunk/b.txt').then(
      () => ended.push(i),
      (error) => ended.push(error.notFound ? i : -1),
    ),
  );
  await Promise.all(calls);
  expect(ended).toEqual([...calls.keys()]);
  expect(sockets).toHaveLength(1);
  await session.close();
  await expect.poll(() => sockets[0].destroyed, PATIENTLY).toBe(true);
});

test('a call inside a loop over the same session does not wait for the loop', async () => {
  const { session } = await openRelayed();
  let size = 0;
  for await (const chunk of session.getFileStream('huge')) {
    if (size === 0) expect(await session.getLatestRevnum()).toBe(8);
    size += chunk.length;
  }
  expect(size).toBe(8_000_000);
});

test('a left stream, an abort and a throwing editor each cost the connection, but not the place', async () => {
  const { session, sockets } = await openRelayed();
  const breaks = [
    async () => {
      for await (const _ of session.getFileStream('huge')) break;
    },
    () => {
      const controller = new AbortController();
      return failureOf(session.getFile('huge', 8, { signal: controller.signal, onProgress: () => controller.abort() }));
    },
    () => failureOf(session.doUpdate({ openRoot: () => Promise.reject(new Error('mine')) }, fromNothing)),
  ];
  for (const [i, breakIt] of breaks.entries()) {
    await session.reparent(session.reposRoot);
    await breakIt();
    await session.reparent(`${session.reposRoot}/trunk`);
    expect([await session.checkPath('b.txt'), sockets.length]).toEqual(['file', i + 2]);
  }
  await failureOf(session.doUpdate({}, () => {}));
  expect([await session.checkPath('b.txt'), sockets.length]).toEqual(['file', 5]);
});

test('a connection that the server dropped is replaced for a read, but a write is not repeated', async () => {
  const own = new Repo(repo);
  const { session, sockets } = await openRelayed(own);
  const hangUp = () => once((sockets.at(-1) as Socket).destroy(), 'close');
  await hangUp();
  expect(await session.getLatestRevnum()).toBe(8);
  await hangUp();
  expect((await session.commit({}, putFile('new', 'text'))).revision).toBe(9);
  await hangUp();
  expect((await failureOf(session.changeRevProp(1, 'name', 'value'))).name).toBe('SvnError');
  expect([await session.revProp(1, 'name'), sockets.length]).toEqual([null, 4]);
});

test('a connection that breaks in the middle of a file is an error, never a short file', async () => {
  const { session, sockets } = await openRelayed();
  const onProgress = ({ transferred }) => transferred > 1_000_000 && sockets[0].destroy();
  expect((await failureOf(session.getFile('huge', 8, { onProgress }))).name).toBe('SvnError');
  expect((await session.getFile('huge')).content).toHaveLength(8_000_000);
});

test('while an aborted call is stuck on a silent server, the session refuses calls, and it recovers', async () => {
  const { session, sockets, silence } = await openRelayed();
  const abortOneAndCallAgain = async () => {
    const controller = new AbortController();
    silence();
    sockets.at(-1)?.once('data', () => controller.abort());
    const { name } = await failureOf(session.getLatestRevnum({ signal: controller.signal }));
    return `${name}, then ${await session.getLatestRevnum().catch((error) => error.message)}`;
  };
  // A worker that sees the abort between its write and its read does not get stuck.
  const getStuck = () =>
    expect.poll(abortOneAndCallAgain, PATIENTLY).toMatch(/^AbortError, then .*still held by an aborted call/);
  await getStuck();
  sockets.at(-1)?.destroy();
  await expect.poll(() => session.getLatestRevnum(), PATIENTLY).toBe(8);

  await getStuck();
  await session.close();
  await expect(session.getLatestRevnum()).rejects.toThrow('The session is closed');
});

test('a commit whose verdict never comes is unknown', async () => {
  const own = new Repo(repo);
  const { session, silence } = await openRelayed(own);
  const controller = new AbortController();
  const failure = failureOf(session.commit({}, silence, { signal: controller.signal }));
  await expect.poll(() => own.youngest(), PATIENTLY).toBe(9);
  controller.abort();
  expect(await failure).toMatchObject({ name: 'AbortError', committed: 'unknown' });
});

test('a commit that is aborted before its end did not land, even if the server is silent', async () => {
  const { session, silence } = await openRelayed(new Repo(repo));
  const controller = new AbortController();
  const drive = () => {
    silence();
    controller.abort();
  };
  const error = await failureOf(session.commit({}, drive, { signal: controller.signal }));
  expect(error).toMatchObject({ name: 'AbortError', committed: false });
  await expect(session.getLatestRevnum()).rejects.toThrow(/still held by an aborted call/);
  const early = await failureOf(session.commit({}, () => expect.unreachable(), { signal: controller.signal }));
  expect(early).toMatchObject({ name: 'AbortError', committed: false });
});

test('a file:// session notices that its repository was replaced', async () => {
  const [first, second] = [new Repo(), new Repo()];
  first.commit('Start', 'put', Buffer.from('first'), 'a');
  second.commit('Start', 'put', Buffer.from('other'), 'a');
  const session = await new Client().openSession(first.url);
  const read = async () => String((await session.getFile('a')).content);
  const replace = () => {
    rmSync(first.path, { recursive: true });
    svnadmin('hotcopy', second.path, first.path);
  };
  expect(await read()).toBe('first');
  replace();
  expect((await failureOf(read())).code).toBe('SVN_ERR_RA_UUID_MISMATCH');
  svnadmin('setuuid', second.path, session.uuid);
  replace();
  expect(await read()).toBe('other');
});

test('a session keeps one tunnel, and ends it when it breaks or closes', async () => {
  const children: ChildProcess[] = [];
  const openTunnel = () => {
    children.push(spawn('svnserve', tunnelArguments(), { stdio: ['pipe', 'pipe', 'ignore'] }));
    return children.at(-1) as ChildProcess;
  };
  const ended = () => children.map((child) => child.exitCode !== null || child.signalCode !== null);
  const session = await new Client({ openTunnel }).openSession((await startTunnel()).urlOf(repo.path));
  expect([await session.getLatestRevnum(), await session.checkPath('huge'), ended()]).toEqual([8, 'file', [false]]);
  for await (const _ of session.getFileStream('huge')) break;
  await expect.poll(ended, PATIENTLY).toEqual([true]);
  expect(await session.getLatestRevnum()).toBe(8);
  await session.close();
  await expect.poll(ended, PATIENTLY).toEqual([true, true]);
});

test('sessions that are idle, forgotten or halfway through a call let the process end', async () => {
  const own = new Repo(repo);
  const script = `
    import { spawn } from 'node:child_process';
    import { Client } from 'libsvn';
    const [url, tunnelUrl, ...args] = process.argv.slice(2);
    const client = new Client({ ...${JSON.stringify(alice)}, openTunnel: () => spawn('svnserve', args) });
    for (let i = 0; i < 3; i++) for (const each of [url, tunnelUrl]) await client.openSession(each);
    gc();
    globalThis.idle = await client.openSession(tunnelUrl);
    console.log(await idle.getLatestRevnum());
    (await client.openSession(url)).replay(8, { openRoot: () => new Promise(() => {}) });
    (await client.openSession(url)).commit({}, async (editor) => {
      await (await editor.openRoot()).changeProp('padding', 'x'.repeat(300_000));
      console.log('stalled');
      await new Promise(() => {});
    });`;
  const tunnelUrl = (await startTunnel()).urlOf(own.path);
  const exit = await runScript(script, server.urlOf(own.path), tunnelUrl, ...tunnelArguments());
  expect(exit).toEqual({ code: 0, signal: null, stdout: '8\nstalled\n', stderr: '' });
  await expect.poll(() => own.transactions(), PATIENTLY).toEqual([]);
});
