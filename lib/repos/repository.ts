import type { Readable } from 'node:stream';
import { isDate } from 'node:util/types';
import * as check from '../core/checks';
import { revpropValue } from '../core/dates';
import { readOptions, shape } from '../core/options';
import type {
  AbortOptions,
  Awaitable,
  Content,
  Lock,
  Props,
  PropValue,
  Revision,
  RevpropInput,
  Target,
} from '../types';
import type {
  AdminOptions,
  DumpOptions,
  DumpStreamOptions,
  HotcopyOptions,
  LoadOptions,
  VerifyOptions,
} from './admin-options';
import {
  type BeginTxnOptions,
  beginTxnSchema,
  type CreateOptions,
  createSchema,
  getLocksSchema,
  lockSchema,
  type ReposGetLocksOptions,
  type RepositoryInfo,
  type ReposLockOptions,
  type ReposRevpropOptions,
  type ReposRevpropsetOptions,
  type ReposUnlockOptions,
  revpropSchema,
  revpropsetSchema,
  unlockSchema,
} from './repository-options';
import { type Root, revisionRoot } from './root';
import { abortSchema } from './root-options';
import { callRepos, findRoot, naming, reposLocation, results, Store } from './store';
import { begunHere, type OpenTxnOptions, openTxnSchema, Transaction } from './transaction';
import { TxnQueue } from './txn-queue';

const admin = (): typeof import('./admin') => require('./admin');

const storeAt = (path: unknown, creation?: object): Store =>
  naming('path', 'reposPath', () => new Store(reposLocation(path, 'path'), {}, creation));

/**
 * A repository on this machine, opened directly: what `svnadmin` and `svnlook` work on. Reads are synchronous;
 * whatever runs a hook or can take long is not. No access rules apply.
 *
 * @example
 * const repo = Repository.open('/srv/svn/project');
 * console.log(repo.youngestRev(), repo.revisionRoot().message);
 */
export class Repository {
  readonly #store: Store;

  private constructor(store: unknown) {
    if (!(store instanceof Store)) throw new TypeError('Use Repository.open or Repository.create');
    this.#store = store;
  }

  /** Makes a repository in a directory that is missing or empty. */
  static create(path: Target, options?: CreateOptions): Repository {
    return new Repository(storeAt(path, readOptions(options, createSchema)));
  }

  /** Opens the repository at a local path or a `file:` URL. Opening and reading never change it. */
  static open(path: Target): Repository {
    return new Repository(storeAt(path));
  }

  /**
   * The path of the repository that holds a local path or a `file:` URL, which need not exist; `null` if none does.
   *
   * @example
   * Repository.findRoot('/srv/svn/project/trunk/a.txt'); // '/srv/svn/project'
   */
  static findRoot(path: Target): string | null {
    return findRoot(reposLocation(path, 'path'))?.root ?? null;
  }

  /** Its absolute path. */
  get path(): string {
    return this.#store.path;
  }

  /** Its `file:` URL, for a `Client`. */
  get url(): string {
    return this.#store.url;
  }

  /** Its UUID. */
  get uuid(): string {
    this.#store.requireOpen();
    // An open handle keeps the UUID that it first read.
    return callRepos<string>('reposUuid', { reposPath: this.path }).result;
  }

  /** Sets the UUID, by default to a new one, and gives it. Working copies with the old one stop working. */
  async setUuid(uuid?: string, options?: AbortOptions): Promise<string> {
    const args = {
      uuid: check.optional(check.word)(uuid, 'uuid'),
      ...readOptions(options, abortSchema),
    };
    return this.#run<string>('reposSetUuid', args).finally(() => this.#store.release());
  }

  /** Its formats, and how much of it is packed. */
  info(): RepositoryInfo {
    return this.#store.call<RepositoryInfo>('reposInfo').result;
  }

  /** The number of the newest revision. */
  youngestRev(): number {
    return this.#resolve(undefined);
  }

  /** The revision that was the newest at a time. */
  datedRevision(date: Date): number {
    if (!isDate(date)) check.refuse('date', 'a Date', date);
    return this.#resolve(check.revision(date, 'date'));
  }

  /** The tree of a revision, by default the newest. */
  revisionRoot(revision?: Revision): Root {
    return revisionRoot(this.#store, this.#resolve(check.optional(check.revision)(revision, 'revision')));
  }

  /**
   * Begins a transaction, and runs the start-commit hook.
   *
   * @example
   * using txn = await repo.beginTxn({ author: 'robot', message: 'Bump the version' });
   * txn.writeFile('trunk/VERSION', '2\n');
   * const { revision } = await txn.commit();
   */
  async beginTxn(options?: BeginTxnOptions): Promise<Transaction> {
    const { lockTokens, ...args } = readOptions(options, beginTxnSchema);
    const name = await results().run<string>(this.#store.request('txnBegin', { ...args, lockTokens }));
    const txn = new Transaction(this.path, name, { lockTokens });
    begunHere.add(txn);
    return txn;
  }

  /** Opens a pending transaction. */
  openTxn(name: string, options?: OpenTxnOptions): Transaction {
    this.#store.requireOpen();
    return new Transaction(this.path, check.word(name, 'name'), readOptions(options, openTxnSchema));
  }

  /** The names of the pending transactions, sorted: commits under way, and dead ones that a crash left behind. */
  listTransactions(): string[] {
    return this.#store.call<null, string>('reposListTransactions').records.sort();
  }

  /** Deletes a transaction, even one that is too damaged to open. */
  removeTransaction(name: string): void {
    new TxnQueue(this.path, check.word(name, 'name')).requireIdle();
    this.#store.call('txnPurge', { name });
  }

  /** A property of a revision, by default the newest. */
  revpropget(name: string, options?: ReposRevpropOptions): PropValue | null {
    return this.#rootOf(options).revpropget(name);
  }

  /** All properties of a revision, by default the newest. */
  revproplist(options?: ReposRevpropOptions): Props {
    return this.#rootOf(options).revproplist();
  }

  /**
   * Sets a property of a revision, and gives its number. svn:date also takes a `Date` or an ISO 8601 time. Without
   * `bypassHooks`, pre-revprop-change must allow it.
   */
  async revpropset(name: string, value: RevpropInput, options?: ReposRevpropsetOptions): Promise<number> {
    return this.#changeRevprop(name, revpropValue(name, value, 'value'), options);
  }

  /** Deletes a property of a revision, as `revpropset` sets one. */
  async revpropdel(name: string, options?: ReposRevpropsetOptions): Promise<number> {
    return this.#changeRevprop(name, null, options);
  }

  /** The lock on a file, or `null`. */
  getLock(path: string): Lock | null {
    return this.#store.call<Lock | null>('reposGetLock', {
      path: check.reposPath(path, 'path'),
    }).result;
  }

