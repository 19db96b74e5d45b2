import * as check from '../core/checks';
import { readOptions, type Schema } from '../core/options';
import { perform } from '../core/results';
import type { Target } from '../types';
import { type CallOptions, callSchema } from './callbacks';
import { coreOf } from './core';

/** The options of `relocate`. */
export interface RelocateOptions extends CallOptions {
  ignoreExternals?: boolean;
}

/** What `cleanup` and `vacuum` share. */
export interface TidyOptions extends CallOptions {
  /** Records the times of unchanged files again, which speeds `status`. On by default. */
  fixRecordedTimestamps?: boolean;
  /** Deletes pristine copies that nothing uses. On by default. */
  vacuumPristines?: boolean;
  includeExternals?: boolean;
}

/** The options of `cleanup`. */
export interface CleanupOptions extends TidyOptions {
  /** Removes working-copy locks, even those of a process that is still running. On by default. */
  breakLocks?: boolean;
  /** On by default. */
  clearDavCache?: boolean;
}

/** The options of `vacuum`. */
export interface VacuumOptions extends TidyOptions {
  /** Deletes unversioned files and directories. */
  removeUnversionedItems?: boolean;
  /** Deletes ignored files and directories. */
  removeIgnoredItems?: boolean;
}

const relocateSchema = { ...callSchema, ignoreExternals: check.boolean } satisfies Schema<RelocateOptions>;
const tidySchema = {
  ...callSchema,
  fixRecordedTimestamps: check.boolean,
  vacuumPristines: check.boolean,
  includeExternals: check.boolean,
};
const cleanupSchema = {
  ...tidySchema,
  breakLocks: check.boolean,
  clearDavCache: check.boolean,
} satisfies Schema<CleanupOptions>;
const vacuumSchema = {
  ...tidySchema,
  removeUnversionedItems: check.boolean,
  removeIgnoredItems: check.boolean,
} satisfies Schema<VacuumOptions>;

function maintain(client: object, operation: string, path: unknown, checked: object): Promise<void> {
  const root = check.localPath(path, 'path');
  return perform(coreOf(client).change(operation, [root], { path: root, ...checked }));
}

/** The methods of `Client` that look after a working copy. */
export class MaintenanceMethods {
  /** Points a working copy at its repository's new address, by replacing the start of its URLs. */
  async relocate(fromUrl: Target, toUrl: Target, path: string, options?: RelocateOptions): Promise<void> {
    const urls = { fromUrl: check.url(fromUrl, 'fromUrl'), toUrl: check.url(toUrl, 'toUrl') };
    return maintain(this, 'relocate', path, { ...urls, ...readOptions(options, relocateSchema) });
  }

  /** Upgrades a working copy to this Subversion's format, which older clients cannot read. No other call does. */
  async upgrade(path: string, options?: CallOptions): Promise<void> {
    return maintain(this, 'upgrade', path, readOptions(options, callSchema));
  }

  /** Finishes interrupted work, and unlocks the working copy. */
  async cleanup(path: string, options?: CleanupOptions): Promise<void> {
    return maintain(this, 'cleanup', path, readOptions(options, cleanupSchema));
  }

  /** Frees disk space and, if asked, deletes what is not versioned. */
  async vacuum(path: string, options?: VacuumOptions): Promise<void> {
    return maintain(this, 'vacuum', path, readOptions(options, vacuumSchema));
  }
}
