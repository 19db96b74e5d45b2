import { realpathSync } from 'node:fs';
import type { Readable } from 'node:stream';
import * as check from '../core/checks';
import type { DeltaWindow } from '../core/delta-window';
import { readOptions } from '../core/options';
import type {
  AbortOptions,
  AsBuffer,
  AsString,
  ChangedPath,
  DirEntry,
  EncodingOptions,
  NodeKind,
  Props,
  PropValue,
} from '../types';
import {
  abortSchema,
  type ChecksumOptions,
  type CopyTarget,
  checksumSchema,
  type DiffFileOptions,
  diffFileSchema,
  diffSchema,
  encodingSchema,
  type HistoryOptions,
  historySchema,
  listSchema,
  type NodeRelation,
  type ParentProps,
  type PathRevision,
  type RootDiffOptions,
  type RootListOptions,
} from './root-options';
import { results, type Store } from './store';
import { isOverLimit, Tree } from './tree';

/** Windows cross as one string of JSON, and V8's longest is about twice this. */
const MAX_DELTA = 2 ** 28;

type Revprops = Pick<Root, 'author' | 'message' | 'date'> & { props: Props };

/** The checked `path` and options of a call. */
const at = (path: unknown, options?: object): object => ({
  path: check.reposPath(path, 'path'),
  ...options,
});

const streaming = <S extends object>(schema: S) => ({
  ...schema,
  ...abortSchema,
});

const trees = new WeakMap<object, Tree>();

/** The state of a `Root` that is open. */
export const treeOf: check.Check<Tree> = (value, name) => {
  const tree = trees.get(value as object) ?? check.refuse(name, 'a Root', value);
  tree.requireOpen();
  return tree;
};

/**
 * The tree of one revision or transaction, and what changed in it: all that `svnlook` can tell. Reads are
 * synchronous. Paths go in with or without a leading slash, and come out without; the root is `''`.
 *
 * @example
 * const root = Repository.open('repo').revisionRoot(12);
 * for (const { action, path } of root.changed()) console.log(action, path);
 */
export class Root {
  readonly #tree: Tree;

  /** Use `Repository.revisionRoot`, or `Transaction`. */
  protected constructor(tree: unknown) {
    if (!(tree instanceof Tree)) throw new TypeError('A Root comes from Repository.revisionRoot');
    this.#tree = tree;
    trees.set(this, tree);
  }

  /** The absolute path of the repository. */
  get reposPath(): string {
    return this.#tree.store.path;
  }

  /** The revision's number; `null` for a pending transaction. */
  get revision(): number | null {
    const { id } = this.#tree;
    return 'revision' in id ? id.revision : null;
  }

  /** The root that the change was made against; `null` for r0. */
  get base(): Root | null {
    const { store, baseRevision } = this.#tree;
    return baseRevision < 0 ? null : revisionRoot(store, baseRevision);
  }

  /** svn:author. */
  get author(): string | null {
    return this.#revprops().author;
  }

  /** svn:log. A legacy message that is not UTF-8 is decoded with replacement here, and is exact in `revpropget`. */
  get message(): string | null {
    return this.#revprops().message;
  }

  /** svn:date; `null` when there is none, or it cannot be parsed. */
  get date(): Date | null {
    return this.#revprops().date;
  }

  /** A property of the revision or the transaction itself. */
  revpropget(name: string): PropValue | null {
    return this.#revprops().props[check.word(name, 'name')] ?? null;
  }

  /** All properties of the revision or the transaction itself. */
  revproplist(): Props {
    return this.#revprops().props;
  }

  /** What changed, sorted by path. A replacement is one `'R'`. What a copied or deleted directory holds is not listed. */
  changed(): ChangedPath[] {
    return this.#records('rootChanged');
  }

  /** `changed`, a path at a time, off the main thread. */
  iterChanged(options?: AbortOptions): AsyncGenerator<ChangedPath, void> {
    return this.#iterate('rootChanged', readOptions(options, abortSchema));
  }

  /** The directories whose properties, files or entries changed, sorted. */
  dirsChanged(): string[] {
    return this.#records('rootDirsChanged');
  }

  /** What `svnlook diff` prints. */
  diff(options?: AsBuffer<RootDiffOptions>): Buffer;
  diff(options: AsString<RootDiffOptions>): string;
  diff(options?: RootDiffOptions): Buffer | string;
  diff(options?: RootDiffOptions): Buffer | string {
    return this.#tree.content('rootDiff', readOptions(options, diffSchema), 'diffStream');
  }

