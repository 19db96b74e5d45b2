import * as check from '../core/checks';
import { range, readOptions, type Schema, shape } from '../core/options';
import { collect, run } from '../core/results';
import type { Depth, Revision, RevisionRange, Target } from '../types';
import { type CallOptions, callSchema } from './callbacks';
import { coreOf } from './core';
import type { Outcome } from './update';

/** The options of `mergeTrees`. */
export interface MergeTreesOptions extends CallOptions {
  depth?: Depth;
  /** Only reports what would happen. */
  dryRun?: boolean;
  /** Records the merge in svn:mergeinfo, and changes nothing else. */
  recordOnly?: boolean;
  /** Deletes modified and unversioned files if the merge says so. */
  force?: boolean;
  allowMixedRevisions?: boolean;
  /** Treats unrelated files as related, and by default ignores mergeinfo too, like `svn --ignore-ancestry`. */
  ignoreAncestry?: boolean;
  /** Neither reads nor records svn:mergeinfo. */
  ignoreMergeinfo?: boolean;
  /** Switches as for `svn merge -x`, such as `['-w']`. */
  mergeOptions?: readonly string[];
}

/** The options of `merge`. With neither `ranges` nor `changes`, the merge is automatic. */
export interface MergeOptions extends MergeTreesOptions {
  /** Like `-r start:end`: the changes after `start`, up to `end`. A falling range undoes them. */
  ranges?: readonly RevisionRange[];
  /** Like `-c`: single revisions, merged after the `ranges`. A negative one is undone. */
  changes?: readonly number[];
  /** The revision in which the source has the given name. */
  pegRevision?: Revision;
}

/** The options of `mergeinfo`. */
export interface MergeinfoOptions extends CallOptions {
  /** `'merged'` by default. */
  show?: 'merged' | 'eligible';
  /** Only these revisions of the source, both ends included. */
  range?: RevisionRange;
  sourcePegRevision?: Revision;
  targetPegRevision?: Revision;
  /** `'infinity'` also looks at the mergeinfo of subtrees. */
  depth?: 'empty' | 'infinity';
}

const treesSchema = {
  ...callSchema,
  depth: check.depth,
  dryRun: check.boolean,
  recordOnly: check.boolean,
  force: check.boolean,
  allowMixedRevisions: check.boolean,
  ignoreAncestry: check.boolean,
  ignoreMergeinfo: check.boolean,
  mergeOptions: check.words,
} satisfies Schema<MergeTreesOptions>;

const change: check.Check<{ start: number; end: number }> = (value, name) => {
  if (typeof value !== 'number' || value === 0) check.refuse(name, 'a revision number other than 0', value);
  const revision = check.count(Math.abs(value), name);
  return value > 0 ? { start: revision - 1, end: revision } : { start: revision, end: revision - 1 };
};

const mergeSchema = {
  ...treesSchema,
  // With `inheritable`, so that the ranges of parseMergeinfo fit.
  ranges: check.arrayOf(
    shape({ start: check.revision, end: check.revision, inheritable: check.boolean }, 'start', 'end'),
  ),
  changes: check.arrayOf(change),
  pegRevision: check.revision,
} satisfies Schema<MergeOptions>;

const mergeinfoSchema = {
  ...callSchema,
  show: check.oneOf('merged', 'eligible'),
  range,
  sourcePegRevision: check.revision,
  targetPegRevision: check.revision,
  depth: check.oneOf('empty', 'infinity'),
} satisfies Schema<MergeinfoOptions>;

/** The methods of `Client` that merge. */
export class MergeMethods {
  /**
   * Merges a source's changes into a working copy. By default it merges all that is missing, as a sync or a
   * reintegration. An empty array of `ranges` or `changes` merges nothing. If conflicts are left with ranges still to
   * go, it rejects with SVN_ERR_WC_FOUND_CONFLICT, and the outcome so far is the error's `result`.
   *
   * @example
   * const { conflicts } = await client.merge(`${url}/trunk`, 'branch-wc', { changes: [120, 124] });
   */
  async merge(source: Target, wcPath: string, options?: MergeOptions): Promise<Outcome> {
    const { changes, ...args } = {
      source: check.target(source, 'source'),
      wcPath: check.localPath(wcPath, 'wcPath'),
      ...readOptions(options, mergeSchema),
    };
    if (changes) args.ranges = [...(args.ranges ?? []), ...changes];
    return run(coreOf(this).change('merge', [args.wcPath], args));
  }

  /** Applies the difference between two trees to a working copy. */
  async mergeTrees(
    source1: Target,
    revision1: Revision,
    source2: Target,
    revision2: Revision,
    wcPath: string,
    options?: MergeTreesOptions,
  ): Promise<Outcome> {
    const args = {
      source1: check.target(source1, 'source1'),
      revision1: check.revision(revision1, 'revision1'),
      source2: check.target(source2, 'source2'),
      revision2: check.revision(revision2, 'revision2'),
      wcPath: check.localPath(wcPath, 'wcPath'),
      ...readOptions(options, treesSchema),
    };
    return run(coreOf(this).change('mergeTrees', [args.wcPath], args));
  }

  /** The revisions of `source` that have been merged into `target`, or that have yet to be. */
  async mergeinfo(source: Target, target: Target, options?: MergeinfoOptions): Promise<number[]> {
    const args = {
      source: check.target(source, 'source'),
      target: check.target(target, 'target'),
      ...readOptions(options, mergeinfoSchema),
    };
    return collect(coreOf(this).request('mergeinfo', args));
  }
}
