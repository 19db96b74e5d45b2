// npm run soak: 50,000 mixed calls, failing ones included. Memory, threads and file descriptors must level off.
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { Client, Repository, Transaction } from 'libsvn';
import { Sandbox, tempDir } from '../test/support/sandbox';
import { seededRandom } from '../test/support/seeded.mjs';
import { alice, freePort, type Server, startApache, startSvnserve } from '../test/support/servers';
import { printRow } from './measure';

const CALLS = Number(process.argv[2] ?? 50_000);
const SAMPLES = 10;
const AT_ONCE = 8;

async function sample() {
  for (let i = 0; i < 3; i++) await setTimeout(20).then(() => globalThis.gc?.());
  const count = (folder: string) => readdirSync(`/proc/self/${folder}`).length;
  return { memory: process.memoryUsage.rss() / 2 ** 20, threads: count('task'), descriptors: count('fd') };
}

async function mixedCalls(box: Sandbox, servers: Server[], refused: string) {
  const random = seededRandom(3);
  const client = new Client(alice);
  const repo = Repository.open(box.repo);
  const urls = [box.url, ...servers.map((server) => server.urlOf(box.repo))];
  // Commits go to another repository, so that the answers to the reads do not grow.
  const busy = new Sandbox(Object.fromEntries(Array.from({ length: 32 }, (_, index) => [`${index}/file`, ''])));
  const busyUrls = servers.map((server) => server.urlOf(busy.repo));
  let made = 0;
  const workingCopies: string[] = [];
  for (const served of urls) {
    workingCopies.push(tempDir());
    await client.checkout(served, workingCopies.at(-1) as string);
  }
  const url = () => random.pick(urls);
  const fails = (call: Promise<unknown>) =>
    call.then(
      () => Promise.reject(new Error('Should have failed')),
      () => {},
    );
  const calls: (() => unknown)[] = [
    () => client.cat(`${url()}/a.txt`),
    () => client.list(url()),
    () => client.log(url(), { discoverChangedPaths: true, limit: 5 }),
    () => client.info(url()),
    () => client.status(box.wc, { getAll: true }),
    () => client.diff(box.url, { revision1: 0, revision2: 1, depth: 'empty' }),
    () => client.diff(`${url()}/a.txt`, { revision1: 1, revision2: 'HEAD' }),
    () => client.annotate(`${url()}/a.txt`),
    () => client.checkinRemote(random.pick(busyUrls), [{ op: 'mkdir', path: `${random.below(32)}/${++made}` }], 'New'),
    () => client.update(random.pick(workingCopies)),
    () => client.propset('p', String(random.below(100)), box.path('a.txt'), { onNotify: async () => {} }),
    () => new Client(alice).proplist(box.url),
    () => repo.revisionRoot().cat('a.txt'),
    () => new Transaction(box.repo, '1', { isRevision: true }).changed(),
    () => repo.beginTxn().then((txn) => txn.abort()),
    async () => {
      const session = await client.openSession(box.url);
      await session.replay(1, {}, { sendDeltas: false });
      if (random.below(2)) await session.close();
    },
    async () => {
      for await (const _ of client.catStream(`${url()}/big`)) break;
    },
    () => client.iterList(url()).next(),
    () => fails(client.cat(`${url()}/missing`)),
    () => fails(client.info(refused)),
    () => fails(client.cat(`${box.url}/../a.txt`)),
    () => fails(client.mkdir(`${box.url}/new`, { getLogMessage: () => Promise.reject(new Error('No')) })),
    () => client.log(url(), { signal: AbortSignal.timeout(random.below(3)) }).catch(() => {}),
  ];
  return () => random.pick(calls)();
}

async function main() {
  const scratch = mkdtempSync(join(tmpdir(), 'libsvn-soak-'));
  Object.assign(process.env, { TMPDIR: scratch, HOME: scratch });
  const box = new Sandbox({ 'a.txt': 'text\n', big: Buffer.alloc(1_000_000) });
  const servers = [await startSvnserve(), await startApache()];
  try {
    const call = await mixedCalls(box, servers, `svn://127.0.0.1:${await freePort()}/repo`);
    const samples: Awaited<ReturnType<typeof sample>>[] = [];
    printRow(['Calls', 'Resident MiB', 'Threads', 'File descriptors'], true);
    while (samples.length < SAMPLES) {
      let left = CALLS / SAMPLES;
      await Promise.all(
        Array.from({ length: AT_ONCE }, async () => {
          while (left-- > 0) await call();
        }),
      );
      const now = await sample();
      printRow([(samples.push(now) * CALLS) / SAMPLES, now.memory.toFixed(0), now.threads, now.descriptors]);
    }
    // The first samples are the warm-up. A leak of 1 KiB a call would be 15 MiB between the windows.
    for (const [figure, slack] of [
      ['memory', 12],
      ['threads', 8],
      ['descriptors', 16],
    ] as const) {
      const peak = (from: number, to: number) => Math.max(...samples.slice(from, to).map((taken) => taken[figure]));
      if (peak(7, 10) > peak(3, 7) + slack) throw new Error(`${figure} kept growing`);
    }
  } finally {
    await Promise.all(servers.map((server) => server.stop()));
    rmSync(scratch, { recursive: true, force: true });
  }
}

main();
