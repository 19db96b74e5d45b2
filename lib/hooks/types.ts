import type { Repository, Transaction } from '../repos';
import type { PropValue } from '../types';

/** The file name of a hook. */
export type HookName =
  | 'start-commit'
  | 'pre-commit'
  | 'post-commit'
  | 'pre-revprop-change'
  | 'post-revprop-change'
  | 'pre-lock'
  | 'post-lock'
  | 'pre-unlock'
  | 'post-unlock';

/** What a hook does. It may be async. What it returns is ignored; to refuse, call `reject` or throw. */
export type HookHandler<Subject, Context = HookContext> = (subject: Subject, context: Context) => unknown;

/** The options of each entry point. */
export interface HookOptions {
  /**
   * The milliseconds after which a handler that is still waiting fails; 0 is never. By default five minutes, and
   * never for the post-* hooks.
   */
  timeout?: number;
}

/** The second argument of every handler. */
export interface HookContext {
  /**
   * Adds a reason to refuse, which the user will see, and returns. A post-* hook is too late to refuse, so there the
   * user sees a warning.
   */
  reject(reason: string): void;
  /** The path of the repository. */
  readonly reposPath: string;
  /** The repository, opened at first use. */
  readonly repository: Repository;
}

/** The second argument of a `preCommit` handler. */
export interface PreCommitContext extends HookContext {
  /** The lock tokens that came with the commit, by path as `changed` gives it, in an object with no prototype. */
  readonly lockTokens: Record<string, string>;
}

/** The second argument of a `postCommit` handler. */
export interface PostCommitContext extends HookContext {
  readonly revision: number;
  /** The name that the earlier hooks knew the commit by. */
  readonly txnName: string | null;
}

/** The second argument of a `preLock` handler. */
export interface PreLockContext extends HookContext {
  /** Gives the lock this token, of the form `opaquelocktoken:...`. It must be unique in the repository. */
  useToken(token: string): void;
}

/** A commit that is about to begin. */
export interface CommitStart {
  user: string | null;
  /** What the client says it can do, such as `'mergeinfo'`. */
  capabilities: string[];
  /** It has no changes yet, and perhaps no message. */
  txn: Transaction;
}

/** A change to a property of a revision. */
export interface RevpropChange {
  revision: number;
  user: string | null;
  name: string;
  /** Added, modified or deleted. */
  action: 'A' | 'M' | 'D';
  /** `null` when it is deleted. */
  value: PropValue | null;
  /** `null` when it is added. */
  oldValue: PropValue | null;
}

/** A lock that is asked for. */
export interface LockRequest {
  /** With a leading slash, as in `Lock`. */
  path: string;
  user: string | null;
  comment: string | null;
  /** Whether it is to take the place of a lock that exists. */
  steal: boolean;
}

/** An unlock that is asked for. */
export interface UnlockRequest {
  /** With a leading slash, as in `Lock`. */
  path: string;
  user: string | null;
  token: string | null;
  /** Whether it is to remove the lock whoever owns it. */
  breakLock: boolean;
}

/** Files that have been locked or unlocked. */
export interface LockChange {
  /** With a leading slash, as in `Lock`. */
  paths: string[];
  user: string | null;
}
