import { clearTimeout, setTimeout } from 'node:timers';
import { addon, type Batch, type Job } from './addon';

/** How long output may wait for more to join it, when someone is reading as it comes. */
const GATHER_MS = 4;

const sleepers = new Map<number, () => void>();
/** The sleepers that keep the process alive. */
const keepers = new Set<number>();
let connection: ReturnType<typeof addon.connect> | undefined;
let lastId = 0;

function connect(): NonNullable<typeof connection> {
  connection ??= addon.connect((id) => sleepers.get(id)?.());
  return connection;
}

function keepAlive(id: number, alive: boolean): void {
  const before = keepers.size > 0;
  if (alive) keepers.add(id);
  else keepers.delete(id);
  if (before !== keepers.size > 0) connect().keepAlive(!before);
}

/**
 * One operation on a native thread. It keeps the process alive only while `next` is waiting for it, so an unread
 * stream or a callback that never settles does not.
 */
export class NativeWorker {
  readonly #id = ++lastId >>> 0;
  readonly #job: Job;
  #abandoned = false;
  #hasOutput = false;

  constructor(operation: string, args: object) {
    this.#job = connect().start(this.#id, operation, args);
  }

  /** Whether the operation has committed a revision. */
  get landed(): boolean {
    return addon.landed(this.#job);
  }

  /** The next batch. If `prompt`, output does not wait for a batch to fill. */
  async next(prompt: boolean): Promise<Batch> {
    for (let eager = prompt && !this.#hasOutput; ; eager = prompt) {
      const batch = addon.take(this.#job, eager);
      if (batch) {
        this.#hasOutput ||= Boolean(batch.records ?? batch.bytes);
        return batch;
      }
      await this.#sleep(prompt && !eager ? GATHER_MS : undefined);
    }
  }

  answer(value: unknown): void {
    addon.answer(this.#job, value);
  }

  cancel(): void {
    addon.cancel(this.#job);
  }

  /** Lets the process exit without it. */
  abandon(): void {
    this.#abandoned = true;
    keepAlive(this.#id, false);
  }

  #sleep(limit: number | undefined): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        sleepers.delete(this.#id);
        keepAlive(this.#id, false);
        resolve();
      };
      const timer = limit === undefined ? undefined : setTimeout(wake, limit);
      sleepers.set(this.#id, wake);
      keepAlive(this.#id, !this.#abandoned);
    });
  }
}
