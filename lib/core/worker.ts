import { clearTimeout, setTimeout } from 'node:timers';
import type { Addon, Batch, Job } from './addon';

/** How long output may wait for more to join it, when someone is reading as it comes. */
const GATHER_MS = 4;

/** How one addon wakes this environment's calls. */
class Link {
  readonly sleepers = new Map<number, () => void>();
  readonly native: ReturnType<Addon['connect']>;
  /** The sleepers that keep the process alive. */
  readonly #keepers = new Set<number>();

  constructor(addon: Addon) {
    this.native = addon.connect((id) => this.sleepers.get(id)?.());
  }

  keepAlive(id: number, alive: boolean): void {
    const before = this.#keepers.size > 0;
    if (alive) this.#keepers.add(id);
    else this.#keepers.delete(id);
    if (before !== this.#keepers.size > 0) this.native.keepAlive(!before);
  }
}

const links = new Map<Addon, Link>();
let lastId = 0;

/**
 * One operation on a native thread. It keeps the process alive only while `next` is waiting for it, so an unread
 * stream or a callback that never settles does not.
 */
export class NativeWorker {
  readonly #id = ++lastId >>> 0;
  readonly #addon: Addon;
  readonly #link: Link;
  readonly #job: Job;
  #abandoned = false;
  #hasOutput = false;

  constructor(addon: Addon, operation: string, args: object) {
    this.#addon = addon;
    this.#link = links.get(addon) ?? new Link(addon);
    links.set(addon, this.#link);
    this.#job = this.#link.native.start(this.#id, operation, args);
  }

  /** Whether the operation has committed a revision. */
  get landed(): boolean {
    return this.#addon.landed(this.#job);
  }

  /** The next batch. If `prompt`, output does not wait for a batch to fill. */
  async next(prompt: boolean): Promise<Batch> {
    for (let eager = prompt && !this.#hasOutput; ; eager = prompt) {
      const batch = this.#addon.take(this.#job, eager);
      if (batch) {
        this.#hasOutput ||= Boolean(batch.records ?? batch.bytes);
        return batch;
      }
      await this.#sleep(prompt && !eager ? GATHER_MS : undefined);
    }
  }

  answer(value: unknown): void {
    this.#addon.answer(this.#job, value);
  }

  cancel(): void {
    this.#addon.cancel(this.#job);
  }

  /** Lets the process exit without it. */
  abandon(): void {
    this.#abandoned = true;
    this.#link.keepAlive(this.#id, false);
  }

  #sleep(limit: number | undefined): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        this.#link.sleepers.delete(this.#id);
        this.#link.keepAlive(this.#id, false);
        resolve();
      };
      const timer = limit === undefined ? undefined : setTimeout(wake, limit);
      this.#link.sleepers.set(this.#id, wake);
      this.#link.keepAlive(this.#id, !this.#abandoned);
    });
  }
}
