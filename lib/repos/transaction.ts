import * as check from '../core/checks';
import { readOptions, type Schema } from '../core/options';
import { SvnError } from '../errors';
import type { AbortOptions, CommitInfo, Content, Revision, Target } from '../types';
import { Root } from './root';
import { abortSchema } from './root-options';
import { callRepos, reposLocation, Store } from './store';
import { Tree } from './tree';
import { TxnQueue } from './txn-queue';

/** The options of `Repository.openTxn`. */
export interface OpenTxnOptions {
  /** The tokens, by path, of the author's locks on what the transaction changes. */
  lockTokens?: Readonly<Record<string, string>>;
}

/** The options of `new Transaction`. */
export interface TransactionOptions extends OpenTxnOptions {
  /** Takes the name for the number of a revision, which can then be read but not edited. */
  isRevision?: boolean;
}

/** The options of `makeDir`, `writeFile` and `writeFileStream`. */
export interface TxnPathOptions {
  /** Makes the missing directories above the path. `makeDir` then also accepts a directory that exists. */
  parents?: boolean;
}

/** The options of `Transaction.copy`. */
export interface TxnCopyOptions extends TxnPathOptions {
  /** The revision to copy from; by default, the one that the transaction is based on. */
  revision?: Revision;
}

/** The options of `Transaction.propset`. */
export interface TxnPropsetOptions {
  /** Sets svn:eol-style even on a file whose svn:mime-type is binary, like `svn propset --force`. */
  skipChecks?: boolean;
}

export const openTxnSchema = {
  lockTokens: check.recordOf(check.word),
} satisfies Schema<OpenTxnOptions>;
const transactionSchema = {
  ...openTxnSchema,
  isRevision: check.boolean,
} satisfies Schema<TransactionOptions>;
const pathSchema = { parents: check.boolean } satisfies Schema<TxnPathOptions>;
const propsetSchema = { skipChecks: check.boolean } satisfies Schema<TxnPropsetOptions>;
const copySchema = {
  ...pathSchema,
  revision: check.revision,
} satisfies Schema<TxnCopyOptions>;

/** The transactions that `beginTxn` made, as opposed to those that belong to someone else's commit. */
export const begunHere = new WeakSet<Transaction>();

function openTree(reposPath: unknown, name: unknown, options: unknown): Tree {
  const location = reposLocation(reposPath, 'reposPath');
  const { isRevision, lockTokens } = readOptions(options, transactionSchema);
  if (!isRevision && typeof name === 'number') {
    throw new TypeError('name must be a string, or a number together with isRevision');
  }
  const which = isRevision ? check.revision(name, 'name') : check.word(name, 'name');
  // A store of its own: libsvn stops caching directories once a handle has two transactions open.
  const store = new Store(location, { lockTokens });
  try {
    return new Tree(
      store,
      isRevision ? store.call<number>('reposRevision', { revision: which }).result : String(which),
    );
  } catch (error) {
    store.close();
    throw error;
  }
}

/**
 * A commit in the making: the one that a hook is asked about, or one from `Repository.beginTxn`. It reads as a
 * `Root`, and can be edited.
 *
 * @example
 * const txn = new Transaction(process.argv[2], process.argv[3]);
 * for (const { path } of txn.changed()) console.error(path);
 */
export class Transaction extends Root {
  readonly #tree: Tree;
  readonly #queue: TxnQueue;

  /** Opens a pending transaction or, with `isRevision`, a revision. */
  constructor(reposPath: Target, name: string | number, options?: TransactionOptions) {
    const tree = openTree(reposPath, name, options);
    super(tree);
    this.#tree = tree;
    this.#queue = new TxnQueue(this.reposPath, this.name);
  }

  /** The transaction's name or, with `isRevision`, the revision's number. */
  get name(): string {
    return this.#tree.id.txn ?? String(this.revision);
  }

  /** Whether this is a committed revision, which refuses every edit. */
  get isRevision(): boolean {
    return this.#tree.id.txn === undefined;
  }

