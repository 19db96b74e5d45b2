// The comparisons on the long history of tiny files.
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Repository } from 'libsvn';
import PostalMime from 'postal-mime';
import { tempDir } from '../test/support/sandbox';
import { svn, svnlook } from '../test/support/svn';
import { fileName } from './long-history';
import { type Match, match, writingTree } from './match';
import { timeProcess } from './measure';

const logOver = (protocol: string, target: number) =>
  match(`log with changed paths, ${protocol}://`, 'pysvn', target, ({ urls }) => ({
    task: { work: 'log', url: urls[protocol] },
  }));

const tinyCatsOver = (protocol: string, target?: number) =>
  match(`200 cats of tiny files, ${protocol}://`, 'pysvn', target, ({ urls }) => ({
    task: { work: 'cat', urls: Array.from({ length: 200 }, (_, i) => `${urls[protocol]}/${fileName(i * 25)}`) },
  }));

const writeTree = (work: string) =>
  match(`${work} of 5,000 files`, 'pysvn', 0.95, ({ urls }) => writingTree(work, `${urls.file}/trunk`));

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

export const longMatches: Match[] = [
  logOver('file', 1.6),
  logOver('svn', 1.1),
  logOver('http', 1.1),
  tinyCatsOver('file', 1),
  tinyCatsOver('svn'),
  tinyCatsOver('http', 2),
  tinyCatsOver('https', 20),
  match('status with getAll, 5,000 files', 'pysvn', 1.5, (stage) => ({
    task: { work: 'status', wc: stage.workingCopy() },
  })),
  writeTree('checkout'),
  writeTree('export'),
  match('recursive list of 5,000 files', 'pysvn', 0.95, ({ urls }) => ({
    task: { work: 'list', url: `${urls.file}/trunk` },
  })),
  match('annotate over 500 revisions', 'pysvn', 0.95, ({ urls }) => ({
    task: { work: 'annotate', urls: [`${urls.file}/${fileName(0)}`] },
  })),
  checkin,
  pendingTransaction,
  match('reading a 1,000-file transaction, committed', 'pysvn', 0.95, ({ repo }) => ({
    task: { work: 'transaction', repo, name: '10000', isRevision: true },
  })),
  mail,
];
