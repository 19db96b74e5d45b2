// libsvn lets only one thread at a time change a transaction. Asynchronous changes therefore run in the order made,
// whichever object made them, and a synchronous one, which cannot wait, is refused meanwhile.
import type { Request } from '../core/call';
import type { Ticket } from '../core/ticket';
import { AbortError, SvnError } from '../errors';
import type { CommitInfo } from '../types';
import { callRepos, results } from './store';

const IN_USE = { code: 'SVN_ERR_FS_REP_BEING_WRITTEN', errno: 160044 };

/** The last call in the queue of each transaction that has one. */
const lastCalls = new Map<string, Ticket>();

/** The writes whose callers cannot yet know how they ended, each with the key of its transaction. */
const openWrites = new Map<Promise<void>, string>();

/** The transactions with a commit that was given up, but whose worker still runs. */
const abandonedCommits = new Set<string>();

/** Rejects if any of the writes does. */
async function confirm(writes: Promise<void>[], name: string): Promise<void> {
  try {
    await Promise.all(writes);
  } catch (cause) {
    const message = `${name} was not committed, since a writeFileStream before the commit failed`;
    throw Object.assign(new SvnError([{ code: 'SVN_ERR_INCOMPLETE_DATA', errno: 200003, message }]), { cause });
  }
}

/** The asynchronous changes of one transaction. */
export class TxnQueue {
  readonly #key: string;
  readonly #name: string;
  readonly #reposPath: string;
  readonly #txn: string;

  constructor(reposPath: string, txn: string) {
    this.#reposPath = reposPath;
    this.#txn = txn;
    this.#key = `${reposPath}\0${txn}`;
    this.#name = `The transaction '${txn}'`;
  }

  /** Resolves when the calls made so far have ended. Missing if there are none. */
  get drained(): Promise<void> | undefined {
    return lastCalls.get(this.#key)?.gone;
  }

  requireIdle(): void {
    if (!this.drained) return;
    const message = `${this.#name} is in use by writeFileStream or commit. Await that first.`;
    throw new SvnError([{ ...IN_USE, message }]);
  }

  /** Makes the commits that are called before `write` has ended depend on its success. */
  async track(write: Promise<void>): Promise<void> {
    openWrites.set(write, this.#key);
    try {
      await write;
    } finally {
      openWrites.delete(write);
    }
  }

  /** Runs a commit in its turn, unless a write that it had to wait for has failed. */
  async commit(request: Request, baseRevision: number): Promise<CommitInfo> {
    const writes = [...openWrites].filter(([, key]) => key === this.#key).map(([write]) => write);
    // Asked by the worker, so that the wait for its turn stays with the queue, which knows a deadlock.
    const confirmWrites = writes.length > 0 ? () => confirm(writes, this.#name) : undefined;
    try {
      return await this.run<CommitInfo>({ ...request, callbacks: { confirmWrites }, commits: true });
    } catch (error) {
      if (!(error instanceof SvnError || error instanceof AbortError)) throw error;
      if (error.committed !== 'unknown') {
        error.committed = this.#isUncommitted(error, baseRevision) ? false : 'unknown';
      } else if (this.drained) {
        abandonedCommits.add(this.#key);
        this.drained.then(() => abandonedCommits.delete(this.#key));
      }
      throw error;
    }
  }

  /** Whether there is proof that no commit, this one or another, has made the transaction a revision or still may. */
  #isUncommitted(error: SvnError | AbortError, baseRevision: number): boolean {
    if (abandonedCommits.has(this.#key)) return false;
    const args = { reposPath: this.#reposPath };
    try {
      if (callRepos<number>('reposRevision', args).result === baseRevision) return true;
      // The disk can fail between publishing the revision and removing the transaction.
      if (error instanceof SvnError && error.chain.some(({ code }) => !code.startsWith('SVN_'))) return false;
      return callRepos<null, string>('reposListTransactions', args).records.includes(this.#txn);
    } catch {
      return false;
    }
  }

  async run<Result>(request: Request): Promise<Result> {
    let left: Promise<void> | undefined;
    const enqueue = (ticket: Ticket) => {
      const last = lastCalls.get(this.#key);
      lastCalls.set(this.#key, ticket);
      left = ticket.gone.then(() => {
        if (lastCalls.get(this.#key) === ticket) lastCalls.delete(this.#key);
      });
      return {
        earlier: last ? [last] : [],
        guarded: { name: this.#name, ...IN_USE },
      };
    };
    try {
      return await results().run<Result>({ ...request, enqueue });
    } finally {
      // So that the caller finds the transaction idle, unless the worker was abandoned and still runs.
      await Promise.race([left, new Promise((resolve) => process.nextTick(resolve))]);
    }
  }
}
