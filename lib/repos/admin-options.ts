import type { AbortOptions, Revision } from '../types';

/** One step of a long operation on a repository. Fields that the action does not use are `null`. */
export interface ReposProgress {
  /** `svn_repos_notify_action_t`, for the steps that tell something. */
  action:
    | 'dumpRevEnd'
    | 'loadTxnStart'
    | 'loadNodeStart'
    | 'loadTxnCommitted'
    | 'loadSkippedRev'
    | 'verifyRevStructure'
    | 'verifyRevEnd'
    | 'hotcopyRevRange'
    | 'packShardStart'
    | 'packShardEnd'
    | 'packNoop'
    | 'recoverStart'
    | 'upgradeStart'
    | 'formatBumped'
    | 'warning';
  /** The revision that was dumped, verified or committed, or the last one that was copied. */
  revision: number | null;
  /** In a load: the revision's number in the dump. */
  originalRevision: number | null;
  /** In a hot copy: the first revision that was copied. */
  startRevision: number | null;
  shard: number | null;
  /** In a load: the node that is being loaded. */
  path: string | null;
  warning: string | null;
}

/** What every long operation on a repository takes. */
export interface AdminOptions extends AbortOptions {
  /** Told of each step. It may be async. What it throws stops the operation. */
  onProgress?: (event: ReposProgress) => unknown;
}

/** The options of `dumpStream`. */
export interface DumpStreamOptions extends AdminOptions {
  /** 0 by default. */
  revisionStart?: Revision;
  /** HEAD by default. */
  revisionEnd?: Revision;
  /** Dumps the first revision as a change to the one before, not as a whole tree. */
  incremental?: boolean;
  /** Dumps changed files as deltas, which is smaller. */
  deltas?: boolean;
  /** Dumps only these paths and what is below them. The directories above them are left out too. */
  include?: string | readonly string[];
  /** Leaves out these paths and what is below them. Not together with `include`. */
  exclude?: string | readonly string[];
  /** Takes `include` or `exclude` as globs for whole paths, in which `*` matches slashes too. */
  pattern?: boolean;
}

/** The options of `dump`. */
export interface DumpOptions extends DumpStreamOptions {
  /** False leaves the stream open afterwards, as in `pipeline`. */
  end?: boolean;
}

/** The options of `load`: the switches of `svnadmin load`. */
export interface LoadOptions extends AdminOptions {
  /** Skips the dump's revisions before this one. */
  revisionStart?: number;
  /** Skips the dump's revisions after this one. */
  revisionEnd?: number;
  /** A directory, which must exist, to load into. */
  parentDir?: string;
  /** Whether to take the dump's UUID. By default, only a repository with no revisions does. */
  uuid?: 'ignore' | 'force';
  usePreCommitHook?: boolean;
  usePostCommitHook?: boolean;
  /** Loads svn:* properties that today's Subversion refuses, such as a message with CRLF. */
  bypassPropValidation?: boolean;
  /** Mends the line ends of such properties. */
  normalizeProps?: boolean;
  /** Dates the revisions now, not as in the dump. */
  ignoreDates?: boolean;
}

/** The options of `verify`. */
export interface VerifyOptions extends AdminOptions {
  /** 0 by default. */
  revisionStart?: Revision;
  /** HEAD by default. */
  revisionEnd?: Revision;
  /** Goes on after a damaged revision. The error then has each one in `failures`. */
  keepGoing?: boolean;
  /** Warns of names that differ only in their Unicode form. */
  checkNormalization?: boolean;
  /** Checks the indexes and checksums of the storage, but reads no revision. */
  metadataOnly?: boolean;
}

/** The options of `hotcopy`. */
export interface HotcopyOptions extends AdminOptions {
  /** Brings an earlier copy up to date. */
  incremental?: boolean;
}
