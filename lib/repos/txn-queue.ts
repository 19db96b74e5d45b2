// libsvn lets only one thread at a time change a transaction. Asynchronous changes therefore run in the order made,
// whichever object made them, and a synchronous one, which cannot wait, is refused meanwhile.
import type { Request } from '../core/call';
import type { Ticket } from '../core/ticket';
import { SvnError } from '../errors';
import type { CommitInfo } from '../types';
import { results } from './store';

const IN_USE = { code: 'SVN_ERR_FS_REP_BEING_WRITTEN', errno: 160044 };

/** The last call in the queue of each transaction that has one. */
const lastCalls = new Map<string, Ticket>();

/** The writes whose callers cannot yet know how they ended, each with the key of its transaction. */
const openWrites = new Map<Promise<void>, string>();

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

  constructor(reposPath: string, txn: string) {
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
  async commit(request: Request): Promise<CommitInfo> {
    const writes = [...openWrites].filter(([, key]) => key === this.#key).map(([write]) => write);
    // Asked by the worker, so that the wait for its turn stays with the queue, which knows a deadlock.
    const confirmWrites = writes.length > 0 ? () => confirm(writes, this.#name) : undefined;
    try {
      return await this.run<CommitInfo>({ ...request, callbacks: { confirmWrites }, commits: true });
    } catch (error) {
      // An error without a verdict came before the commit began.
      if (error instanceof SvnError) error.committed ??= false;
      throw error;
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
