// This library against its peers. Every run is a new process, so no side has a warm cache, and the sides take turns.
import assert from 'node:assert/strict';
import { appendFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import PostalMime from 'postal-mime';
import { readFiles, tempDir } from '../test/support/sandbox';
import { svn, svnlook } from '../test/support/svn';
import { fileName } from './history';
import { median, printRow, ROUNDS, runTask, timeProcess } from './measure';
import type { Stage } from './stage';

type Run = () => { ms: number; data: string[] } | Promise<{ ms: number; data: string[] }>;

export interface Match {
  name: string;
  peer: string;
  target: number;
  /** Sets the work up, and gives our run and the peer's. */
  prepare(stage: Stage): [Run, Run];
}

const SCRIPTS = { pysvn: 'contestants/with_pysvn.py', 'node-svn-ultimate': 'contestants/node-svn-ultimate.js' };

interface Work {
  task: object;
  /** Untimed, before each run. */
  before?(): void;
  /** The data, for work whose result is on disk. */
  after?(): string[];
}

function match(name: string, peer: keyof typeof SCRIPTS, target: number, setUp: (stage: Stage) => Work): Match {
  const prepare = (stage: Stage) => {
    const { task, before, after } = setUp(stage);
    const runner = (script: string) => () => {
      before?.();
      const { ms, data } = runTask(script, { ...task, configDir: stage.configDir });
      return { ms, data: after?.() ?? data };
    };
    return [runner('contestants/libsvn.js'), runner(SCRIPTS[peer])] as [Run, Run];
  };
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
  match('reading a 1,000-file transaction', 'pysvn', 0.95, ({ repo }) => ({
    task: { work: 'transaction', repo, revision: '10000' },
  })),
  mail,
];

export async function compareWithPeers(stage: Stage, wanted: (name: string) => boolean) {
  printRow(['Work', 'Peer', 'Peer, ms', 'libsvn, ms', 'Ratio', 'Target'], true);
  for (const { name, peer, target, prepare } of matches.filter((match) => wanted(`${match.name} ${match.peer}`))) {
    const runs = prepare(stage);
    const times: number[][] = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      const data: string[][] = [];
      for (const side of round % 2 ? [1, 0] : [0, 1]) {
        const result = await runs[side]();
        times[side].push(result.ms);
        data[side] = result.data.sort();
      }
      assert.ok(data[0].length > 0, `${name}: no data`);
      assert.deepEqual(data[0], data[1], `${name}: the data differs from that of ${peer}`);
    }
    const [ours, theirs] = times.map(median);
    const ratio = theirs / ours;
    printRow([
      name,
      peer,
      theirs.toFixed(0),
      ours.toFixed(0),
      ratio.toFixed(2),
      `${target}${ratio < target ? ', missed' : ''}`,
    ]);
  }
}
