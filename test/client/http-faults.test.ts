// An HTTP server, or something that is not one, that speaks out of turn or hangs up. See native/connection/serf_guard.cc.
import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { Socket } from 'node:net';
import { Client } from 'libsvn';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { failureOf } from '../support/async';
import { makeCertificates } from '../support/certificates';
import { runScript } from '../support/child';
import { Sandbox, tempDir, writeFiles } from '../support/sandbox';
import { seededRandom } from '../support/seeded.mjs';
import { alice, type Server, startApache, startProxy, startTcpServer } from '../support/servers';
import { svnlook } from '../support/svn';

const TIMED_OUT = 'HTTP/1.1 408 Request Time-out\r\nConnection: close\r\nContent-Length: 0\r\n\r\n';

async function proxied(server: Server) {
  const box = new Sandbox({ 'a.txt': 'one\n' });
  const proxy = await startProxy(server);
  onTestFinished(proxy.stop);
  return { box, proxy, url: proxy.urlOf(box.repo) };
}

/** Resolves once the client's end has the words, and the end of the stream. */
const sayAndClose = (sockets: Socket[], words: string) =>
  Promise.all(sockets.map((socket) => new Promise<void>((resolve) => socket.end(words, resolve))));

describe.each([
  ['a 408', TIMED_OUT],
  ['rubbish', 'Goodbye\r\n'],
])('a server sends %s on an idle connection', (_, words) => {
  let server: Server;
  beforeAll(async () => {
    server = await startApache();
  });
  afterAll(() => server.stop());

  test('a read connects anew', async () => {
    const { proxy, url } = await proxied(server);
    const client = new Client(alice);
    await client.cat(`${url}/a.txt`);
    await sayAndClose(proxy.sockets, words);
    expect(await client.cat(`${url}/a.txt`, { encoding: 'utf8' })).toBe('one\n');
  });

  test("a session's call fails, and its next one works", async () => {
    const { proxy, url } = await proxied(server);
    const session = await new Client(alice).openSession(url);
    await sayAndClose(proxy.sockets, words);
    expect((await failureOf(session.getLatestRevnum())).name).toBe('SvnError');
    expect(await session.getLatestRevnum()).toBe(1);
  });

  test('a commit fails, and commits nothing', async () => {
    const { box, proxy, url } = await proxied(server);
    const getLogMessage = () => sayAndClose(proxy.sockets, words).then(() => 'Late');
    const error = await failureOf(new Client(alice).remove(`${url}/a.txt`, { getLogMessage }));
    expect([error.committed, box.youngest()]).toEqual([false, 1]);
  });
});

test.each(['http', 'https'])(
  'a commit over %s goes on when the server has closed its idle connection',
  async (scheme) => {
    const server = await startApache({ tls: scheme === 'https' ? makeCertificates() : undefined, keepAliveMs: 100 });
    onTestFinished(server.stop);
    const { box, proxy, url } = await proxied(server);
    const client = new Client(server.options);
    const wc = tempDir();
    await client.checkout(url, wc);
    writeFiles(wc, { 'a.txt': 'two\n'.repeat(100_000) });
    const untilClosed = () =>
      vi.waitFor(() => expect(proxy.sockets.every(({ writable }) => !writable)).toBe(true), 30_000);
    const { revision } = await client.checkin(wc, 'Slow', { onNotify: untilClosed });
    expect(revision).toBe(2);
    expect(svnlook('cat', box.repo, 'a.txt')).toBe(readFileSync(`${wc}/a.txt`, 'utf8'));
  },
);

test('a connection that is reset while a file is being sent is an error', async () => {
  const server = await startApache();
  onTestFinished(server.stop);
  const box = new Sandbox();
  const random = seededRandom(3);
  let allowed = 0;
  const proxy = await startProxy(server, (chunk) => {
    allowed -= chunk.length;
    if (allowed < 0) proxy.sockets.at(-1)?.resetAndDestroy();
    return undefined;
  });
  onTestFinished(proxy.stop);
  const url = proxy.urlOf(box.repo);
  const content = randomBytes(2_000_000);
  for (let round = 0; round < 40; round++) {
    allowed = 10_000 + random.below(500_000);
    const error = await failureOf(new Client(alice).checkinRemote(url, [{ op: 'put', path: 'a', content }], 'Add'));
    expect(error.committed).toBe(false);
  }
  expect(box.youngest()).toBe(0);
});

test('a server that speaks first is an error', async () => {
  const talker = await startTcpServer((socket) => socket.end('220 This is a mail server\r\n'));
  onTestFinished(talker.stop);
  // Many at once, so that for some the server is quicker than the first request.
  const { code, stdout } = await runScript(
    `import { Client } from 'libsvn';
    const client = new Client();
    const calls = Array.from({ length: 500 }, () => client.info(process.argv[2]).catch((error) => error.name));
    console.log(...new Set(await Promise.all(calls)));`,
    `http://127.0.0.1:${talker.port}/a`,
  );
  expect([code, stdout]).toEqual([0, 'SvnError\n']);
});

describe.each(['http', 'https'])('over %s', (scheme) => {
  test.each(['end', 'destroy', 'resetAndDestroy'] as const)('a server that only does %s is an error', async (how) => {
    const leaver = await startTcpServer((socket) => socket[how]());
    onTestFinished(leaver.stop);
    expect((await failureOf(new Client().info(`${scheme}://127.0.0.1:${leaver.port}/a`))).name).toBe('SvnError');
    expect(leaver.sockets.length).toBeLessThanOrEqual(10);
  });
});
