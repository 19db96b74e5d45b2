// The comparisons on the history that is shaped like a real project's.
import { join } from 'node:path';
import { tempDir } from '../test/support/sandbox';
import { svn, svnadmin, svnlook } from '../test/support/svn';
import { type Match, match, type Work, writingTree } from './match';
import { runTask } from './measure';
import { sampleChangedFiles, sampleFiles, sampleRevisions } from './source-history';
import { ROUND_TRIP_MS, type Stage } from './stage';

const below = (root: string, paths: string[]) => paths.map((path) => `${root}/${path}`);

/** A working copy of `url` that has only `paths`. */
function sparseCheckout(url: string, paths: string[], { configDir }: Stage) {
  const wc = tempDir();
  svn('checkout', '--depth', 'empty', '--config-dir', configDir, url, wc);
  svn('update', '--parents', '--config-dir', configDir, ...below(wc, paths));
  return below(wc, paths);
}

function commits(count: number, stage: Stage, urlOf: (repo: string) => string): Work {
  const repo = join(tempDir(), 'repo');
  svnadmin('hotcopy', stage.sourceRepo, repo);
  return {
    task: { work: 'commits', paths: sparseCheckout(urlOf(repo), sampleChangedFiles(count), stage) },
    after: () => [svnlook('youngest', repo), svnlook('changed', repo)],
  };
}

interface Row {
  /** With `N` for the count. */
  name: string;
  count: number;
  /** Over svn://, https:// and http://. */
  targets?: number[];
  work(count: number, root: string, stage: Stage, urlOf: (repo: string) => string): Work;
}

const cats = (count: number, root: string) => ({ task: { work: 'cat', urls: below(root, sampleFiles(count)) } });
const ofRevisions = (work: string) => (count: number, root: string) => ({
  task: { work, url: `${root}/trunk`, revisions: sampleRevisions(count) },
});
const ofFiles = (work: string) => (count: number, root: string) => ({
  task: { work, urls: below(root, sampleChangedFiles(count)) },
});

const ROWS: Row[] = [
  { name: 'N cats', count: 200, targets: [15, 15, 2], work: cats },
  { name: 'N diffs of one revision', count: 50, targets: [8, 8, 1], work: ofRevisions('diffs') },
  { name: 'N diff summaries', count: 50, targets: [15, 15, 1], work: ofRevisions('summaries') },
  { name: 'N logs of a file', count: 50, targets: [10, 5, 1], work: ofFiles('logs') },
  { name: 'annotate of N files', count: 20, targets: [1.4, 1.4, 1], work: ofFiles('annotate') },
  { name: 'N small commits', count: 20, work: (count, _, stage, urlOf) => commits(count, stage, urlOf) },
];
const CHECKOUT: Row = {
  name: 'checkout',
  count: 1,
  targets: [1.2, 1.2, 1.2],
  work: (_, root) => writingTree('checkout', `${root}/trunk`),
};

const PROTOCOLS = ['svn', 'https', 'http'];
/** On the distant link, more would only take longer. */
const DISTANT_COUNT = 10;

function matchOf({ name, count, targets, work }: Row, protocol: string, distant = false) {
  const times = distant ? DISTANT_COUNT : count;
  const title = `${name.replace('N', String(times))}, ${protocol}://${distant ? `, ${ROUND_TRIP_MS} ms away` : ''}`;
  return match(title, 'pysvn', distant ? undefined : targets?.[PROTOCOLS.indexOf(protocol)], (stage) => {
    const urlOf = (repo: string) => stage.urlOf(repo, protocol, distant);
    return work(times, urlOf(stage.sourceRepo), stage, urlOf);
  });
}

/** What native/client/direct_cat.cc is kept for. A working copy's file at HEAD is read by libsvn_client. */
const directCat = (protocol: string): Match => ({
  name: `${DISTANT_COUNT} cats, ${protocol}://, ${ROUND_TRIP_MS} ms away`,
  peer: 'libsvn_client on a kept connection',
  prepare(stage) {
    const [root, paths] = [stage.urlOf(stage.sourceRepo, protocol, true), sampleFiles(DISTANT_COUNT)];
    const runner = (urls: string[]) => () =>
      runTask('contestants/libsvn.js', {
        work: 'cat',
        urls,
        options: { pegRevision: 'HEAD' },
        configDir: stage.configDir,
      });
    return [runner(below(root, paths)), runner(sparseCheckout(root, paths, stage))];
  },
});

export const sourceMatches: Match[] = [
  ...[...ROWS, CHECKOUT].flatMap((row) => PROTOCOLS.map((protocol) => matchOf(row, protocol))),
  ...PROTOCOLS.map((protocol) =>
    match(`200 cats, ${protocol}://`, 'node-svn-ultimate', undefined, (stage) =>
      cats(200, stage.urlOf(stage.sourceRepo, protocol)),
    ),
  ),
];

export const distantMatches: Match[] = ['svn', 'https'].flatMap((protocol) => [
  ...ROWS.map((row) => matchOf(row, protocol, true)),
  directCat(protocol),
]);