  /** Sets a property of a file or a directory. An `svn:*` one must suit the node's kind, and some values are checked. */
  propset(name: string, value: string | Uint8Array, path: string, options?: TxnPropsetOptions): void {
    this.#edit('txnPropset', {
      name: check.word(name, 'name'),
      value: check.bytes(value, 'value'),
      path: check.reposPath(path, 'path'),
      ...readOptions(options, propsetSchema),
    });
  }

  /** Deletes a property of a file or a directory, if it has it. */
  propdel(name: string, path: string): void {
    this.#edit('txnPropset', {
      name: check.word(name, 'name'),
      path: check.reposPath(path, 'path'),
    });
  }

  /** Sets a property of the transaction itself, such as svn:log. The revision will have it. svn:date is refused. */
  revpropset(name: string, value: string | Uint8Array): void {
    this.#edit('txnRevpropset', {
      name: check.word(name, 'name'),
      value: check.bytes(value, 'value'),
    });
  }

  /** Deletes a property of the transaction itself, if it has it. svn:date is refused. */
  revpropdel(name: string): void {
    this.#edit('txnRevpropset', { name: check.word(name, 'name') });
  }

  /** Adds a directory. */
  makeDir(path: string, options?: TxnPathOptions): void {
    this.#edit('txnMakeDir', {
      path: check.reposPath(path, 'path'),
      ...readOptions(options, pathSchema),
    });
  }

  /** Adds a file, or replaces its content. A string is stored as UTF-8. */
  writeFile(path: string, content: string | Uint8Array, options?: TxnPathOptions): void {
    this.#edit('txnWriteFile', {
      path: check.reposPath(path, 'path'),
      content: check.bytes(content, 'content'),
      ...readOptions(options, pathSchema),
    });
  }

  /**
   * `writeFile` from a stream, for a file of any size. If the stream fails, the file stays as it was. Several of
   * these, and `commit`, run in the order made; other edits are refused until they have ended.
   *
   * @example
   * await txn.writeFileStream('disk.iso', createReadStream('/tmp/disk.iso'));
   */
  async writeFileStream(path: string, content: Content, options?: TxnPathOptions & AbortOptions): Promise<void> {
    await this.#queue.track(this.#writeStream(path, content, options));
  }

  /** Copies a file or a directory, with its history, from a revision to a path that is free. */
  copy(from: string, path: string, options?: TxnCopyOptions): void {
    this.#edit('txnCopy', {
      from: check.reposPath(from, 'from'),
      path: check.reposPath(path, 'path'),
      ...readOptions(options, copySchema),
    });
  }

  /** Deletes a file, or a directory with all that it holds. */
  remove(path: string): void {
    this.#edit('txnRemove', { path: check.reposPath(path, 'path') });
  }

  /**
   * Runs pre-commit, makes the revision and runs post-commit, whose failure is only `postCommitError`. After a
   * refusal or a conflict the transaction is still pending, to be mended or aborted. So it is when a
   * `writeFileStream` that had not yet ended fails: the commit then rejects too. Locks are kept.
   */
  async commit(options?: AbortOptions): Promise<CommitInfo> {
    const args = readOptions(options, abortSchema);
    this.#requirePending();
    const info = await this.#queue.commit(this.#tree.request('txnCommit', args), this.#tree.baseRevision);
    this.#end('committed');
    return info;
  }

  /** Deletes the transaction from the repository. */
  abort(): void {
    this.#edit('txnAbort');
    this.#end('aborted');
  }

  /**
   * Frees the handle, and refuses further calls. It aborts a transaction from `beginTxn` that is still pending,
   * once calls that were already made have ended, and never one that was only opened. Streams and iterators need the
   * transaction to be pending, so finish them before it is aborted or committed.
   */
  override close(): void {
    const pending = begunHere.has(this) && !this.#tree.ended;
    this.#tree.end('closed');
    this.#tree.store.close();
    if (!pending) return;
    const purge = (): void => {
      try {
        callRepos('txnPurge', { reposPath: this.reposPath, name: this.name });
      } catch {
        // It is gone already, or stays for `removeTransaction`. An error from a `finally` would hide the real one.
      }
    };
    this.#queue.drained?.then(purge) ?? purge();
  }

  async #writeStream(path: unknown, content: unknown, options: unknown): Promise<void> {
    const { Input } = require('../core/input') as typeof import('../core/input');
    const input = new Input(content, 'content');
    try {
      const args = {
        path: check.reposPath(path, 'path'),
        ...readOptions(options, { ...pathSchema, ...abortSchema }),
      };
      this.#requirePending();
      await this.#queue.run(this.#tree.request('txnWriteFile', args, { read: () => input.read() }));
    } finally {
      input.close();
    }
  }

  #requirePending(): void {
    this.#tree.requireOpen();
    if (!this.isRevision) return;
    const message = `Revision ${this.name} is committed, and cannot be edited`;
    throw new SvnError([{ code: 'SVN_ERR_FS_NOT_TXN_ROOT', errno: 160022, message }]);
  }

  #edit(operation: string, args?: object): void {
    this.#requirePending();
    this.#queue.requireIdle();
    this.#tree.call(operation, args);
  }

  #end(how: 'committed' | 'aborted'): void {
    this.#tree.end(how);
    this.#tree.store.release();
  }
}
