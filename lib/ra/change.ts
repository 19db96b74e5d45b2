import * as check from '../core/checks';
import { revpropValue } from '../core/dates';
import { readOptions, type Schema } from '../core/options';
import { collect, perform, run } from '../core/results';
import type { Depth, Lock, Revision, RevpropInput } from '../types';
import { sessionCoreOf } from './core';
import { byPath, lockToken, reposPaths, type SessionCallOptions, sessionSchema } from './options';

/** The options of `changeRevProp`. */
export interface ChangeRevPropOptions extends SessionCallOptions {
  /** Makes the change only if the property still has this value, or for `null` is absent. The check is atomic. */
  oldValue?: string | Uint8Array | null;
}

/** The options of `RaSession.lock`. */
export interface SessionLockOptions extends SessionCallOptions {
  /** Takes a lock that exists already. */
  stealLock?: boolean;
}

/** The options of `RaSession.unlock`. */
export interface SessionUnlockOptions extends SessionCallOptions {
  /** Removes a lock whoever owns it. */
  breakLock?: boolean;
}

/** The options of `RaSession.getLocks`. */
export interface SessionGetLocksOptions extends SessionCallOptions {
  /** `'infinity'` by default. */
  depth?: Depth;
}

const revPropSchema = {
  ...sessionSchema,
  oldValue: check.nullable(check.bytes),
} satisfies Schema<ChangeRevPropOptions>;
const lockSchema = { ...sessionSchema, stealLock: check.boolean } satisfies Schema<SessionLockOptions>;
const unlockSchema = { ...sessionSchema, breakLock: check.boolean } satisfies Schema<SessionUnlockOptions>;
const getLocksSchema = { ...sessionSchema, depth: check.depth } satisfies Schema<SessionGetLocksOptions>;

/** Paths alone, or as the keys of an object whose values `item` accepts. */
function pathsWith(item: check.Check<unknown>, paths: unknown): { path: string; value?: unknown }[] {
  const isObject = typeof paths === 'object' && paths !== null && !Array.isArray(paths);
  return isObject ? byPath(item)(paths, 'paths') : reposPaths(paths, 'paths').map((path) => ({ path }));
}

/** The methods of `RaSession` for what changes without a commit: revision properties and locks. */
export class SessionChangeMethods {
  /** Sets a property of a revision, or deletes it for `null`, if the pre-revprop-change hook allows it. */
  async changeRevProp(
    revision: Revision,
    name: string,
    value: RevpropInput | null,
    options?: ChangeRevPropOptions,
  ): Promise<void> {
    const args = {
      revision: check.revision(revision, 'revision'),
      name: check.word(name, 'name'),
      value: value === null ? null : revpropValue(name, value, 'value'),
      ...readOptions(options, revPropSchema),
    };
    const checkOldValue = args.oldValue !== undefined;
    return perform(sessionCoreOf(this).request('raChangeRevProp', { ...args, checkOldValue }));
  }

  /**
   * Locks files, and gives the locks, sorted. Given as `{ path: revision }`, a file that has changed since that
   * revision is refused. If some are refused, the error has `failures` and `result`.
   */
  async lock(
    paths: string | readonly string[] | Readonly<Record<string, number | null>>,
    comment?: string,
    options?: SessionLockOptions,
  ): Promise<Lock[]> {
    const args = {
      paths: pathsWith(check.nullable(check.count), paths),
      comment: check.optional(check.text)(comment, 'comment'),
      ...readOptions(options, lockSchema),
    };
    return run(sessionCoreOf(this).request('raLock', args));
  }

  /** Unlocks files. Given as `{ path: token }`, only those very locks. If some are refused, the error has `failures`. */
  async unlock(
    paths: string | readonly string[] | Readonly<Record<string, string | null>>,
    options?: SessionUnlockOptions,
  ): Promise<void> {
    const args = { paths: pathsWith(check.nullable(lockToken), paths), ...readOptions(options, unlockSchema) };
    return perform(sessionCoreOf(this).request('raUnlock', args));
  }

  /** The lock on a file, or `null`. */
  async getLock(path: string, options?: SessionCallOptions): Promise<Lock | null> {
    const args = { path: check.reposPath(path, 'path'), ...readOptions(options, sessionSchema) };
    return run(sessionCoreOf(this).request('raGetLock', args));
  }

  /** The locks on and below a path, sorted. */
  async getLocks(path = '', options?: SessionGetLocksOptions): Promise<Lock[]> {
    const args = { path: check.reposPath(path, 'path'), ...readOptions(options, getLocksSchema) };
    return collect(sessionCoreOf(this).request('raGetLocks', args));
  }
}
