// The interfaces of an edit. Every path is relative to the root of the edit, not to its directory.
import type { DeltaWindow } from '../core/delta-window';
import type { Awaitable, PropValue } from '../types';

/** What comes with a node that an edit adds. */
export interface AddNodeOptions {
  /** What it is a copy of: a path from the repository root or, for a commit, also a URL. */
  copyFrom?: { path: string; revision: number } | null;
}

/** What comes with a node that an edit opens or deletes. */
export interface OpenNodeOptions {
  /** The revision that the change is made against. A commit fails as out of date if the node has changed since. */
  baseRevision?: number | null;
}

/** What comes with a file's delta. */
export interface FileDeltaOptions {
  /** The MD5, in hexadecimal, of the text that the windows apply to. */
  baseChecksum?: string | null;
}

/** What comes with the end of a file. */
export interface CloseFileOptions {
  /** The MD5, in hexadecimal, of the file's new text. */
  checksum?: string | null;
}

/** What a method gives for a node: its editor, or nothing to pass over the node and all below it. */
// biome-ignore lint/suspicious/noConfusingVoidType: a method with no return statement must fit.
export type NodeEditorResult<T> = Awaitable<T | null | undefined | void>;

/**
 * Receives a change to a tree. Any method may be left out, and one that is async is awaited before the next call.
 * What one throws stops the drive, and is what the call rejects with.
 */
export interface Editor {
  /** Told first which revision the edit leads to. */
  setTargetRevision?(revision: number): unknown;
  /** Not called when a replayed revision has no changes. */
  openRoot?(options: Required<OpenNodeOptions>): NodeEditorResult<DirectoryEditor>;
}

/** Receives the changes to one directory. A replacement is `deleteEntry` and then an add. */
export interface DirectoryEditor {
  /** Adds a directory here, empty or as a copy. */
  addDirectory?(path: string, options: Required<AddNodeOptions>): NodeEditorResult<DirectoryEditor>;
  /** Enters an existing directory here. */
  openDirectory?(path: string, options: Required<OpenNodeOptions>): NodeEditorResult<DirectoryEditor>;
  /** Adds a file here, empty or as a copy. */
  addFile?(path: string, options: Required<AddNodeOptions>): NodeEditorResult<FileEditor>;
  /** Starts changing an existing file here. */
  openFile?(path: string, options: Required<OpenNodeOptions>): NodeEditorResult<FileEditor>;
  /** Deletes a file or directory here. */
  deleteEntry?(path: string, options: Required<OpenNodeOptions>): unknown;
  /** `null` deletes the property. */
  changeProp?(name: string, value: PropValue | null): unknown;
  /** A file that the user may not read. */
  absentFile?(path: string): unknown;
  /** A directory that the user may not read. */
  absentDirectory?(path: string): unknown;
  /** Ends the changes to this node. */
  close?(): unknown;
}

/** Receives the changes to one file. */
export interface FileEditor {
  /** The new text, as a delta from the old. Windows that are unread when this returns, or resolves, are dropped. */
  applyTextDelta?(windows: AsyncIterable<DeltaWindow>, options: Required<FileDeltaOptions>): unknown;
  /** `null` deletes the property. */
  changeProp?(name: string, value: PropValue | null): unknown;
  /** Ends the changes to this node. */
  close?(options: Required<CloseFileOptions>): unknown;
}

/** The `Editor` that `RaSession.commit` lends. Any error spoils the commit, even one that is caught. */
export interface CommitEditor extends Editor {
  /** Does nothing: the repository numbers the revision. */
  setTargetRevision(revision: number): Promise<void>;
  /** The session's URL. Call it once. */
  openRoot(options?: OpenNodeOptions): Promise<CommitDirectoryEditor>;
}

/** A directory of a commit. Close each subdirectory before using its parent again. */
export interface CommitDirectoryEditor extends DirectoryEditor {
  /** Adds a directory here, empty or as a copy. */
  addDirectory(path: string, options?: AddNodeOptions): Promise<CommitDirectoryEditor>;
  /** Enters an existing directory here. */
  openDirectory(path: string, options?: OpenNodeOptions): Promise<CommitDirectoryEditor>;
  /** Adds a file here, empty or as a copy. */
  addFile(path: string, options?: AddNodeOptions): Promise<CommitFileEditor>;
  /** Starts changing an existing file here. */
  openFile(path: string, options?: OpenNodeOptions): Promise<CommitFileEditor>;
  /** Deletes a file or directory here. */
  deleteEntry(path: string, options?: OpenNodeOptions): Promise<void>;
  changeProp(name: string, value: string | Uint8Array | null): Promise<void>;
  /** Does nothing. */
  absentFile(path: string): Promise<void>;
  /** Does nothing. */
  absentDirectory(path: string): Promise<void>;
  /** Ends the changes to this node. */
  close(): Promise<void>;
}

/** A file of a commit. It may stay open after its directory has closed, until the drive ends. */
export interface CommitFileEditor extends FileEditor {
  /** At most once. Await it before any other call of the edit. */
  applyTextDelta(
    windows: AsyncIterable<DeltaWindow> | Iterable<DeltaWindow>,
    options?: FileDeltaOptions,
  ): Promise<void>;
  changeProp(name: string, value: string | Uint8Array | null): Promise<void>;
  /** Ends the changes to this node. */
  close(options?: CloseFileOptions): Promise<void>;
}
