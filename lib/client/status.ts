import type { Request } from '../core/call';
import * as check from '../core/checks';
import { readOptions, type Schema } from '../core/options';
import { collect, iterate, run } from '../core/results';
import type { Depth, Lock, NodeKind, Revision } from '../types';
import { type CallOptions, callSchema } from './callbacks';
import { coreOf } from './core';

/** The state of a node, of its text or of its properties. */
export type StatusKind =
  | 'none'
  | 'unversioned'
  | 'normal'
  | 'added'
  | 'missing'
  | 'deleted'
  | 'replaced'
  | 'modified'
  | 'merged'
  | 'conflicted'
  | 'ignored'
  | 'obstructed'
  | 'external'
  | 'incomplete';

/** The state of one path in a working copy. */
export interface Status {
  path: string;
  kind: NodeKind;
  /** The whole node: `'modified'` also when only its properties are. */
  nodeStatus: StatusKind;
  textStatus: StatusKind;
  propStatus: StatusKind;
  revision: number | null;
  /** With `update`: the repository's revision that it was compared with. */
  againstRevision: number | null;
  /** On disk, when known. */
  filesize: number | null;
  versioned: boolean;
  conflicted: boolean;
  /** Whether an operation holds the working copy's own lock here. */
  wcIsLocked: boolean;
  copied: boolean;
  switched: boolean;
  fileExternal: boolean;
  reposRoot: string | null;
  reposUuid: string | null;
  /** From the repository root, with a leading slash. */
  reposPath: string | null;
  changedRevision: number | null;
  changedDate: Date | null;
  changedAuthor: string | null;
  /** The lock that this working copy holds. */
  lock: Lock | null;
  changelist: string | null;
  depth: Depth | 'exclude' | 'unknown';
  movedFrom: string | null;
  movedTo: string | null;
  /** With `update`: what an update would do to the node. */
  reposNodeStatus: StatusKind;
  reposTextStatus: StatusKind;
  reposPropStatus: StatusKind;
  /** With `update`: the lock in the repository. */
  reposLock: Lock | null;
  /** With `update`, for a node that is out of date: its kind in the repository. The next three are its last change. */
  oodKind: NodeKind;
  oodChangedRevision: number | null;
  oodChangedDate: Date | null;
  oodChangedAuthor: string | null;
}

/** The options of `status` and `iterStatus`. */
export interface StatusOptions extends CallOptions {
  depth?: Depth;
  /** Also lists unchanged paths. */
  getAll?: boolean;
  /** Also compares with the repository, like `svn status -u`. */
  update?: boolean;
  /** pysvn's other name for `update`. */
  checkOutOfDate?: boolean;
  /** With `update`: the revision to compare with, HEAD by default. */
  revision?: Revision;
  /** With `update`: false leaves local changes out. */
  checkWorkingCopy?: boolean;
  /** With `update`: shows what an update with a sticky `depth` would bring. */
  depthAsSticky?: boolean;
  /** Also lists ignored paths. */
  noIgnore?: boolean;
  ignoreExternals?: boolean;
  /** Only the members of these changelists. */
  changelists?: readonly string[];
}

/** The state of a whole working copy, as `svnversion` tells it. */
export interface RevisionStatus {
  /** The lowest revision in it; `null` for what is not versioned, or not yet committed. */
  min: number | null;
  /** The highest. */
  max: number | null;
  modified: boolean;
  switched: boolean;
  sparse: boolean;
  /** What `svnversion` prints, such as `'4123:4168MS'` or `'Unversioned directory'`. */
  text: string;
}

/** The options of `revisionStatus`. */
export interface RevisionStatusOptions extends CallOptions {
  /** The revisions in which its nodes last changed, in place of those that they were updated to. */
  committed?: boolean;
}

const revisionStatusSchema = { ...callSchema, committed: check.boolean } satisfies Schema<RevisionStatusOptions>;

const statusSchema = {
  ...callSchema,
  depth: check.depth,
  getAll: check.boolean,
  update: check.boolean,
  checkOutOfDate: check.boolean,
  revision: check.revision,
  checkWorkingCopy: check.boolean,
  depthAsSticky: check.boolean,
  noIgnore: check.boolean,
  ignoreExternals: check.boolean,
  changelists: check.changelists,
} satisfies Schema<StatusOptions>;

function statusRequest(client: object, path: unknown, options: unknown): Request {
  return coreOf(client).request('status', {
    path: check.localPath(path, 'path'),
    ...readOptions(options, statusSchema),
  });
}

/** The methods of `Client` that tell what has changed in a working copy. */
export class StatusMethods {
  /**
   * The changed and unversioned paths of a working copy.
   *
   * @example
   * const unversioned = (await client.status('wc')).filter((entry) => entry.nodeStatus === 'unversioned');
   */
  async status(path: string, options?: StatusOptions): Promise<Status[]> {
    return collect(statusRequest(this, path, options));
  }

  /** `status`, an entry at a time. With `update`, entries come once the comparison is complete. */
  iterStatus(path: string, options?: StatusOptions): AsyncGenerator<Status, void> {
    return iterate(statusRequest(this, path, options));
  }

  /**
   * Sums a working copy up, like `svnversion`. It leaves externals out, and needs no server.
   *
   * @example
   * const version = `1.4.${(await client.revisionStatus('wc')).text}`;
   */
  async revisionStatus(path: string, options?: RevisionStatusOptions): Promise<RevisionStatus> {
    const args = { path: check.localPath(path, 'path'), ...readOptions(options, revisionStatusSchema) };
    return run(coreOf(this).request('revisionStatus', args));
  }

  /** The patterns of the names that are ignored in a versioned directory, from the configuration and properties. */
  async ignores(path: string, options?: CallOptions): Promise<string[]> {
    const args = { path: check.localPath(path, 'path'), ...readOptions(options, callSchema) };
    return collect(coreOf(this).request('ignores', args));
  }
}
