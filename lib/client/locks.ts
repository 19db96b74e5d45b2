import * as check from '../core/checks';
import { readOptions, type Schema } from '../core/options';
import { perform, run } from '../core/results';
import type { Lock, Target } from '../types';
import { type CallOptions, callSchema } from './callbacks';
import { coreOf } from './core';

/** The options of `lock` and `unlock`. */
export interface LockOptions extends CallOptions {
  /** Steals or breaks a lock that someone else, or another working copy, holds. */
  force?: boolean;
}

const lockSchema = { ...callSchema, force: check.boolean } satisfies Schema<LockOptions>;

/** The methods of `Client` for locks. If some targets are refused, the error has `failures` and `result`. */
export class LockMethods {
  /** Locks files in the repository, and gives the locks. */
  async lock(targets: Target | readonly Target[], comment?: string, options?: LockOptions): Promise<Lock[]> {
    const args = {
      targets: check.targets(targets, 'targets'),
      comment: check.optional(check.text)(comment, 'comment'),
      ...readOptions(options, lockSchema),
    };
    return run(coreOf(this).change('lock', args.targets, args));
  }

  /** Unlocks files. */
  async unlock(targets: Target | readonly Target[], options?: LockOptions): Promise<void> {
    const args = { targets: check.targets(targets, 'targets'), ...readOptions(options, lockSchema) };
    return perform(coreOf(this).change('unlock', args.targets, args));
  }
}
