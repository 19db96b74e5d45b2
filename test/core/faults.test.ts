// Things that break in the middle of a call. Afterwards the repository verifies, and holds what was reported.
import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { Client } from 'libsvn';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { failureOf } from '../support/async';
import { writeScript } from '../support/child';
import { readFiles, Sandbox, tempDir, writeFiles } from '../support/sandbox';
import { seededRandom } from '../support/seeded.mjs';
import { alice, type Server, startApache, startSvnserve, startTcpServer } from '../support/servers';
import { bytesOf, statusLines, svn, svnadmin, svnlook } from '../support/svn';

const manyFiles = (text: string) =>
  Object.fromEntries(Array.from({ length: 40 }, (_, i) => [`d${i % 4}/f${i}`, `${text} ${i}\n`]));

describe.each([
  ['svnserve', (port?: number) => startSvnserve(port)],
  ['Apache', (port?: number) => startApache({ port })],
])('%s is killed', (_, start) => {
  const client = new Client(alice);
  let server: Server;
  afterEach(() => server.stop());

  async function served(files: Record<string, string | Buffer>) {
    server = await start();
    const box = new Sandbox(files);
    return { box, url: server.urlOf(box.repo), wc: tempDir() };
  }

  test('during a checkout, which can then be resumed', async () => {
    // More than the sockets can hold, so that the rest is not already on its way.
    const { box, url, wc } = await served({
      ...manyFiles('text'),
      ...Object.fromEntries([1, 2, 3, 4].map((i) => [`d${i}/big`, randomBytes(6_000_000)])),
    });
    const error = await failureOf(
      client.checkout(url, wc, { onNotify: ({ action }) => action === 'updateAdd' && server.stop() }),
    );
    expect(error.name).toBe('SvnError');
    server = await start(server.port);
    server.urlOf(box.repo);
    await client.cleanup(wc);
    await client.update(wc);
    expect(Object.keys(readFiles(wc)).sort()).toEqual(Object.keys(readFiles(box.wc)).sort());
    expect(statusLines(wc)).toEqual([]);
  });

  test('while a commit is being sent: nothing is committed, and the edits are kept', async () => {
    const { box, url, wc } = await served(manyFiles('old'));
    await client.checkout(url, wc);
    writeFiles(wc, manyFiles('new'));
    const error = await failureOf(
      client.checkin(wc, 'Lost', { onNotify: ({ action }) => action === 'commitModified' && server.stop() }),
    );
    expect(error.name).toBe('SvnError');
    expect([false, 'unknown']).toContain(error.committed);
    expect([box.youngest(), statusLines(wc).length]).toEqual([1, 40]);
    svnadmin('verify', box.repo);
  });

  test("after a commit has landed but before it answers: committed is 'unknown'", async () => {
    const { box, url } = await served({ a: '' });
    const landed = join(box.dir, 'landed');
    box.hook('post-commit', `touch ${landed}; sleep 60`);
    const commit = failureOf(client.mkdir(`${url}/made`, 'Unanswered'));
    await vi.waitFor(() => expect(existsSync(landed)).toBe(true), 30_000);
    await server.stop();
    expect(await commit).toMatchObject({ name: 'SvnError', committed: 'unknown' });
    expect(svnlook('changed', box.repo)).toBe('A   made/\n');
    svnadmin('verify', box.repo);
  });
});

test('http-timeout ends a call to a silent HTTP server', async () => {
  const silent = await startTcpServer();
  const client = new Client({ config: { servers: { global: { 'http-timeout': 1 } } } });
  expect((await failureOf(client.info(`http://127.0.0.1:${silent.port}/a`))).has('SVN_ERR_RA_DAV_CONN_TIMEOUT')).toBe(
    true,
  );
  await silent.stop();
});

test.each(['svn', 'http'])('a server that answers %s:// with rubbish is an error', async (scheme) => {
  const rubbish = await startTcpServer((socket) => socket.end('220 This is a mail server\r\n'));
  expect((await failureOf(new Client().info(`${scheme}://127.0.0.1:${rubbish.port}/a`))).name).toBe('SvnError');
  await rubbish.stop();
});

test('aborts at random moments leave a usable working copy, and tell the truth about commits', async () => {
  const random = seededRandom(11);
  const box = new Sandbox(manyFiles('start'));
  const client = new Client();
  const follower = box.checkout();
  const usable = (wc: string) => vi.waitFor(() => client.cleanup(wc), 30_000);
  /** Runs a call, and aborts it a little after a random one of its notifications. */
  const interrupted = <T>(call: (options: object) => Promise<T>) => {
    const controller = new AbortController();
    let countdown = random.below(100);
    const onNotify = () => void (countdown-- === 0 && setTimeout(random.below(3)).then(() => controller.abort()));
    return call({ signal: controller.signal, onNotify }).catch((error) =>
      error.name === 'AbortError' ? error : Promise.reject(error),
    );
  };

  const seen = new Set<string>();
  for (let round = 0; round < 16; round++) {
    const before = box.youngest();
    box.write(manyFiles(`round ${round}`));
    const commit = await interrupted((options) => client.checkin(box.wc, `Round ${round}`, options));
    await usable(box.wc);
    seen.add(commit.name ?? 'landed');
    if (commit.revision) expect(svnlook('log', '-r', String(commit.revision), box.repo)).toBe(`Round ${round}\n`);
    if (commit.committed === false) expect(box.youngest()).toBe(before);

    await interrupted((options) => client.update(follower, options));
    await usable(follower);
  }
  expect([...seen].sort()).toEqual(['AbortError', 'landed']);
  box.commit();
  svn('update', follower);
  expect(readFiles(follower)).toEqual(readFiles(box.wc));
  expect(svnadmin('lstxns', box.repo)).toBe('');
  svnadmin('verify', box.repo);
});

test('a write that fails midway rejects with the cause, and can be done again', async () => {
  const box = new Sandbox({ big: randomBytes(3_000_000), small: 'small\n' });
  const wc = tempDir();
  box.write({ big: randomBytes(3_000_000) });
  const script = writeScript(`import { Client } from 'libsvn';
    const [url, wc, edited] = process.argv.slice(2);
    const client = new Client();
    const failure = (call) => call.catch((error) => console.log(error.has('EFBIG'), error.committed));
    await failure(client.checkout(url, wc));
    await failure(client.checkin(edited, 'Too big'));`);
  // No file may grow past 1 MB. Node ignores the signal, so the write fails as on a full disk.
  const output = bytesOf('sh', [
    '-c',
    'ulimit -f 2000; exec "$@"',
    'sh',
    process.execPath,
    script,
    box.url,
    wc,
    box.wc,
  ]);
  expect(String(output)).toBe('true undefined\ntrue false\n');
  expect([box.youngest(), svnadmin('lstxns', box.repo)]).toEqual([1, '']);
  svnadmin('verify', box.repo);
  const client = new Client();
  await client.cleanup(wc);
  await client.checkin(box.wc, 'Fits now');
  await client.update(wc);
  expect(readFiles(wc)).toEqual(readFiles(box.wc));
});
