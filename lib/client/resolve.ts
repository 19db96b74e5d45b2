import * as check from '../core/checks';
import { readOptions, type Schema } from '../core/options';
import { collect, perform } from '../core/results';
import type { Depth } from '../types';
import { type CallOptions, callSchema } from './callbacks';
import { type ConflictChoice, type ConflictDetails, type ConflictOptionId, choiceOrOptionId } from './conflicts';
import { coreOf } from './core';

/** The options of `conflicts`. */
export interface ConflictsOptions extends CallOptions {
  /** `'infinity'` by default. */
  depth?: Depth;
}

/** The options of `resolved`. */
export interface ResolvedOptions extends CallOptions {
  /** `'merged'` by default, which keeps what is in the working copy; but `'recommended'` with a `moveTarget`. */
  choice?: ConflictChoice | ConflictOptionId;
  /** Which of a tree conflict's `moveTargets` to follow. */
  moveTarget?: string;
  /** `'empty'` by default. */
  depth?: Depth;
}

const conflictsSchema = { ...callSchema, depth: check.depth } satisfies Schema<ConflictsOptions>;

const resolvedSchema = {
  ...conflictsSchema,
  choice: choiceOrOptionId,
  moveTarget: check.localPath,
} satisfies Schema<ResolvedOptions>;

/** The methods of `Client` for the conflicts that are left in a working copy. */
export class ResolveMethods {
  /**
   * The conflicts at and below a path, but not in externals, each with its options. For a tree conflict it searches
   * the repository's history; if that fails, the conflicts are still the error's `result`, with their simple options.
   *
   * @example
   * for (const { path, description } of await client.conflicts('wc')) console.log(path, description);
   */
  async conflicts(path: string, options?: ConflictsOptions): Promise<ConflictDetails[]> {
    const args = { path: check.localPath(path, 'path'), ...readOptions(options, conflictsSchema) };
    return collect(coreOf(this).request('conflicts', args));
  }

  /**
   * Resolves the conflicts on a path. One that cannot take the choice is a failure, after the others are resolved.
   *
   * @example
   * await client.resolved('wc/old.c', { choice: 'incomingMoveFileTextMerge', moveTarget: 'wc/new.c' });
   */
  async resolved(path: string | readonly string[], options?: ResolvedOptions): Promise<void> {
    const paths = check.localPaths(path, 'path');
    const {
      moveTarget,
      choice = moveTarget ? 'recommended' : 'merged',
      ...rest
    } = readOptions(options, resolvedSchema);
    return perform(coreOf(this).change('resolved', paths, { paths, resolution: { choice, moveTarget }, ...rest }));
  }
}
