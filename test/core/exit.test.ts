// Each script must end by itself. runScript kills one that hangs, which shows as a signal.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { runScript } from '../support/child';
import { Sandbox, tempDir } from '../support/sandbox';
import { startTcpServer } from '../support/servers';

let box: Sandbox;
let silent: Awaited<ReturnType<typeof startTcpServer>>;
beforeAll(async () => {
  box = new Sandbox({
    big: Buffer.alloc(5_000_000),
    ...Object.fromEntries(Array.from({ length: 100 }, (_, i) => [`f${i}`, 'x'])),
  });
  silent = await startTcpServer();
});
afterAll(() => silent.stop());

const PRELUDE = `
  const { Client } = await import('libsvn');
  const { once } = await import('node:events');
  const { setTimeout } = await import('node:timers/promises');
  const [url, silentUrl, folder] = process.argv.slice(2);
  const client = new Client();
  /** Starts calls of every kind, and resolves when they are under way. */
  const busy = (name = '') => new Promise((onNotify) => {
    client.info(silentUrl);
    client.catStream(url + '/big').resume();
    for (let i = 0; i < 8; i++) client.checkout(url, folder + '/' + name + i, { onNotify });
  });`;

const run = (body: string) => runScript(`${PRELUDE}\n${body}`, box.url, `svn://127.0.0.1:${silent.port}/a`, tempDir());

test.each([
  ['calls process.exit() while calls run', 'await busy(); process.exit(7);', 7],
  ['throws while calls run', "await busy(); throw new Error('Oops');", 1],
  ['exits inside a callback', 'await client.checkout(url, folder, { onNotify: () => process.exit(7) });', 7],
  ['is done, with an idle client', 'await client.log(url);', 0],
  ['drops a stream unread', "await once(client.catStream(url + '/big'), 'readable');", 0],
  ['drops an iterator unfinished', 'await client.iterList(url).next();', 0],
  ['has a callback that never settles', 'client.checkout(url, folder, { onNotify: () => new Promise(() => {}) });', 0],
  [
    'has aborted a call to a silent server',
    'await client.info(silentUrl, { signal: AbortSignal.timeout(100) }).catch(() => {});',
    0,
  ],
])('a script ends that %s', async (_, body, code) => {
  expect(await run(body)).toMatchObject({ code, signal: null });
});

test('a call that nobody awaits still runs to its end', async () => {
  expect(await run('client.checkout(url, folder).then(({ revision }) => console.log(revision));')).toMatchObject({
    code: 0,
    stdout: '1\n',
  });
});

test('leaving a stream, or dropping it for the collector, closes its connection', async () => {
  const exit = await run(`
    const { readdirSync } = await import('node:fs');
    const openFiles = () => readdirSync('/dev/fd').length;
    await client.cat(url + '/big');
    const before = openFiles();
    for await (const _ of client.catStream(url + '/big')) break;
    await (async () => { for (let i = 0; i < 5; i++) await once(client.catStream(url + '/big'), 'readable'); })();
    const held = openFiles() > before;
    while (openFiles() > before) await setTimeout(10).then(() => gc());
    console.log(held);`);
  expect(exit).toMatchObject({ code: 0, stdout: 'true\n' });
});

test('worker threads load it, and can be terminated in the middle of calls', async () => {
  const script = `
    import { isMainThread, parentPort, threadId, Worker } from 'node:worker_threads';
    import { once as event } from 'node:events';
    if (isMainThread) {
      for (let round = 0; round < 3; round++) {
        await Promise.all([1, 2].map(async () => {
          const worker = new Worker(new URL(import.meta.url), { argv: process.argv.slice(2) });
          await event(worker, 'message');
          await worker.terminate();
        }));
      }
      const { Client } = await import('libsvn');
      console.log((await new Client().info(process.argv[2])).revision);
    } else {
      ${PRELUDE}
      await busy(threadId + '-');
      parentPort.postMessage('busy');
    }`;
  expect(await runScript(script, box.url, `svn://127.0.0.1:${silent.port}/a`, tempDir())).toMatchObject({
    code: 0,
    stdout: '1\n',
  });
});
