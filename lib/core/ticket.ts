import { AsyncLocalStorage } from 'node:async_hooks';
import { setImmediate } from 'node:timers/promises';
import { SvnError } from '../errors';

/** Inside a callback: the calls that it has made so far. Gone from the frame once the callback has settled. */
const frames = new AsyncLocalStorage<{ calls?: Set<Ticket> }>();
let pendingCallbacks = 0;

/** What a queue guards, for the errors of those who cannot have their turn. */
export interface Guarded {
  /** Such as "The working copy '/a/b'". */
  name: string;
  code: string;
  errno: number;
}

/** A place in a queue: behind the `earlier` calls. */
export interface Place {
  earlier: Ticket[];
  guarded: Guarded;
}

const refusal = ({ name, code, errno }: Guarded, reason: string): SvnError =>
  new SvnError([{ code, errno, message: `${name} ${reason}` }]);

/** Something that happens once. Most calls never queue, so its promise is made only for one who waits. */
class Milestone {
  #promise: Promise<void> | undefined;
  #resolve: (() => void) | undefined;

  get promise(): Promise<void> {
    this.#promise ??= new Promise((resolve) => {
      this.#resolve = resolve;
    });
    return this.#promise;
  }

  reach(): void {
    this.#promise ??= REACHED;
    this.#resolve?.();
  }
}

const REACHED = Promise.resolve();

/** One call's place among the calls that wait for each other, in a queue or from inside a callback. */
export class Ticket {
  /** Whether a callback of another call made this one. */
  readonly nested: boolean;

  readonly #readAhead: (() => void) | undefined;
  /** Resolves when the calls behind this one may go on, or must be refused. */
  readonly #passed = new Milestone();
  readonly #workerEnded = new Milestone();
  #earlier: Ticket[] = [];
  /** For each of its callbacks that is running, the calls that this has made and that have not ended. */
  readonly #inner = new Set<Set<Ticket>>();
  readonly #siblings: Set<Ticket> | undefined;
  /** Abandoned calls whose workers may still hold what is guarded. */
  #stuck: Ticket[] = [];
  #queued: Promise<unknown> | undefined;
  #ended = false;

  /** @param readAhead Makes a streaming call run to its end without waiting for its reader. */
  constructor(readAhead?: () => void) {
    this.#siblings = frames.getStore()?.calls?.add(this);
    this.nested = this.#siblings !== undefined;
    this.#readAhead = readAhead;
  }

  /** Resolves when no worker of this call, or of one that it queued behind, is running. */
  get gone(): Promise<void> {
    return this.#passed.promise.then(async () => {
      await Promise.all(this.#stuck.map((ticket) => ticket.#workerEnded.promise));
    });
  }

  /**
   * Waits for the earlier calls. Rejects if they could never end, because they wait for this call, or because one
   * was aborted and its worker is stuck.
   */
  async after(place: Place | Promise<Place>): Promise<void> {
    const found = Promise.resolve(place);
    const turn = found.then(async ({ earlier }) => {
      this.#earlier = earlier;
      // The reader of a stream that is ahead in the queue may be the one who waits for this call.
      for (const ticket of earlier) ticket.#readAhead?.();
      await Promise.all(earlier.map((ticket) => ticket.#passed.promise));
      this.#earlier = [];
      this.#stuck = [...new Set(earlier.flatMap((ticket) => ticket.#stuck))].filter((ticket) => !ticket.#ended);
    });
    this.#queued = turn.catch(() => {});
    const { earlier, guarded } = await found;
    if (this.nested && earlier.length > 0) {
      // A callback that does not wait for this call has returned by then.
      await setImmediate();
      if (this.#waitsForItself()) throw refusal(guarded, 'is in use by a call that is waiting for this callback');
    }
    await turn;
    if (this.#stuck.length > 0) throw refusal(guarded, 'is still held by an aborted call that waits for its server');
  }

  /** Runs a callback of this call, so that the calls which it makes are known to hold this one up. */
  async runCallback<T>(callback: () => T): Promise<Awaited<T>> {
    const calls = new Set<Ticket>();
    const frame: { calls?: Set<Ticket> } = { calls };
    this.#inner.add(calls);
    pendingCallbacks++;
    try {
      return await frames.run(frame, callback);
    } finally {
      frame.calls = undefined;
      this.#inner.delete(calls);
      // While enabled, it slows every promise in the process.
      if (--pendingCallbacks === 0) frames.disable();
    }
  }

  /** Whether its turn was refused because an aborted call's worker is stuck. */
  get blocked(): boolean {
    return this.#stuck.length > 0;
  }

  /** The call has been given up, but its worker still runs. */
  abandon(): void {
    this.#stuck = [this];
    this.#passed.reach();
  }

  /** The call's worker has ended, or never started. */
  end(): void {
    this.#ended = true;
    this.#siblings?.delete(this);
    this.#workerEnded.reach();
    if (this.#queued) this.#queued.then(() => this.#passed.reach());
    else this.#passed.reach();
  }

  #waitsForItself(): boolean {
    const awaited = new Set(this.#earlier);
    for (const ticket of awaited) {
      for (const calls of [ticket.#earlier, ...ticket.#inner]) for (const next of calls) awaited.add(next);
    }
    return awaited.has(this);
  }
}
