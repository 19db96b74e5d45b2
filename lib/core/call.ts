import { clearTimeout, setTimeout } from 'node:timers';
import { setImmediate } from 'node:timers/promises';
import { AbortError, SvnError } from '../errors';
import type { CommitInfo } from '../types';
import { type Addon, addonFor, type Batch, type Handle } from './addon';
import { decode } from './decode';
import { type Ending, readEnding, resultOf } from './ending';
import * as scheduler from './scheduler';
import { onAbort } from './signals';
import { type Place, Ticket } from './ticket';
import { NativeWorker } from './worker';

/** How long a stopped call waits for its worker. libsvn never looks up from a silent svn:// server. */
const GRACE_MS = 400;

/** A function that an operation reaches with `call.ask(name, argument)`. It must answer with checked, plain data. */
export type Callback = (argument: never) => unknown;

/** One call of a native operation. */
export interface Request {
  /** The name given to `OPERATION` in native/. */
  operation: string;
  /** Checked, plain data: what the operation reads as `call["name"]`. */
  args: object;
  /** The addon that has the operation, if not the client's. */
  addon?: Addon;
  signal?: AbortSignal | undefined;
  callbacks?: Record<string, Callback | undefined>;
  /** Whether the call may commit, so that its errors have `committed` and its result is a `CommitInfo`. */
  commits?: boolean;
  /** Puts the call in a queue, at the moment when it starts. */
  enqueue?: (ticket: Ticket) => Place | Promise<Place>;
  /** Takes the handle of what the operation kept with `call.keep`. */
  onHandle?: (handle: Handle) => void;
  /** Runs once when the call has ended in any way, if it was ever started. It must not throw. */
  onEnd?: () => void;
}

/** Where a call's streamed output goes. If `take` returns a promise, the worker is held back until it resolves. */
export interface Sink {
  take(batch: Batch): Promise<void> | undefined;
  /** Only on a sink with a reader, who wants output as it comes: stop holding the worker back. */
  readAhead?: () => void;
}

interface Stop {
  error: unknown;
  aborted: boolean;
}

/** Takes one request through its queue, its worker and its callbacks. */
export class Call {
  readonly #request: Request;
  readonly #sink: Sink | undefined;
  readonly #ticket: Ticket;
  readonly #slot: scheduler.Slot = { parked: false, idle: false };
  #worker: NativeWorker | undefined;
  #stop: Stop | undefined;
  /** Ends the current wait for anything other than the worker. */
  #interrupt: (() => void) | undefined;
  #giveUp: (() => void) | undefined;
  #toldOfCommit = false;
  #grace: NodeJS.Timeout | undefined;

  constructor(request: Request, sink?: Sink) {
    this.#request = request;
    this.#sink = sink;
    this.#ticket = new Ticket(sink?.readAhead);
  }

