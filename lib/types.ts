/** A local path or a URL. A `file:` URL always names a repository, and `@` is never a peg revision. */
export type Target = string | URL;

/**
 * A revision number, a time, or a word as `svn -r` takes it, in any letter case: `'HEAD'`, `'BASE'`, `'COMMITTED'`,
 * `'PREV'`, `'WORKING'`, `'12'`, `'r12'`, `'{2020-01-31}'`. A `Date` means the end of its millisecond.
 */
export type Revision = number | Date | string;

/** Two revisions, read as the command's `-r start:end` reads them. */
export interface RevisionRange {
  start: Revision;
  end: Revision;
}

/** How far below a directory to go: not at all, its files, its files and directories, or all the way. */
export type Depth = 'empty' | 'files' | 'immediates' | 'infinity';

/** What is at a path. */
export type NodeKind = 'none' | 'file' | 'dir' | 'symlink' | 'unknown';

/** A property's value: a Buffer only when its bytes are not valid UTF-8. */
export type PropValue = string | Buffer;

/** Properties by name, in an object with no prototype. */
export type Props = Record<string, PropValue>;

/** Properties to set, by name. Values of `svn:*` properties may have any line ends, and are stored with LF. */
export type PropsInput = Readonly<Record<string, string | Uint8Array>>;

/** The value to give a revision property. A `Date` is for svn:date, which also takes any ISO 8601 time. */
export type RevpropInput = string | Uint8Array | Date;

/** A file's content: text (stored as UTF-8), bytes, or a stream of either. */
export type Content = string | Uint8Array | AsyncIterable<string | Uint8Array>;

/** What a callback returns: a value, or a promise of one. */
export type Awaitable<T> = T | PromiseLike<T>;

/** What every asynchronous call takes. */
export interface AbortOptions {
  /** Cancels the call, which then rejects with an `AbortError`. */
  signal?: AbortSignal;
}

/** Asks for a string in place of a Buffer, as in `node:fs`. */
export interface EncodingOptions {
  encoding?: BufferEncoding | 'buffer' | null;
}

/** The options `T` of a call that gives a Buffer. */
export type AsBuffer<T> = T & { encoding?: 'buffer' | null };

/** The options `T` of a call that gives a string. */
export type AsString<T> = T & { encoding: BufferEncoding };

/** A commit that has landed. */
export interface CommitInfo {
  revision: number;
  date: Date | null;
  author: string | null;
  reposRoot: string | null;
  /** What went wrong after the commit landed, usually in the post-commit hook. */
  postCommitError: string | null;
  /** What one of the caller's callbacks threw too late to stop the commit, or `null`. */
  callbackError: unknown;
}

/** One path that a revision or a transaction changes. */
export interface ChangedPath {
  /** With a leading slash in a log; without one on `Root` and `Transaction`, where the root is `''`. */
  path: string;
  /** Added, modified, deleted or replaced. */
  action: 'A' | 'M' | 'D' | 'R';
  kind: NodeKind;
  /** `null` when the server does not tell. */
  textModified: boolean | null;
  /** `null` when the server does not tell. */
  propsModified: boolean | null;
  copyFrom: { path: string; revision: number } | null;
}

/** One revision in a log. */
export interface LogEntry {
  revision: number;
  author: string | null;
  /** `null` when the revision has no date, or one that cannot be parsed. */
  date: Date | null;
  /** A legacy message that is not UTF-8 is decoded with replacement here, and is exact in `revprops`. */
  message: string | null;
  revprops: Props;
  /** Sorted by path. `null` without `discoverChangedPaths`. */
  changedPaths: ChangedPath[] | null;
  /** With `includeMergedRevisions`: 0 for the target's own revisions, 1 for those that they merged, and so on. */
  mergeDepth: number;
  /** Whether the revision was merged in reverse. */
  subtractiveMerge: boolean;
}

/** A lock on a file in the repository. */
export interface Lock {
  /** From the repository root, with a leading slash. */
  path: string;
  token: string;
  owner: string;
  comment: string | null;
  /** Whether a generic WebDAV client wrote the comment. */
  isDavComment: boolean;
  creationDate: Date | null;
  expirationDate: Date | null;
}

/** One entry in a listing. */
export interface DirEntry {
  /** Relative to the target, which is `''` itself. */
  path: string;
  /** From the repository root, with a leading slash. */
  reposPath: string;
  kind: NodeKind;
  /** In bytes; `null` for a directory. */
  size: number | null;
  hasProps: boolean;
  changedRevision: number | null;
  changedDate: Date | null;
  changedAuthor: string | null;
  lock: Lock | null;
  /** With `includeExternals`: the external that the entry is in, to which `path` is then relative. */
  external: { parentUrl: string; target: string } | null;
}

/** The revisions after `start`, up to and including `end`: `3-5` in svn:mergeinfo is `{ start: 2, end: 5 }`. */
export interface MergeRange {
  start: number;
  end: number;
  /** False for a range marked `*`, which children do not inherit. */
  inheritable: boolean;
}

/** The merged ranges of each source path, in an object with no prototype. */
export type Mergeinfo = Record<string, MergeRange[]>;