  /** The locks at and below a path, by default all, sorted by path. */
  getLocks(path = '', options?: ReposGetLocksOptions): Lock[] {
    return this.#store.call<null, Lock>('reposGetLocks', {
      path: check.reposPath(path, 'path'),
      ...readOptions(options, getLocksSchema),
    }).records;
  }

  /** Locks a file for `username`. If only the post-lock hook fails, the error has the lock as `result`. */
  async lock(path: string, options: ReposLockOptions): Promise<Lock> {
    return this.#run('reposLock', {
      path: check.reposPath(path, 'path'),
      ...shape(lockSchema, 'username')(options ?? {}, 'options'),
    });
  }

  /** Unlocks a file, as its owner `username` or by `force`. */
  async unlock(path: string, options?: ReposUnlockOptions): Promise<void> {
    await this.#run('reposUnlock', {
      path: check.reposPath(path, 'path'),
      ...readOptions(options, unlockSchema),
    });
  }

  /**
   * Writes what `svnadmin dump` writes, and ends the stream.
   *
   * @example
   * await repo.dump(createWriteStream('backup.dump'), { deltas: true });
   */
  async dump(writable: NodeJS.WritableStream, options?: DumpOptions): Promise<void> {
    return admin().dump(this.#store, writable, options);
  }

  /** `dump` as a stream to read. Destroying it stops the work. */
  dumpStream(options?: DumpStreamOptions): Readable {
    return admin().dumpStream(this.#store, options);
  }

  /** Commits the revisions of a dump. After a failure, those that were committed stay, and nothing else does. */
  async load(readable: Content, options?: LoadOptions): Promise<void> {
    return admin().load(this.#store, readable, options);
  }

  /** Reads and checks every revision. Rejects if the repository is damaged. */
  async verify(options?: VerifyOptions): Promise<void> {
    return admin().verify(this.#store, options);
  }

  /** Copies the repository, with its hooks and configuration, safely even while it is in use. */
  async hotcopy(destination: string, options?: HotcopyOptions): Promise<void> {
    return admin().hotcopy(this.#store, destination, options);
  }

  /**
   * Holds back commits and all other changes, from every process, while `callback` runs, and gives its result. Reads
   * go on. A callback that waits for a change to this repository waits for ever, or until `signal` is aborted.
   *
   * @example
   * await repo.freeze(() => cp(repo.path, '/backup/project', { recursive: true }));
   */
  async freeze<Result>(callback: () => Awaitable<Result>, options?: AbortOptions): Promise<Result> {
    return (require('./freeze') as typeof import('./freeze')).freeze(this.#store, callback, options) as Promise<Result>;
  }

  /** Joins each full shard of revisions into one file. Safe while the repository is in use. */
  async pack(options?: AdminOptions): Promise<void> {
    return admin().maintain(this.#store, 'reposPack', options);
  }

  /** Restores what a crash can leave wrong, such as the number of the newest revision. */
  async recover(options?: AdminOptions): Promise<void> {
    return admin().maintain(this.#store, 'reposRecover', options);
  }

  /** Moves to the newest format, which older servers cannot open. Once it has begun, it runs to its end. */
  async upgrade(options?: AdminOptions): Promise<void> {
    return admin().maintain(this.#store, 'reposUpgrade', options);
  }

  /** Frees the handle, and refuses further calls, on its revision roots too. Transactions and running calls go on. Optional. */
  close(): void {
    this.#store.close();
  }

  /** `close`, for `using`. */
  [Symbol.dispose](): void {
    this.close();
  }

  #resolve(revision: unknown): number {
    return this.#store.call<number>('reposRevision', { revision }).result;
  }

  #rootOf(options: unknown): Root {
    return revisionRoot(this.#store, this.#resolve(readOptions(options, revpropSchema).revision));
  }

  #run<Result>(operation: string, args: object): Promise<Result> {
    return results().run(this.#store.request(operation, { ...args }));
  }

  #changeRevprop(name: unknown, value: PropValue | null, options: unknown): Promise<number> {
    const args = readOptions(options, revpropsetSchema);
    const checkOriginal = args.originalPropValue !== undefined;
    return this.#run('reposRevpropset', {
      ...args,
      name: check.word(name, 'name'),
      value,
      checkOriginal,
    });
  }
}
