import * as check from '../core/checks';
import type { Schema } from '../core/options';
import type { AbortOptions, Depth, EncodingOptions, Props } from '../types';

/** A path, without a leading slash, in a revision. */
export interface PathRevision {
  path: string;
  revision: number;
}

/** The properties of one directory above a node. */
export interface ParentProps {
  /** Without a leading slash; `''` is the root. */
  path: string;
  props: Props;
}

/** Whether two nodes are the same version of one node, versions of one node (copies included), or neither. */
export type NodeRelation = 'unchanged' | 'commonAncestor' | 'unrelated';

/** The options of `Root.list` and `iterList`. */
export interface RootListOptions {
  /** `'immediates'` by default. */
  depth?: Depth;
  /** Fills in `lock`. */
  fetchLocks?: boolean;
}

/** The options of `Root.history` and `iterHistory`. */
export interface HistoryOptions {
  /** At most this many entries. 0, the default, is all. */
  limit?: number;
  /** False stops at the copy that made the path. */
  crossCopies?: boolean;
}

/** The options of `Root.fileChecksum`. */
export interface ChecksumOptions {
  /** `'md5'` by default. */
  kind?: 'md5' | 'sha1';
}

/** The options of `Root.diff` and `diffStream`: the switches of `svnlook diff`. */
export interface RootDiffOptions extends EncodingOptions {
  /** False leaves out added files, like `--no-diff-added`. */
  diffAdded?: boolean;
  /** False leaves out deleted files, like `--no-diff-deleted`. */
  diffDeleted?: boolean;
  /** Compares a copy with its source, not with nothing. */
  diffCopyFrom?: boolean;
  ignoreProperties?: boolean;
  propertiesOnly?: boolean;
  /** Switches as for `-x`, such as `['-w', '-U', '1']`. */
  diffOptions?: readonly string[];
  /** A program to run in place of the built-in diff. It gets `diffOptions`. */
  diffCmd?: string;
}

export const abortSchema = {
  signal: check.signal,
} satisfies Schema<AbortOptions>;

export const encodingSchema = {
  encoding: check.encoding,
} satisfies Schema<EncodingOptions>;

export const listSchema = {
  depth: check.depth,
  fetchLocks: check.boolean,
} satisfies Schema<RootListOptions>;

export const historySchema = {
  limit: check.count,
  crossCopies: check.boolean,
} satisfies Schema<HistoryOptions>;

export const checksumSchema = {
  kind: check.oneOf('md5', 'sha1'),
} satisfies Schema<ChecksumOptions>;

export const diffSchema = {
  ...encodingSchema,
  diffAdded: check.boolean,
  diffDeleted: check.boolean,
  diffCopyFrom: check.boolean,
  ignoreProperties: check.boolean,
  propertiesOnly: check.boolean,
  diffOptions: check.words,
  diffCmd: check.word,
} satisfies Schema<RootDiffOptions>;
