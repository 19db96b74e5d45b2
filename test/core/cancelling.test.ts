import { getEventListeners, once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { AbortError, Client } from 'libsvn';
import { beforeAll, expect, test, vi } from 'vitest';
import { failureOf } from '../support/async';
import { readFiles, Sandbox, tempDir } from '../support/sandbox';
import { startTcpServer } from '../support/servers';
import { statusLines, svn } from '../support/svn';

const client = new Client();
let box: Sandbox;
beforeAll(() => {
  box = new Sandbox({
    big: Buffer.alloc(5_000_000),
    ...Object.fromEntries(Array.from({ length: 30 }, (_, i) => [`f${i}`, 'x'])),
  });
});

test('a signal that is already aborted starts nothing', async () => {
  const wc = join(tempDir(), 'wc');
  const error = await failureOf(client.checkout(box.url, wc, { signal: AbortSignal.abort('why') }));
  expect(error).toBeInstanceOf(AbortError);
  expect(error).toMatchObject({ name: 'AbortError', cause: 'why' });
  expect(existsSync(wc)).toBe(false);
});

test('an aborted checkout stops where it is, and can be resumed', async () => {
  const wc = tempDir();
  const controller = new AbortController();
  const onNotify = ({ action }) => action === 'updateAdd' && controller.abort();
  expect((await failureOf(client.checkout(box.url, wc, { signal: controller.signal, onNotify }))).name).toBe(
    'AbortError',
  );
  expect(Object.keys(readFiles(wc)).length).toBeLessThan(31);
  await client.cleanup(wc);
  svn('update', wc);
  expect(Object.keys(readFiles(wc))).toHaveLength(31);
});

test('an abort ends the wait for a callback that never settles, and for a turn in the queue', async () => {
  const wc = box.checkout();
  const [running, queued] = [new AbortController(), new AbortController()];
  const onNotify = vi.fn(() => new Promise(() => {}));
  const first = failureOf(client.update(wc, { signal: running.signal, onNotify }));
  const second = failureOf(client.mkdir(join(wc, 'never'), { signal: queued.signal }));
  const third = client.mkdir(join(wc, 'made'));
  await vi.waitFor(() => expect(onNotify).toHaveBeenCalled(), 30_000);
  queued.abort();
  expect((await second).name).toBe('AbortError');
  running.abort();
  expect((await first).name).toBe('AbortError');
  await third;
  expect(statusLines(wc)).toEqual(['A       made']);
});

test('an abort reaches an iterator and a stream', async () => {
  const controller = new AbortController();
  const entries = client.iterList(box.url, { signal: controller.signal });
  const stream = client.catStream(`${box.url}/big`, { signal: controller.signal });
  await Promise.all([entries.next(), once(stream, 'readable')]);
  controller.abort();
  expect((await failureOf(entries.next())).name).toBe('AbortError');
  expect((await failureOf(stream.toArray())).name).toBe('AbortError');
});

test('many calls share one listener on a signal, and leave none', async () => {
  const { signal } = new AbortController();
  const calls = Array.from({ length: 30 }, () => client.info(box.url, { signal }));
  expect(getEventListeners(signal, 'abort')).toHaveLength(1);
  await Promise.all(calls);
  expect(getEventListeners(signal, 'abort')).toHaveLength(0);
});

test.each(['svn', 'http'])('an abort settles a call to a silent %s server', async (scheme) => {
  const server = await startTcpServer();
  const controller = new AbortController();
  const call = failureOf(
    client.mkdir(`${scheme}://127.0.0.1:${server.port}/a/b`, 'Silent', { signal: controller.signal }),
  );
  await server.nextConnection();
  controller.abort();
  expect((await call).name).toBe('AbortError');
  await server.stop();
});

test('a working copy is locked while its aborted worker is stuck, and free when that wakes', async () => {
  const server = await startTcpServer();
  const wc = box.checkout();
  const controller = new AbortController();
  const call = failureOf(client.switch(wc, `svn://127.0.0.1:${server.port}/a`, { signal: controller.signal }));
  await server.nextConnection();
  // libsvn looks at the flag once more, just before it blocks.
  await setTimeout(1000);
  const queued = failureOf(client.mkdir(join(wc, 'queued')));
  controller.abort();
  expect((await call).name).toBe('AbortError');
  for (const error of [await queued, await failureOf(client.cleanup(wc))]) {
    expect(error).toMatchObject({ code: 'SVN_ERR_WC_LOCKED', message: expect.stringContaining('aborted call') });
  }
  await server.stop();
  await vi.waitFor(() => client.mkdir(join(wc, 'made')), 30_000);
  expect(statusLines(wc)).toEqual(['A       made']);
});

test('abandoned workers do not use up the threads', async () => {
  const server = await startTcpServer();
  const controller = new AbortController();
  const calls = Array.from({ length: 16 }, () =>
    failureOf(client.info(`svn://127.0.0.1:${server.port}/a`, { signal: controller.signal })),
  );
  await vi.waitFor(() => expect(server.sockets).toHaveLength(16), 30_000);
  controller.abort();
  await Promise.all(calls);
  expect((await client.info(box.url)).revision).toBe(1);
  await server.stop();
});
