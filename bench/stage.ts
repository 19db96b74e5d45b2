import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { makeCertificates } from '../test/support/certificates';
import { tempDir, writeFiles } from '../test/support/sandbox';
import { type Server, startApache, startSvnserve } from '../test/support/servers';
import { bytesOf, svn, svnadmin } from '../test/support/svn';
import { ensureHistory } from './dumps';
import { longHistory } from './long-history';
import { sourceHistory } from './source-history';

/** Of the distant link. */
export const ROUND_TRIP_MS = 20;

export type Stage = Awaited<ReturnType<typeof setStage>>;

async function startRelay(port: number) {
  const child = spawn(process.execPath, [join(__dirname, 'relay.js'), String(port), String(ROUND_TRIP_MS)], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const [printed] = await once(child.stdout, 'data');
  return { port: Number(String(printed)), stop: () => child.kill() };
}

/** Builds or finds the histories, and serves them to anyone on loopback. */
export async function setStage() {
  const kept = join(tmpdir(), `libsvn-bench-${userInfo().username}`);
  const [repo, smallRepo, sourceRepo] = ['10000', '1000', 'source'].map((name) => join(kept, `history-${name}`));
  mkdirSync(kept, { recursive: true });
  await ensureHistory(repo, longHistory(10_000));
  await ensureHistory(smallRepo, longHistory(1000));
  await ensureHistory(sourceRepo, sourceHistory());

  // The servers serve what is below TMPDIR.
  Object.assign(process.env, { TMPDIR: kept, LC_ALL: 'C.UTF-8' });
  process.env.HOME = tempDir();
  const tls = makeCertificates();
  const servers: Record<string, Server> = {
    svn: await startSvnserve(undefined, { anonymous: true }),
    http: await startApache({ anonymous: true }),
    https: await startApache({ anonymous: true, tls }),
  };
  const relays: Record<string, Awaited<ReturnType<typeof startRelay>>> = {};
  for (const [protocol, { port }] of Object.entries(servers)) relays[protocol] = await startRelay(port);
  const urlOf = (path: string, protocol: string, distant = false) => {
    const url = servers[protocol]?.urlOf(path) ?? `file://${path}`;
    return distant ? url.replace(`:${servers[protocol].port}/`, `:${relays[protocol].port}/`) : url;
  };
  const urls = Object.fromEntries(
    ['file', ...Object.keys(servers)].map((protocol) => [protocol, urlOf(repo, protocol)]),
  );
  const configDir = tempDir();
  writeFiles(configDir, { servers: `[global]\nssl-authority-files = ${tls.authority}\n` });

  let wc: string | undefined;
  return {
    kept,
    repo,
    smallRepo,
    sourceRepo,
    /** Of the long history, by protocol. */
    urls,
    urlOf,
    configDir,
    /** A clean working copy of trunk. */
    workingCopy() {
      if (!wc) {
        wc = tempDir();
        svn('checkout', '-q', `${urls.file}/trunk`, wc);
      }
      return wc;
    },
    /** A repository with the 5,000 files, to commit to. */
    scratchRepository() {
      const copy = tempDir();
      svnadmin('create', copy);
      bytesOf('svnadmin', ['load', '-q', copy], { input: bytesOf('svnadmin', ['dump', '-q', '-r', '0:2', repo]) });
      return copy;
    },
    async close() {
      await Promise.all([...Object.values(servers), ...Object.values(relays)].map((server) => server.stop()));
      for (const name of readdirSync(kept)) {
        if (!name.startsWith('history-')) rmSync(join(kept, name), { recursive: true, force: true });
      }
    },
  };
}