  /** Starts the call, and gives the operation's result. */
  async run(): Promise<unknown> {
    const { signal, onEnd } = this.#request;
    const unsubscribe = signal && onAbort(signal, () => this.#halt({ error: signal.reason, aborted: true }));
    try {
      const ending = await new Promise<Ending | undefined>((resolve, reject) => {
        this.#giveUp = () => resolve(undefined);
        this.#drive().then(resolve, reject);
      });
      const result = this.#conclude(ending);
      if (this.#stop && !this.#toldOfCommit) await this.#tellOfCommit(result as CommitInfo);
      return result;
    } finally {
      this.#giveUp = undefined;
      clearTimeout(this.#grace);
      unsubscribe?.();
      onEnd?.();
    }
  }

  /** Stops the operation, and makes `run` reject with `error`. */
  stop(error: unknown): void {
    this.#halt({ error, aborted: false });
  }

  #halt(stop: Stop): void {
    this.#stop ??= stop;
    this.#interrupt?.();
    const worker = this.#worker;
    if (!worker || !this.#giveUp || this.#grace) return;
    worker.cancel();
    // What a callback threw cannot tell whether the commit landed, so only an abort leaves one without its verdict.
    if (this.#request.commits && !stop.aborted) return;
    this.#grace = setTimeout(() => {
      if (worker.landed) return;
      this.#stop = stop;
      worker.abandon();
      scheduler.abandon(this.#slot);
      this.#ticket.abandon();
      this.#giveUp?.();
    }, GRACE_MS);
  }

  async #drive(): Promise<Ending> {
    const { operation, args, addon = addonFor(), callbacks = {}, enqueue } = this.#request;
    try {
      if (enqueue && !this.#stop) await this.#unlessStopped(this.#ticket.after(enqueue(this.#ticket)));
      const turn = this.#stop ? undefined : scheduler.acquire(this.#slot, this.#ticket.nested);
      if (turn) await this.#unlessStopped(turn);
      if (this.#stop) return {};
      const wanted = Object.keys(callbacks).filter((name) => callbacks[name]);
      this.#worker = new NativeWorker(addon, operation, { callbacks: wanted, ...args });
      return await this.#pump(this.#worker);
    } finally {
      scheduler.release(this.#slot);
      this.#ticket.end();
    }
  }

  async #pump(worker: NativeWorker): Promise<Ending> {
    for (;;) {
      const batch = await worker.next(Boolean(this.#sink?.readAhead) && !this.#stop);
      const hasOutput = Boolean(batch.records ?? batch.bytes);
      try {
        const held = hasOutput && !this.#stop && this.#sink?.take(batch);
        if (held) await this.#parked(held);
        if (batch.question && !this.#stop) await this.#answer(worker, batch.question);
      } catch (error) {
        this.stop(error);
      }
      if (batch.handle) this.#request.onHandle?.(batch.handle);
      if (batch.ending) return readEnding(batch.ending);
      // A worker that is always ahead would otherwise keep the event loop from turning.
      if (hasOutput) await setImmediate();
    }
  }

  async #answer(worker: NativeWorker, question: string): Promise<void> {
    const { callback, argument } = decode<{ callback: string; argument: never }>(question);
    this.#toldOfCommit ||= callback === 'onCommit';
    const answer = await this.#parked(this.#ticket.runCallback(() => this.#request.callbacks?.[callback]?.(argument)));
    if (!this.#stop) worker.answer(answer);
  }

  /** For a commit that landed though the call was stopped, when the worker could no longer ask. */
  async #tellOfCommit(commit: CommitInfo): Promise<void> {
    try {
      await this.#request.callbacks?.onCommit?.(commit as never);
    } catch (error) {
      commit.callbackError ??= error;
    }
  }

  async #parked<T>(wait: Promise<T>): Promise<T | undefined> {
    this.#slot.parked = true;
    try {
      return await this.#unlessStopped(wait);
    } finally {
      this.#slot.parked = this.#slot.idle = false;
    }
  }

  #unlessStopped<T>(wait: Promise<T>): Promise<T | undefined> {
    return new Promise((resolve, reject) => {
      this.#interrupt = () => resolve(undefined);
      wait.then(resolve, reject);
      if (this.#stop) resolve(undefined);
    });
  }

  /** @param ending Missing if the worker was abandoned. */
  #conclude(ending: Ending | undefined): unknown {
    const stop = this.#stop;
    if (stop && !(this.#worker?.landed && ending && !ending.error)) {
      throw stop.aborted ? this.#withCommitted(new AbortError(stop.error), ending) : stop.error;
    }
    try {
      const result = resultOf(ending as Ending);
      if (stop && !stop.aborted) (result as CommitInfo).callbackError = stop.error;
      return result;
    } catch (error) {
      throw error instanceof SvnError ? this.#withCommitted(error, ending) : error;
    }
  }

  #withCommitted(error: SvnError | AbortError, ending: Ending | undefined): Error {
    // A call that failed after landing made one of several commits, as for targets in two repositories.
    const unknown = !ending || ending.mayHaveLanded || this.#worker?.landed;
    if (this.#request.commits) error.committed = unknown ? 'unknown' : false;
    return error;
  }
}
