// This library against its peers. Every run is a new process, so no side has a warm cache, and the sides take turns.
import assert from 'node:assert/strict';
import { appendFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Repository } from 'libsvn';
import PostalMime from 'postal-mime';
import { readFiles, tempDir } from '../test/support/sandbox';
import { svn, svnlook } from '../test/support/svn';
import { fileName } from './history';
import { median, printRow, rounds, runTask, timeProcess } from './measure';
import type { Stage } from './stage';

type Run = () => { ms: number; data: string[] } | Promise<{ ms: number; data: string[] }>;

export interface Match {
  name: string;
  peer: string;
  target: number;
  /** Sets the work up, and gives our run and the peer's. */
  prepare(stage: Stage): [Run, Run] | Promise<[Run, Run]>;
}

const SCRIPTS = { pysvn: 'contestants/with_pysvn.py', 'node-svn-ultimate': 'contestants/node-svn-ultimate.js' };

interface Work {
  task: object;
  /** Untimed, before each run. */
  before?(): void;
  /** The data, for work whose result is on disk. */
  after?(): string[];
}

function match(
  name: string,
  peer: keyof typeof SCRIPTS,
  target: number,
  setUp: (stage: Stage) => Work | Promise<Work>,
): Match {
  // Each side has a set-up of its own, since a commit costs more the more have gone before it.
  const runner = async (stage: Stage, script: string): Promise<Run> => {
    const { task, before, after } = await setUp(stage);
    return () => {
      before?.();
      const { ms, data } = runTask(script, { ...task, configDir: stage.configDir });
      return { ms, data: after?.() ?? data };
    };
  };
  const prepare: Match['prepare'] = async (stage) => [
    await runner(stage, 'contestants/libsvn.js'),
    await runner(stage, SCRIPTS[peer]),
  ];
  return { name, peer, target, prepare };
}

const logOver = (protocol: string, target: number) =>
  match(`log with changed paths, ${protocol}://`, 'pysvn', target, ({ urls }) => ({
    task: { work: 'log', url: urls[protocol] },
  }));

const catsOver = (protocol: string, peer: keyof typeof SCRIPTS, target: number) =>
  match(`200 cats, ${protocol}://`, peer, target, ({ urls }) => ({
    task: { work: 'cat', urls: Array.from({ length: 200 }, (_, i) => `${urls[protocol]}/${fileName(i * 25)}`) },
  }));

const writeTree = (work: string) =>
  match(`${work} of 5,000 files`, 'pysvn', 0.95, ({ urls }) => {
    const out = join(tempDir(), 'out');
    return {
      task: { work, url: `${urls.file}/trunk`, out },
      before: () => rmSync(out, { recursive: true, force: true }),
      after: () => Object.entries(readFiles(out)).map(String),
    };
  });

const checkin = match('checkin of 1,000 files', 'pysvn', 0.95, (stage) => {
  const repo = stage.scratchRepository();
  const wc = tempDir();
  svn('checkout', '-q', `file://${repo}/trunk`, wc);
  return {
    task: { work: 'checkin', wc },
    before: () => {
      for (let i = 0; i < 1000; i++)
        appendFileSync(join(wc, fileName(i * 5).slice('trunk/'.length)), 'One more line\n');
    },
    after: () => svnlook('changed', repo).split('\n'),
  };
});

const pendingTransaction = match('reading a 1,000-file transaction, pending', 'pysvn', 0.95, async (stage) => {
  const repo = stage.scratchRepository();
  const txn = await Repository.open(repo).beginTxn({ message: 'Edit' });
  for (let i = 0; i < 1000; i++) txn.writeFile(fileName(i * 5), `${txn.cat(fileName(i * 5))}One more line\n`);
  return { task: { work: 'transaction', repo, name: txn.name, isRevision: false } };
});

/** A hook has no environment, but the Perl program needs these to find svnlook and to read UTF-8. */
const HOOK_ENVIRONMENT = { PATH: '/usr/bin:/bin', LC_ALL: 'C.UTF-8' };

