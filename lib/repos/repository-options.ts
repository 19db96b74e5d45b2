import { isDate } from 'node:util/types';
import * as check from '../core/checks';
import type { Schema } from '../core/options';
import type { AbortOptions, Depth, PropsInput, Revision } from '../types';
import { abortSchema } from './root-options';
import { type OpenTxnOptions, openTxnSchema } from './transaction';

/** The options of `Repository.create`. */
export interface CreateOptions {
  /** The oldest Subversion that must be able to open it, such as `'1.8'`. */
  compatibleVersion?: string;
}

/** The formats of a repository, as `svnadmin info` prints them. */
export interface RepositoryInfo {
  reposFormat: number;
  /** Such as `'fsfs'`. */
  fsType: string;
  fsFormat: number;
  /** The oldest Subversion that can open it, such as `'1.10'`. */
  compatibleVersion: string;
  /** How many revisions `pack` puts in one file; `null` if it is not a sharded FSFS repository. */
  shardSize: number | null;
  /** The first revision that is not packed; `null` as for `shardSize`. */
  minUnpackedRevision: number | null;
}

/** The options of `beginTxn`. */
export interface BeginTxnOptions extends OpenTxnOptions, AbortOptions {
  /** HEAD by default. */
  baseRevision?: Revision;
  author?: string;
  message?: string;
  /** More properties for the revision. svn:date is refused, since the commit sets it. */
  revprops?: PropsInput;
}

/** The options of `Repository.revpropget` and `revproplist`. */
export interface ReposRevpropOptions {
  /** HEAD by default. */
  revision?: Revision;
}

/** What the calls of `Repository` that run hooks about a user take. */
export interface ReposHookOptions extends AbortOptions {
  /** The user that the hooks are told of. */
  username?: string;
  /** Runs neither the hook before nor the one after. */
  bypassHooks?: boolean;
}

/** The options of `Repository.revpropset` and `revpropdel`. */
export interface ReposRevpropsetOptions extends ReposRevpropOptions, ReposHookOptions {
  /** Makes the change only if the property still has this value, or for `null` is absent. The check is atomic. */
  originalPropValue?: string | Uint8Array | null;
}

/** The options of `Repository.getLocks`. */
export interface ReposGetLocksOptions {
  /** `'infinity'` by default. */
  depth?: Depth;
}

/** The options of `Repository.unlock`. */
export interface ReposUnlockOptions extends ReposHookOptions {
  /** Unlocks only if the lock has this token. */
  token?: string;
  /** Breaks a lock that `username` does not own. */
  force?: boolean;
}

/** The options of `Repository.lock`. */
export interface ReposLockOptions extends ReposHookOptions {
  /** Who will own the lock. */
  username: string;
  comment?: string;
  /** A token of the form `opaquelocktoken:...`, in place of a new one. */
  token?: string;
  expirationDate?: Date;
  /** Refuses if the file has changed since this revision. */
  currentRevision?: number;
  /** Steals a lock that exists. */
  force?: boolean;
}

const version: check.Check<string> = (value, name) => {
  const given = check.text(value, name);
  if (/^1\.\d{1,2}(\.\d{1,2})?$/.test(given)) return given;
  throw new TypeError(`${name} must be a version such as '1.8', not '${given}'`);
};

/** The years that Subversion can store. */
const futureDate: check.Check<number> = (value, name) =>
  isDate(value) && value.getTime() > 0 && value.getUTCFullYear() <= 9999
    ? value.getTime()
    : check.refuse(name, 'a Date from 1970 to 9999', value);

const hookSchema = {
  ...abortSchema,
  username: check.word,
  bypassHooks: check.boolean,
} satisfies Schema<ReposHookOptions>;

export const createSchema = {
  compatibleVersion: version,
} satisfies Schema<CreateOptions>;

export const beginTxnSchema = {
  ...openTxnSchema,
  ...abortSchema,
  baseRevision: check.revision,
  author: check.text,
  message: check.text,
  revprops: check.props,
} satisfies Schema<BeginTxnOptions>;

export const revpropSchema = {
  revision: check.revision,
} satisfies Schema<ReposRevpropOptions>;

export const revpropsetSchema = {
  ...revpropSchema,
  ...hookSchema,
  originalPropValue: check.nullable(check.bytes),
} satisfies Schema<ReposRevpropsetOptions>;

export const getLocksSchema = {
  depth: check.depth,
} satisfies Schema<ReposGetLocksOptions>;

export const unlockSchema = {
  ...hookSchema,
  token: check.word,
  force: check.boolean,
} satisfies Schema<ReposUnlockOptions>;

export const lockSchema = {
  ...unlockSchema,
  comment: check.text,
  expirationDate: futureDate,
  currentRevision: check.count,
} satisfies Schema<ReposLockOptions>;
