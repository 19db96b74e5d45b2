// What Root and Transaction tell about each revision, against svnlook.
import { Repository, Transaction } from 'libsvn';
import { agree, output } from '../oracle.mjs';
import { DIFF_MODES, printChanged, printDirsChanged, treeLines } from '../svnlook.mjs';

const lines = (bytes) => bytes.toString().split('\n').filter(Boolean);
const asBytes = (props) => Object.fromEntries(Object.entries(props).map(([name, value]) => [name, Buffer.from(value)]));

export default async function checkRoot({ repo, youngest }) {
  const repository = Repository.open(repo);
  for (let revision = 0; revision <= youngest; revision++) {
    const root = repository.revisionRoot(revision);
    const txn = new Transaction(repo, String(revision), { isRevision: true });
    const svnlook = (command, ...args) => output('svnlook', [command, repo, '-r', String(revision), ...args]);
    const same = (what, ours, theirs) => agree(`${what} at r${revision}`, ours, theirs);
    const theirNames = (target) =>
      lines(svnlook('proplist', target))
        .filter((line) => line.startsWith('  '))
        .map((line) => line.slice(2));
    const sameProps = (props, target) => {
      let names;
      try {
        names = theirNames(target);
      } catch (failure) {
        // It cannot list a value with mixed line ends, though it can get one.
        if (!failure.stderr.includes('E135000')) throw failure;
        names = Object.keys(props);
      }
      return same(
        `properties of ${target}`,
        () => asBytes(props),
        () => Object.fromEntries(names.map((name) => [name, svnlook('propget', name, target)])),
      );
    };

    const changed = svnlook('changed', '--copy-info').toString();
    await same(
      'Root.changed',
      () => printChanged(root),
      () => changed,
    );
    await same(
      'Transaction.changed',
      () => printChanged(txn),
      () => changed,
    );
    await same(
      'dirsChanged',
      () => printDirsChanged(root),
      () => svnlook('dirs-changed').toString(),
    );
    await same(
      'list',
      () => treeLines(root),
      () => lines(svnlook('tree', '--full-paths')).sort(),
    );
    await sameProps(root.revproplist(), '--revprop');
    for (const { path, action } of root.changed()) {
      if (action !== 'D') await sameProps(root.proplist(path), `/${path}`);
    }
    for (const [options, switches] of DIFF_MODES) {
      await same(
        `diff ${switches.join(' ')}`,
        () => root.diff({ ...options, encoding: 'latin1' }),
        () => svnlook('diff', ...switches).toString('latin1'),
      );
    }
  }
}
