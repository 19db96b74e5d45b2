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

/** Tells the kind of what a replacement took the place of, which may have come with a copied parent. */
function replacedKinds(
  { changedPaths, revision }: Commit,
  rootAt: (revision: number) => Root,
): (path: string) => string {
  const sources = new Map(
    changedPaths.filter(({ copyFrom }) => copyFrom).map(({ path, copyFrom }) => [path, copyFrom]),
  );
  let last: { revision: number; root: Root } | undefined;
  const kindAt = (revision: number, path: string): string => {
    if (last?.revision !== revision) last = { revision, root: rootAt(revision) };
    return last.root.checkPath(path);
  };
  return (path) => {
    for (let end = path.lastIndexOf('/'); end > 0; end = path.lastIndexOf('/', end - 1)) {
      const source = sources.get(path.slice(0, end));
      if (source) return kindAt(source.revision, source.path + path.slice(end));
    }
    return kindAt(revision - 1, path);
  };
}

/** A path as svnlook lists it. */
export const listedPath = ({ path, kind }: { path: string; kind: string }): string =>
  oneLine(path) + (kind === 'dir' ? '/' : '');

/** The paths by kind of change. As in svnlook, a replacement is a removal and an addition. */
export function pathLists(commit: Commit, rootAt: (revision: number) => Root): PathLists {
  const lists: PathLists = { modified: [], added: [], removed: [], properties: [] };
  const replacedKind = replacedKinds(commit, rootAt);
  for (const change of commit.changedPaths) {
    const { action, path } = change;
    if (action === 'R') lists.removed.push(listedPath({ path, kind: replacedKind(path) }));
    if (action === 'R' || action === 'A') lists.added.push(listedPath(change));
    if (action === 'D') lists.removed.push(listedPath(change));
    if (action === 'M' && change.textModified) lists.modified.push(listedPath(change));
    if (action === 'M' && change.propsModified) lists.properties.push(listedPath(change));
  }
  return lists;
}