  /** `diff` as a stream, for a change of any size. Destroying the stream stops the work. */
  diffStream(options?: RootDiffOptions & AbortOptions): Readable {
    return this.#stream('rootDiff', readOptions(options, streaming(diffSchema)));
  }

  /**
   * The unified diff from a file in `other`, by default at the same path, to a file here; empty if they are equal.
   * Properties are not compared.
   *
   * @example
   * const patch = root.diffFile('branches/next/a.txt', repo.revisionRoot(7), 'trunk/a.txt', { encoding: 'utf8' });
   */
  diffFile(path: string, other: Root, otherPath?: string, options?: AsBuffer<DiffFileOptions>): Buffer;
  diffFile(path: string, other: Root, otherPath: string | undefined, options: AsString<DiffFileOptions>): string;
  diffFile(path: string, other: Root, otherPath?: string, options?: DiffFileOptions): Buffer | string;
  diffFile(path: string, other: Root, otherPath = path, options?: DiffFileOptions): Buffer | string {
    const args = { ...this.#pair(path, other, otherPath), ...readOptions(options, diffFileSchema) };
    return this.#tree.content('rootDiffFile', args, 'diffFileStream');
  }

  /** `diffFile` as a stream, off the main thread. Destroying the stream stops the work. */
  diffFileStream(path: string, other: Root, otherPath = path, options?: DiffFileOptions & AbortOptions): Readable {
    const args = { ...this.#pair(path, other, otherPath), ...readOptions(options, streaming(diffFileSchema)) };
    return this.#stream('rootDiffFile', args);
  }

  /** A file's content as it is stored: keywords are not expanded, and line ends not converted. */
  cat(path: string, options?: AsBuffer<EncodingOptions>): Buffer;
  cat(path: string, options: AsString<EncodingOptions>): string;
  cat(path: string, options?: EncodingOptions): Buffer | string;
  cat(path: string, options?: EncodingOptions): Buffer | string {
    return this.#tree.content('rootCat', at(path, readOptions(options, encodingSchema)), 'catStream');
  }

  /** `cat` as a stream, for a file of any size. Destroying the stream stops the work. */
  catStream(path: string, options?: EncodingOptions & AbortOptions): Readable {
    return this.#stream('rootCat', at(path, { ...readOptions(options, streaming(encodingSchema)), readOnce: true }));
  }

  /**
   * Lists a directory, by default the root, in path order. As in `Client.list`, the first entry is the target
   * itself, with the path `''`. What a pending transaction has changed has no `changedRevision`.
   */
  list(path = '', options?: RootListOptions): DirEntry[] {
    return this.#records('rootList', at(path, readOptions(options, listSchema)));
  }

  /** `list`, an entry at a time, off the main thread. */
  iterList(path = '', options?: RootListOptions & AbortOptions): AsyncGenerator<DirEntry, void> {
    return this.#iterate('rootList', at(path, readOptions(options, streaming(listSchema))));
  }

  /** What is at a path: `'file'`, `'dir'` or `'none'`. */
  checkPath(path: string): NodeKind {
    return this.#result('rootCheckPath', at(path));
  }

  /** A file's size in bytes, without reading it. */
  fileLength(path: string): number {
    return this.#result('rootFileLength', at(path));
  }

  /** The MD5 or SHA-1 of a file, in hexadecimal. */
  fileChecksum(path: string, options?: ChecksumOptions): string {
    return this.#result('rootFileChecksum', at(path, readOptions(options, checksumSchema)));
  }

  /** A property of a file or a directory. */
  propget(name: string, path: string): PropValue | null {
    return this.#result<Props>('rootProplist', at(path))[check.word(name, 'name')] ?? null;
  }

  /** All properties of a file or a directory. */
  proplist(path: string): Props {
    return this.#result('rootProplist', at(path));
  }

  /** The properties of the directories above a path that have any, from the root down. */
  inheritedProps(path: string): ParentProps[] {
    return this.#records('rootInheritedProps', at(path));
  }

  /** The revisions in which a node changed, newest first, with its path in each. A transaction is not among them. */
  history(path = '', options?: HistoryOptions): PathRevision[] {
    return this.#records('rootHistory', at(path, readOptions(options, historySchema)));
  }

  /** `history`, an entry at a time, off the main thread. */
  iterHistory(path = '', options?: HistoryOptions & AbortOptions): AsyncGenerator<PathRevision, void> {
    return this.#iterate('rootHistory', at(path, readOptions(options, streaming(historySchema))));
  }

  /** The source of the copy that made this version of a node; `null` if it was not the target of one. */
  copiedFrom(path: string): PathRevision | null {
    return this.#result('rootCopiedFrom', at(path));
  }

  /**
   * Where a node was before this change: in the base revision, or in the source of a copy of it or of a directory
   * above it. `null` for a new node, also one that replaces another. It works for a path that the change deletes too.
   *
   * @example
   * const base = txn.basePath(path);
   * const oldText = base && repository.revisionRoot(base.revision).cat(base.path);
   */
  basePath(path: string): PathRevision | null {
    return this.#result('rootBasePath', at(path));
  }

  /**
   * The target of the last copy that took a node along, as itself or in a directory above it; `null` if none did.
   *
   * @example
   * root.closestCopy('branches/next/src/a.c'); // { path: 'branches/next', revision: 40 }
   */
  closestCopy(path: string): CopyTarget | null {
    return this.#result('rootClosestCopy', at(path));
  }

  /** The ID that `svnlook tree --show-ids` prints for a node. */
  nodeId(path: string): string {
    return this.#result('rootNodeId', at(path));
  }

  /** Whether a file's bytes differ from those of a file in `other`, by default at the same path. */
  contentsDifferent(path: string, other: Root, otherPath = path): boolean {
    return this.#result('rootContentsDifferent', this.#pair(path, other, otherPath));
  }

  /** Whether a node's properties differ from those of a node in `other`, by default at the same path. */
  propsDifferent(path: string, other: Root, otherPath = path): boolean {
    return this.#result('rootPropsDifferent', this.#pair(path, other, otherPath));
  }

  /** How a node is related to a node in `other`, by default at the same path. */
  nodeRelation(path: string, other: Root, otherPath = path): NodeRelation {
    return this.#result('rootNodeRelation', this.#pair(path, other, otherPath));
  }

  /** The windows that make a file from one in `source`, by default at the same path. Without a source, from nothing. */
  fileDelta(path: string, source?: Root | null, sourcePath = path): DeltaWindow[] {
    try {
      return this.#records('rootFileDelta', {
        ...this.#delta(path, source, sourcePath),
        sizeLimit: MAX_DELTA,
      });
    } catch (error) {
      if (!isOverLimit(error)) throw error;
      throw new RangeError(`The delta is over ${MAX_DELTA} bytes. Use iterFileDelta.`);
    }
  }

