import type { Callback, Request } from '../core/call';
import { encoded, sizeLimit, tooLarge } from '../core/contents';
import type { SyncOutput } from '../core/sync';
import { SvnError } from '../errors';
import type { EncodingOptions } from '../types';
import type { Store } from './store';

/** Whether an operation refused to go over its `sizeLimit`. */
export const isOverLimit = (error: unknown): boolean =>
  error instanceof SvnError && error.has('SVN_ERR_CEASE_INVOCATION');

/** The state behind a `Root`: a revision or a transaction in a store. It owns nothing native. */
export class Tree {
  readonly store: Store;
  readonly id: { revision: number; txn?: never } | { txn: string };
  /** -1 for r0. */
  readonly baseRevision: number;
  #ended: string | undefined;

  /** @param which A revision that exists, or the name of a transaction. */
  constructor(store: Store, which: number | string) {
    this.store = store;
    this.id = typeof which === 'number' ? { revision: which } : { txn: which };
    this.baseRevision = typeof which === 'number' ? which - 1 : this.call<number>('rootBaseRevision').result;
  }

  get ended(): boolean {
    return this.#ended !== undefined;
  }

  call<Result = null, Item = never>(operation: string, args?: object): SyncOutput<Result, Item> {
    this.requireOpen();
    return this.store.call(operation, { root: this.id, ...args });
  }

  /** All that an operation writes. `twin` names the call to use for too much. */
  content(operation: string, args: EncodingOptions, twin: string): Buffer | string {
    const { encoding } = args;
    try {
      const limited = { sizeLimit: sizeLimit(encoding), ...args };
      return encoded(this.call(operation, limited).bytes, encoding);
    } catch (error) {
      throw isOverLimit(error) ? tooLarge(encoding, twin) : error;
    }
  }

  request(operation: string, args: object, callbacks?: Record<string, Callback>): Request {
    this.requireOpen();
    return this.store.request(operation, { ...args, root: this.id }, callbacks);
  }

  requireOpen(): void {
    if (this.#ended) throw new TypeError(this.#ended);
    this.store.requireOpen();
  }

  /** Refuses further use. */
  end(how: 'closed' | 'committed' | 'aborted'): void {
    const what = this.id.txn ? `transaction '${this.id.txn}'` : 'root';
    this.#ended ??= `The ${what} ${how === 'closed' ? 'is' : 'has been'} ${how}`;
  }
}
