// Finds a working copy's uncommitted changes.
import { dirname, relative, sep } from 'node:path';
import type { Client, Status } from '../../index';
import { oneLine } from '../encodings';
import type { PathLists } from '../render/report';

/** A changed path. */
export interface Change extends Status {
  /** What a commit would do. Unlike `nodeStatus`, it is not hidden by a conflict. */
  action: 'added' | 'deleted' | 'replaced' | 'modified';
  /** The root of its working copy. */
  root: string;
}

/** The changes at some paths. */
export interface Changes {
  targets: string[];
  /** A directory comes before what is in it. */
  entries: Change[];
  /** The directory from which paths are named. */
  base: string;
  /** Versioned paths that are not on disk as Subversion knows them, and so cannot be committed. */
  broken: Status[];
  fileExternals: string[];
}

const ACTIONS = { add: 'added', delete: 'deleted', replace: 'replaced', normal: 'modified' } as const;

/** The directories above a path, nearest first. */
export function ancestorsOf(path: string): string[] {
  const parent = dirname(path);
  return parent === path ? [] : [parent, ...ancestorsOf(parent)];
}

/** A path as a diff names it, where `base` itself is `''`. */
export const nameFrom = (base: string, path: string): string => relative(base, path).replaceAll(sep, '/');

/** Whether a versioned path is not on disk as Subversion knows it. */
export const isBroken = ({ nodeStatus }: Status): boolean => nodeStatus === 'missing' || nodeStatus === 'obstructed';

/** What a commit would do to a path, if anything. */
export async function actionOf(client: Client, entry: Status, signal?: AbortSignal): Promise<Change['action'] | null> {
  const { nodeStatus, path, versioned } = entry;
  if (nodeStatus !== 'conflicted') return Object.values(ACTIONS).find((action) => action === nodeStatus) ?? null;
  const wcInfo = versioned ? (await client.info(path, { signal })).wcInfo : null;
  return ACTIONS[wcInfo?.schedule ?? 'normal'];
}

function commonDirectory(paths: string[]): string {
  const [first = ''] = paths;
  const holdsAll = (folder: string) => paths.every((path) => path === folder || ancestorsOf(path).includes(folder));
  return [first, ...ancestorsOf(first)].find(holdsAll) ?? first;
}

/** The changes at `paths`, of which there must be some. */
export async function findChanges(client: Client, paths: string[], signal?: AbortSignal): Promise<Changes> {
  const roots = new Map<string, string>();
  for (const path of new Set(paths)) {
    // Unlike status, this refuses a path that is misspelt or not versioned.
    const { wcInfo } = await client.info(path, { signal });
    roots.set(path, wcInfo?.wcRoot ?? dirname(path));
  }
  // A directory does not cover the other working copies in it.
  const targets = [...roots].filter(([path, root]) => !ancestorsOf(path).some((above) => roots.get(above) === root));
  const changes: Changes = {
    targets: targets.map(([path]) => path),
    entries: [],
    base: commonDirectory([...new Set(roots.values())]),
    broken: [],
    fileExternals: [],
  };
  for (const [target, root] of targets)
    for (const entry of await client.status(target, { ignoreExternals: true, signal })) {
      const action = await actionOf(client, entry, signal);
      if (entry.fileExternal) changes.fileExternals.push(entry.path);
      else if (action) changes.entries.push({ action, root, ...entry });
      else if (isBroken(entry)) changes.broken.push(entry);
    }
  if (changes.entries.length === 0)
    throw new Error(`There are no uncommitted changes in ${changes.targets.join(', ')}`);
  return changes;
}

/** Whether a path's properties have changed. */
export const hasNewProps = ({ propStatus }: Status): boolean => propStatus !== 'none' && propStatus !== 'normal';

/** The paths by kind of change. */
export function pathLists({ entries, base }: Changes): PathLists {
  const named = (wanted: (entry: Change) => boolean): string[] =>
    entries.filter(wanted).map(({ path, kind }) => oneLine(nameFrom(base, path)) + (kind === 'dir' ? '/' : ''));
  return {
    modified: named((entry) => entry.action === 'modified' && (entry.textStatus !== 'normal' || !hasNewProps(entry))),
    added: named(({ action }) => action === 'added' || action === 'replaced'),
    removed: named(({ action }) => action === 'deleted' || action === 'replaced'),
    properties: named((entry) => entry.action === 'modified' && hasNewProps(entry)),
  };
}