  /** `fileDelta`, a window at a time, off the main thread. */
  iterFileDelta(
    path: string,
    source?: Root | null,
    sourcePath = path,
    options?: AbortOptions,
  ): AsyncGenerator<DeltaWindow, void> {
    return this.#iterate('rootFileDelta', {
      ...this.#delta(path, source, sourcePath),
      ...readOptions(options, abortSchema),
    });
  }

  /**
   * Refuses further calls. Optional. Streams and iterators that were already made go on, those of a transaction only
   * while it is pending.
   */
  close(): void {
    this.#tree.end('closed');
  }

  /** `close`, for `using`. */
  [Symbol.dispose](): void {
    this.close();
  }

  #revprops(): Revprops {
    return this.#result('rootRevprops');
  }

  #result<Result>(operation: string, args?: object): Result {
    return this.#tree.call<Result>(operation, args).result;
  }

  #records<Item>(operation: string, args?: object): Item[] {
    return this.#tree.call<null, Item>(operation, args).records;
  }

  #iterate<Item>(operation: string, args: object): AsyncGenerator<Item, void> {
    return results().iterate(this.#tree.request(operation, args));
  }

  #stream(operation: string, args: EncodingOptions): Readable {
    return results().stream(this.#tree.request(operation, args), args.encoding);
  }

  #pair(path: unknown, other: unknown, otherPath: unknown, name = 'other'): object {
    const { store, id } = treeOf(other, name);
    if (store.path !== this.reposPath && realpathSync(store.path) !== realpathSync(this.reposPath)) {
      throw new TypeError(`${name} must be a Root of the same repository`);
    }
    return {
      ...at(path),
      [name]: id,
      [`${name}Path`]: check.reposPath(otherPath, `${name}Path`),
    };
  }

  #delta(path: unknown, source: unknown, sourcePath: unknown): object {
    return source === undefined || source === null ? at(path) : this.#pair(path, source, sourcePath, 'source');
  }
}

/** The Root of a revision that exists. */
export const revisionRoot = (store: Store, revision: number): Root =>
  Reflect.construct(Root, [new Tree(store, revision)]);
