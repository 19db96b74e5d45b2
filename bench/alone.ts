// The figures that have no peer: start-up, the event loop, memory, and growth with size.
import { existsSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { Client, Repository } from 'libsvn';
import { writeScript } from '../test/support/child';
import { tempDir } from '../test/support/sandbox';
import { median, printRow, ROUNDS, runTask, timeProcess } from './measure';
import type { Stage } from './stage';

const GIB = 2 ** 30;

const probe = (task: () => object, rounds = ROUNDS) =>
  median(Array.from({ length: rounds }, () => runTask('probes.js', task())));

async function hookStart({ scratchRepository }: Stage) {
  const repo = Repository.open(scratchRepository());
  const txn = await repo.beginTxn({ message: 'Add a file' });
  txn.writeFile('trunk/new.txt', 'text\n');
  const hook = writeScript(
    `require('libsvn/hooks').preCommit((txn, { reject }) => {
      if (!txn.message.trim()) reject('Write a log message.');
      for (const { path } of txn.changed()) if (txn.cat(path).includes('\\t')) reject(path + ' has tabs');
    });`,
    'hook.cjs',
  );
  const empty = writeScript('', 'empty.cjs');
  const time = (script: string) => timeProcess(process.execPath, [script, repo.path, txn.name], {}).ms;
  const pairs = Array.from({ length: ROUNDS * 40 }, () => [time(hook), time(empty)]);
  return median(pairs.map(([ms]) => ms)) / median(pairs.map(([, ms]) => ms));
}

async function repositoryWithBigFile({ kept }: Stage) {
  const repo = join(kept, 'history-big-file');
  if (!existsSync(repo)) {
    const made = Repository.create(join(tempDir(), 'repo'));
    async function* content() {
      for (let mib = 0; mib < 1024; mib++) yield Buffer.alloc(2 ** 20, `line ${mib}\n`);
    }
    await new Client().checkinRemote(made.url, [{ op: 'put', path: 'big', content: content() }], 'Add');
    renameSync(made.path, repo);
  }
  return repo;
}

const hold = (method: string, args: (stage: Stage) => unknown[]): Figure => [
  `Longest hold of the event loop in ${method}, ms`,
  20,
  (stage) => probe(() => ({ probe: 'hold', method, args: args(stage) })),
];

async function catStreamGrowth(stage: Stage) {
  const url = `file://${await repositoryWithBigFile(stage)}/big`;
  return runTask('probes.js', { probe: 'catStream', url, size: GIB });
}

const perEntry = (repo: string, revisions: number) =>
  probe(() => ({ probe: 'timePerEntry', url: `file://${repo}`, revisions }));

type Figure = [name: string, atMost: number, measure: (stage: Stage) => number | Promise<number>];

const figures: Figure[] = [
  ['A small pre-commit hook, in empty Node starts', 1.5, hookStart],
  hold('log', ({ urls }) => [urls.file, { discoverChangedPaths: true }]),
  hold('list', ({ urls }) => [urls.file, { depth: 'infinity' }]),
  hold('status', (stage) => [stage.workingCopy(), { getAll: true }]),
  hold('checkout', ({ urls }) => [`${urls.file}/trunk`, tempDir()]),
  [
    'Memory growth in iterLog with a slow reader, MiB',
    64,
    ({ urls }) => probe(() => ({ probe: 'slowReader', url: urls.file }), 1),
  ],
  ['Memory growth in Client.catStream of 1 GiB, MiB', 64, catStreamGrowth],
  ["Memory growth in a pre-commit hook's catStream of 1 GiB, MiB", 64, () => runTask('hook-memory.mjs', {})],
  [
    'First entry of iterLog, % of the whole time',
    10,
    ({ urls }) => probe(() => ({ probe: 'firstEntry', url: urls.file })),
  ],
  [
    'Time for each log entry at 10,000 revisions, in that at 1,000',
    1.1,
    (stage) => perEntry(stage.repo, 10_000) / perEntry(stage.smallRepo, 1000),
  ],
];

export async function measureAlone(stage: Stage, wanted: (name: string) => boolean) {
  const chosen = figures.filter(([name]) => wanted(name));
  if (chosen.length > 0) printRow(['Figure', 'Measured', 'At most'], true);
  for (const [name, atMost, measure] of chosen) {
    const figure = await measure(stage);
    printRow([name, figure.toFixed(figure < 2 ? 2 : 1), `${atMost}${figure > atMost ? ', missed' : ''}`]);
  }
}
