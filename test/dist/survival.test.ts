// Nothing ends or hangs the process on any platform: not an abort, an exit, a bad server or the fuzzer.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { expectSurvived, groups, writePlan } from '../fuzz/plan';
import { projectRoot } from '../support/child';
import { Sandbox, tempDir } from '../support/sandbox';
import { alice, freePort, startApache, startProxy, startTcpServer } from '../support/servers';
import { statusLines, svn } from '../support/svn';
import { BUNDLED, linux, withPackage } from './support/guests';

let box: Sandbox;
let silent: Awaited<ReturnType<typeof startTcpServer>>;
beforeAll(async () => {
  box = new Sandbox(Object.fromEntries(Array.from({ length: 100 }, (_, i) => [`f${i}`, 'x'])));
  silent = await startTcpServer();
});
afterAll(() => silent.stop());

describe.each(BUNDLED)('%s', (_, guest) => {
  const places = (folder: string) => [guest.url(box.repo), `svn://127.0.0.1:${silent.port}/a`, guest.path(folder)];

  test('an abort rejects, and leaves a working copy that svn completes', async () => {
    const wc = tempDir();
    const names = await guest.run(
      async ({ Client, failure }, url, silentUrl, wc) => {
        const client = new Client();
        const stop = new AbortController();
        let seen = 0;
        const onNotify = () => void (++seen === 20 && stop.abort());
        const calls = [
          client.checkout(url, wc, { signal: stop.signal, onNotify }),
          client.info(silentUrl, { signal: AbortSignal.timeout(300) }),
          client.info(silentUrl.replace('svn', 'http'), { signal: AbortSignal.timeout(300) }),
        ];
        return (await Promise.all(calls.map(failure))).map(({ name }) => name);
      },
      ...places(wc),
    );
    expect(names).toEqual(['AbortError', 'AbortError', 'AbortError']);
    svn('relocate', box.url, wc);
    svn('cleanup', wc);
    svn('update', wc);
    expect([statusLines(wc), statusLines(wc, '-v').length]).toEqual([[], 101]);
  });

  test('process.exit() in mid-call keeps its status', async () => {
    const exit = await guest.start(
      async ({ Client }, url, silentUrl, folder) => {
        const client = new Client();
        client.info(silentUrl);
        await new Promise((onNotify) => {
          for (let i = 0; i < 8; i++) client.checkout(url, `${folder}/${i}`, { onNotify });
        });
        process.exit(7);
      },
      ...places(tempDir()),
    );
    expect(exit).toMatchObject({ code: 7, stderr: '' });
  });

  test('at exit, a call releases its working copy', async () => {
    const wc = box.checkout('', '-r0');
    const exit = await guest.start(
      async ({ Client }, from, url, wc) => {
        await new Client().relocate(from, url, wc);
        await new Client().update(wc, { onNotify: () => process.exit(7) });
      },
      ...[box.url, guest.url(box.repo), guest.path(wc)],
    );
    expect(exit).toMatchObject({ code: 7, stderr: '' });
    expect(statusLines(wc).filter((line) => line[2] === 'L')).toEqual([]);
  });

  test('workers can be terminated in mid-call', async () => {
    const revision = await guest.run(
      async ({ Client }, ...workerData) => {
        const { Worker } = require('node:worker_threads');
        const source = `
        const { workerData: [url, silentUrl, folder], parentPort, threadId } = require('node:worker_threads');
        const client = new (require('libsvn').Client)();
        client.info(silentUrl);
        for (const i of [1, 2]) client.checkout(url, folder + '/' + threadId + '-' + i, { onNotify: () => parentPort.postMessage(0) });`;
        for (let round = 0; round < 4; round++) {
          const worker = new Worker(source, { eval: true, workerData });
          await require('node:events').once(worker, 'message');
          await worker.terminate();
        }
        return (await new Client().info(workerData[0])).revision;
      },
      ...places(tempDir()),
    );
    expect(revision).toBe(1);
  });

  test("failures have Node's codes", async () => {
    const port = await freePort();
    const codes = await guest.run(
      async ({ libsvn, Client, failure }, port, missing) => {
        const calls = [
          new Client().info(`svn://127.0.0.1:${port}/a`),
          new Client().info(`http://127.0.0.1:${port}/a`),
          () => libsvn.Repository.open(missing),
        ];
        return (await Promise.all(calls.map(failure))).map(({ code }) => code);
      },
      ...[port, guest.path(join(tempDir(), 'missing/repo'))],
    );
    expect(codes).toEqual(['ECONNREFUSED', 'ECONNREFUSED', 'ENOENT']);
  });

  test('a server that speaks first or hangs up is an error', async () => {
    const talker = await startTcpServer((socket) => socket.end('220 This is a mail server\r\n'));
    const leavers = await Promise.all(
      (['end', 'destroy', 'resetAndDestroy'] as const).map((how) => startTcpServer((socket) => socket[how]())),
    );
    for (const server of [talker, ...leavers]) onTestFinished(server.stop);
    const urls = [
      ...Array(200).fill(`http://127.0.0.1:${talker.port}/a`),
      ...leavers.flatMap(({ port }) => [`http://127.0.0.1:${port}/a`, `https://127.0.0.1:${port}/a`]),
    ];
    const names = await guest.run(async ({ Client, failure }, urls) => {
      const client = new Client();
      return (await Promise.all(urls.map((url) => failure(client.info(url))))).map(({ name }) => name);
    }, urls);
    expect(new Set(names)).toEqual(new Set(['SvnError']));
    for (const { sockets } of leavers) expect(sockets.length).toBeLessThanOrEqual(20);
  });

  test('a 408 on an idle connection fails one call', async () => {
    const server = await startApache();
    const proxy = await startProxy(server);
    // The guest connects here when its session is idle.
    const bell = await startTcpServer(async (socket) => {
      const timedOut = 'HTTP/1.1 408 Request Time-out\r\nConnection: close\r\nContent-Length: 0\r\n\r\n';
      await Promise.all(proxy.sockets.map((each) => new Promise<void>((resolve) => each.end(timedOut, resolve))));
      socket.end();
    });
    for (const each of [server, proxy, bell]) onTestFinished(each.stop);
    const got = await guest.run(
      async ({ Client, failure }, url, login, port) => {
        const session = await new Client(login).openSession(url);
        await require('node:events').once(require('node:net').connect(port, '127.0.0.1').resume(), 'close');
        return [(await failure(session.getLatestRevnum())).name, await session.getLatestRevnum()];
      },
      ...[proxy.urlOf(box.repo), alice, bell.port],
    );
    expect(got).toEqual(['SvnError', 1]);
  });

  // The whole suite has fuzzed Linux x64.
  test.skipIf(guest === linux).each(groups)('the fuzzer, on %s', async (group) => {
    const plan = await writePlan(group, (path) => guest.path(path));
    if (guest.isWindows) {
      const urls = [linux, guest].map((each) => each.url(plan.repo));
      await guest.run(({ Client }, ...args) => new Client().relocate(...args), ...urls, guest.path(plan.wc));
    }
    const cwd = withPackage();
    for (const name of ['fuzz', 'support'])
      cpSync(join(projectRoot, 'test', name), join(cwd, name), { recursive: true });
    expectSurvived(plan, await guest.exec(['fuzz/fuzzer.mjs', guest.path(plan.file)], { cwd }));
  });
});
