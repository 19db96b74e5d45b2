// What svnlook prints, made from what a Root tells. The tests of Root use these too.
import { Repository } from 'libsvn';

const slash = (kind) => (kind === 'dir' ? '/' : '');

/** `svnlook changed --copy-info`, which shows a replacement as a delete and an add. */
export function printChanged(root) {
  const changes = root.changed();
  // A replaced node is as it was in the base, or in the source of the copy that it is in.
  const oldKind = (path) => {
    const copy = changes.findLast((above) => above.copyFrom && path.startsWith(`${above.path}/`));
    if (!copy) return root.base.checkPath(path);
    return Repository.open(root.reposPath)
      .revisionRoot(copy.copyFrom.revision)
      .checkPath(copy.copyFrom.path + path.slice(copy.path.length));
  };
  return changes
    .map(({ path, action, kind, textModified, propsModified, copyFrom }) => {
      const name = `${path}${slash(kind)}\n`;
      if (action === 'D') return `D   ${name}`;
      if (action === 'M') return `${textModified ? 'U' : '_'}${propsModified ? 'U' : ' '}  ${name}`;
      const added = copyFrom
        ? `A + ${name}    (from ${copyFrom.path}${slash(kind)}:r${copyFrom.revision})\n`
        : `A   ${name}`;
      return action === 'R' ? `D   ${path}${slash(oldKind(path))}\n${added}` : added;
    })
    .join('');
}

/** `svnlook dirs-changed`. */
export const printDirsChanged = (root) =>
  root
    .dirsChanged()
    .map((path) => `${path}/\n`)
    .join('');

/** `svnlook tree --full-paths`, as sorted lines. */
export const treeLines = (root) =>
  root
    .list('', { depth: 'infinity' })
    .map(({ path, kind }) => path + slash(kind))
    .sort();

/** Each way to call `diff`, with the switches of `svnlook diff` that mean the same. */
export const DIFF_MODES = [
  [{}, []],
  [{ diffCopyFrom: true }, ['--diff-copy-from']],
  [{ diffAdded: false }, ['--no-diff-added']],
  [{ diffDeleted: false }, ['--no-diff-deleted']],
  [{ diffCopyFrom: true, diffAdded: false }, ['--diff-copy-from', '--no-diff-added']],
  [{ ignoreProperties: true }, ['--ignore-properties']],
  [{ propertiesOnly: true }, ['--properties-only']],
  [{ diffOptions: ['-w', '--ignore-eol-style', '-U', '1', '-p'] }, ['-x', '-w --ignore-eol-style -U 1 -p']],
];
