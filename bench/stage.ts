import { mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { makeCertificates } from '../test/support/certificates';
import { tempDir, writeFiles } from '../test/support/sandbox';
import { startApache, startSvnserve } from '../test/support/servers';
import { bytesOf, svn, svnadmin } from '../test/support/svn';
import { ensureHistory } from './history';

const MS_PER_TICK = 10;

export type Stage = Awaited<ReturnType<typeof setStage>>;

/** Builds or finds the histories, and serves the large one to anyone on loopback. */
export async function setStage() {
  const kept = join(tmpdir(), `libsvn-bench-${userInfo().username}`);
  const [repo, smallRepo] = [join(kept, 'history-10000'), join(kept, 'history-1000')];
  mkdirSync(kept, { recursive: true });
  await ensureHistory(repo, 10_000);
  await ensureHistory(smallRepo, 1000);

  // The servers serve what is below TMPDIR.
  Object.assign(process.env, { TMPDIR: kept, LC_ALL: 'C.UTF-8' });
  const tls = makeCertificates();
  const servers = {
    svn: await startSvnserve(undefined, { anonymous: true }),
    http: await startApache({ anonymous: true }),
    https: await startApache({ anonymous: true, tls }),
  };
  const urls: Record<string, string> = { file: `file://${repo}` };
  for (const [protocol, server] of Object.entries(servers)) urls[protocol] = server.urlOf(repo);

  const scratch = join(kept, 'scratch');
  rmSync(scratch, { recursive: true, force: true });
  mkdirSync(scratch);
  Object.assign(process.env, { TMPDIR: scratch, HOME: scratch });
  const configDir = tempDir();
  writeFiles(configDir, { servers: `[global]\nssl-authority-files = ${tls.authority}\n` });

  let wc: string | undefined;
  return {
    kept,
    repo,
    smallRepo,
    urls,
    configDir,
    /** The processor time in ms that svnserve has spent so far, on connections that have ended. */
    async svnserveTime() {
      // For it to collect the child that served the last one.
      await setTimeout(50);
      const [user, system] = readFileSync(`/proc/${servers.svn.pid}/stat`, 'utf8').split(' ').slice(15, 17);
      return (Number(user) + Number(system)) * MS_PER_TICK;
    },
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
      await Promise.all(Object.values(servers).map((server) => server.stop()));
      for (const name of readdirSync(kept)) {
        if (!name.startsWith('history-')) rmSync(join(kept, name), { recursive: true, force: true });
      }
    },
  };
}
