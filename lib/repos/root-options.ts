import * as check from '../core/checks';
import type { Schema } from '../core/options';
import type { AbortOptions, Depth, EncodingOptions, Props } from '../types';

/** A path, without a leading slash, in a revision. */
export interface PathRevision {
  path: string;
  revision: number;
}

/** Where a copy was made to. `copiedFrom(path)`, on the root of that revision, gives its source. */
export interface CopyTarget {
  /** Without a leading slash. */
  path: string;
  /** `null` for a copy that the pending transaction itself makes. */
  revision: number | null;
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
  /** Only the changes at and below these paths. An empty array is none. */
  paths?: string | readonly string[];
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

/** The options of `Root.diffFile` and `diffFileStream`. */
export interface DiffFileOptions extends Pick<RootDiffOptions, 'encoding' | 'diffOptions' | 'diffCmd'> {
  /** What follows `---` and `+++`. By default the paths, with their dates and revisions. */
  labels?: readonly [other: string, own: string];
}

/** The names of this many texts in a diff or a merge. A line break in one would pass for a line of the text. */
export const labels =
  (count: number): check.Check<string[]> =>
  (value, name) => {
    const given = check.arrayOf(check.text)(value, name);
    if (given.length !== count) throw new TypeError(`${name} must have ${count} items, not ${given.length}`);
    if (given.some((label) => /[\r\n]/.test(label))) throw new TypeError(`${name} must not have a line break`);
    return given;
  };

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
  paths: check.oneOrMany(check.reposPath),
  diffAdded: check.boolean,
  diffDeleted: check.boolean,
  diffCopyFrom: check.boolean,
  ignoreProperties: check.boolean,
  propertiesOnly: check.boolean,
  diffOptions: check.words,
  diffCmd: check.word,
} satisfies Schema<RootDiffOptions>;

export const diffFileSchema = {
  ...encodingSchema,
  labels: labels(2),
  diffOptions: check.words,
  diffCmd: check.word,
} satisfies Schema<DiffFileOptions>;
