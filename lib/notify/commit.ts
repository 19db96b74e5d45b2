// Reads what a mail says of a revision.
import type { Root } from '../index';
import type { ChangedPath } from '../types';
import { decodeText, oneLine } from './encodings';
import type { PathLists } from './render/report';
import type { Commit } from './types';

/** A revision's author, date, message and paths. Text that is not UTF-8 is read in `encoding`. */
export function readCommit(root: Root, revision: number, encoding: string): Commit {
  const text = (name: string): string | null => {
    const value = root.revpropget(name);
    return Buffer.isBuffer(value) ? decodeText(value, encoding) : value;
  };
  let changedPaths: ChangedPath[] | undefined;
  return {
    revision,
    author: text('svn:author'),
    date: root.date,
    message: text('svn:log'),
    // Often not needed until the diff's thread is at work.
    get changedPaths() {
      changedPaths ??= root.changed();
      return changedPaths;
    },
  };
}

/** The kind of what a replacement took the place of, which may have come with a copied parent. */
function replacedKind(
  path: string,
  changes: readonly ChangedPath[],
  rootAt: (revision: number) => Root,
  revision: number,
): string {
  const copy = changes.findLast((change) => change.copyFrom && path.startsWith(`${change.path}/`));
  return copy?.copyFrom
    ? rootAt(copy.copyFrom.revision).checkPath(copy.copyFrom.path + path.slice(copy.path.length))
    : rootAt(revision - 1).checkPath(path);
}

/** A path as svnlook lists it. */
export const listedPath = ({ path, kind }: { path: string; kind: string }): string =>
  oneLine(path) + (kind === 'dir' ? '/' : '');

/** The paths by kind of change. As in svnlook, a replacement is a removal and an addition. */
export function pathLists({ changedPaths, revision }: Commit, rootAt: (revision: number) => Root): PathLists {
  const lists: PathLists = { modified: [], added: [], removed: [], properties: [] };
  for (const change of changedPaths) {
    const { action, path } = change;
    if (action === 'R')
      lists.removed.push(listedPath({ path, kind: replacedKind(path, changedPaths, rootAt, revision) }));
    if (action === 'R' || action === 'A') lists.added.push(listedPath(change));
    if (action === 'D') lists.removed.push(listedPath(change));
    if (action === 'M' && change.textModified) lists.modified.push(listedPath(change));
    if (action === 'M' && change.propsModified) lists.properties.push(listedPath(change));
  }
  return lists;
}