const mail: Match = {
  name: 'colour-diff mail of 1,000 files, whole process',
  peer: 'svnnotify',
  target: 1.2,
  prepare({ repo }) {
    const folder = tempDir();
    const sendmail = join(folder, 'sendmail');
    writeFileSync(sendmail, `#!/bin/sh\nexec cat > ${folder}/mail\n`, { mode: 0o755 });
    const args = [
      '-p',
      repo,
      '-r',
      '10000',
      '--to',
      'dev@example.com',
      '--from',
      'svn@example.com',
      '--sendmail',
      sendmail,
    ];
    const runner =
      (program: string, ...first: string[]) =>
      async () => {
        const { ms } = timeProcess(
          program,
          [...first, ...args, '--with-diff', '--handler', 'HTML::ColorDiff'],
          HOOK_ENVIRONMENT,
        );
        const { subject, html } = await PostalMime.parse(readFileSync(join(folder, 'mail')));
        // The markup differs, so compare the files and the hunks that each mail shows.
        return {
          ms,
          data: [
            String(subject),
            ...new Set(String(html).match(/trunk\/d\d+\/f\d+\.txt/g)),
            ...(String(html).match(/@@ [-+\d, ]+ @@/g) ?? []),
          ],
        };
      };
    return [runner(process.execPath, join(__dirname, '../bin/svnnotify.js')), runner('/usr/bin/svnnotify')];
  },
};

export const matches: Match[] = [
  logOver('file', 1.6),
  logOver('svn', 1.1),
  logOver('http', 1.1),
  ...Object.entries({ file: 1, svn: 20, http: 2, https: 20 }).map(([protocol, target]) =>
    catsOver(protocol, 'pysvn', target),
  ),
  ...['file', 'svn', 'http', 'https'].map((protocol) => catsOver(protocol, 'node-svn-ultimate', 40)),
  match('status with getAll, 5,000 files', 'pysvn', 1.5, (stage) => ({
    task: { work: 'status', wc: stage.workingCopy() },
  })),
  writeTree('checkout'),
  writeTree('export'),
  match('recursive list of 5,000 files', 'pysvn', 0.95, ({ urls }) => ({
    task: { work: 'list', url: `${urls.file}/trunk` },
  })),
  match('annotate over 500 revisions', 'pysvn', 0.95, ({ urls }) => ({
    task: { work: 'annotate', url: `${urls.file}/${fileName(0)}` },
  })),
  checkin,
  pendingTransaction,
  match('reading a 1,000-file transaction, committed', 'pysvn', 0.95, ({ repo }) => ({
    task: { work: 'transaction', repo, name: '10000', isRevision: true },
  })),
  mail,
];

/** Our median and the peer's, and the processor time that svnserve spent on one of our runs, on average. */
async function play({ name, peer, prepare }: Match, stage: Stage) {
  const runs = await prepare(stage);
  const usesSvnserve = name.includes('svn://');
  const times: number[][] = [[], []];
  let served = 0;
  for (const round of rounds()) {
    const data: string[][] = [];
    for (const side of round % 2 ? [1, 0] : [0, 1]) {
      const before = usesSvnserve ? await stage.svnserveTime() : 0;
      const result = await runs[side]();
      if (usesSvnserve && side === 0) served += (await stage.svnserveTime()) - before;
      times[side].push(result.ms);
      data[side] = result.data.sort();
    }
    assert.ok(data[0].length > 0, `${name}: no data`);
    assert.deepEqual(data[0], data[1], `${name}: the data differs from that of ${peer}`);
  }
  const [ours, theirs] = times.map(median);
  return { ours, theirs, server: served / times[0].length };
}

export async function compareWithPeers(stage: Stage, wanted: (name: string) => boolean) {
  const ceilings: string[][] = [];
  printRow(['Work', 'Peer', 'Peer, ms', 'libsvn, ms', 'Ratio', 'Target'], true);
  for (const match of matches.filter(({ name, peer }) => wanted(`${name} ${peer}`))) {
    const { name, peer, target } = match;
    const { ours, theirs, server } = await play(match, stage);
    const verdict = `${target}${theirs / ours < target ? ', missed' : ''}`;
    printRow([name, peer, theirs.toFixed(0), ours.toFixed(0), (theirs / ours).toFixed(2), verdict]);
    if (server > 0) ceilings.push([name, peer, server.toFixed(0), (theirs / server).toFixed(2), String(target)]);
  }
  if (ceilings.length > 0) printRow(['Work', 'Peer', 'svnserve, ms', 'Highest possible ratio', 'Target'], true);
  for (const row of ceilings) printRow(row);
}
