import { setImmediate } from 'node:timers';

/** One step of a report or a commit, as native/ra/commands.h reads it. */
export interface Command {
  type: string;
  [field: string]: unknown;
}

/** The caller is held back once this much is waiting for the worker. */
const FULL = 256 * 1024;
/** What a command counts for, apart from its data. */
const COMMAND_SIZE = 256;

const ignore = (): void => {};

/**
 * The commands that a report or a commit's drive has made, on their way to the worker in batches. It also keeps the
 * rules that both have: no step after the end, and none after one that failed.
 */
export class Commands {
  readonly #subject: string;
  #waiting: Command[] = [];
  #size = 0;
  #wakeWorker: (() => void) | undefined;
  #room: { promise: Promise<void>; resolve: () => void } | undefined;
  #failure: { error: unknown } | undefined;
  #stopped: { error: unknown } | undefined;
  #driveEnded = false;
  #finishSent = false;

  /** @param subject What the caller was lent, such as "The reporter". */
  constructor(subject: string) {
    this.#subject = subject;
  }

  /** Set when the call is to reject with this, whatever the worker says. */
  get stopped(): { error: unknown } | undefined {
    return this.#stopped;
  }

  /**
   * Runs one method of the caller's. Its failure is the whole call's, so a caller who does not await it is told all
   * the same, and has no unhandled rejection.
   */
  step<T>(body: () => T | Promise<T>): Promise<T> {
    const result = this.#perform(body);
    result.catch(ignore);
    return result;
  }

  /** Adds a command with `size` bytes of data. Await the result before adding much more. */
  push(command: Command, size = 0): Promise<void> | undefined {
    this.#refuseIfOver();
    if (this.#waiting.push(command) === 1) setImmediate(() => this.#wakeWorker?.());
    this.#size += COMMAND_SIZE + size;
    if (this.#size < FULL) return undefined;
    this.#wakeWorker?.();
    if (!this.#room) {
      let resolve!: () => void;
      const promise = new Promise<void>((settle) => {
        resolve = settle;
      });
      this.#room = { promise, resolve };
    }
    return this.#room.promise;
  }

  /** Runs the caller's function, and then finishes or aborts. `conclude` makes the last checks. */
  async drive(body: () => unknown, conclude: () => void): Promise<void> {
    try {
      await body();
      if (this.#failure) throw this.#failure.error;
      conclude();
      this.#waiting.push({ type: 'finish' });
      this.#wakeWorker?.();
    } catch (error) {
      this.abort(error);
    }
    this.#driveEnded = true;
  }

  /** Has the worker abort in good order, and the call reject with `error`. False if it is too late for that. */
  abort(error: unknown): boolean {
    if (this.#finishSent) return false;
    this.#stopped ??= { error };
    this.end(error);
    this.#waiting = [{ type: 'abort' }];
    this.#wakeWorker?.();
    return true;
  }

  /** The call has failed, and so will any further step. */
  end(error: unknown): void {
    this.#failure ??= { error };
    this.#makeRoom();
  }

  /** The next batch, for the worker. */
  async take(): Promise<Command[]> {
    while (this.#waiting.length === 0) {
      await new Promise<void>((resolve) => {
        this.#wakeWorker = resolve;
      });
    }
    this.#finishSent = this.#waiting.at(-1)?.type === 'finish';
    this.#size = 0;
    this.#makeRoom();
    return this.#waiting.splice(0);
  }

  async #perform<T>(body: () => T | Promise<T>): Promise<T> {
    this.#refuseIfOver();
    try {
      const result = body();
      return result instanceof Promise ? await result : result;
    } catch (error) {
      this.#failure ??= { error };
      throw error;
    }
  }

  #refuseIfOver(): void {
    if (this.#driveEnded) throw new TypeError(`${this.#subject} was used after its callback had ended`);
    if (this.#failure) throw this.#failure.error;
  }

  #makeRoom(): void {
    this.#room?.resolve();
    this.#room = undefined;
  }
}
