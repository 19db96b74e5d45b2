import { clearTimeout, setTimeout } from 'node:timers';
import type { Handle } from '../core/addon';
import * as check from '../core/checks';
import { type Schema, shape } from '../core/options';
import { perform } from '../core/results';
import { callSync } from '../core/sync';

/** How a client keeps connections between calls. */
export interface ConnectionPoolOptions {
  /** How many idle connections to keep, 8 by default. It does not limit how many calls run at once. */
  maxSize?: number;
  /** Milliseconds after which an idle connection is closed, 10,000 by default. */
  idleTimeout?: number;
}

const limits = shape({ maxSize: check.count, idleTimeout: check.count } satisfies Schema<ConnectionPoolOptions>);

/** @internal */
export const connectionPoolOptions: check.Check<ConnectionPoolOptions> = (value, name) => {
  if (typeof value === 'boolean') return value ? {} : { maxSize: 0 };
  return limits(value, name);
};

/** @internal The script side of native/connection/connection_pool.h: the timer that closes idle connections. */
export class ConnectionPool {
  readonly handle: Handle;
  readonly #idleTimeout: number;
  #timer: NodeJS.Timeout | undefined;

  constructor({ maxSize = 8, idleTimeout = 10_000 }: ConnectionPoolOptions = {}) {
    this.handle = callSync('createConnectionPool', { maxSize, idleTimeout }).handle;
    this.#idleTimeout = idleTimeout;
  }

  /** A call has ended, and may have left a connection. */
  callEnded(): void {
    this.#timer ??= this.#sweepAfter(this.#idleTimeout);
  }

  #sweepAfter(ms: number): NodeJS.Timeout {
    const sweep = (): void => {
      const { result: next } = callSync<number | null>('closeIdleConnections', { connections: this.handle });
      this.#timer = next === null ? undefined : this.#sweepAfter(next);
    };
    // Node's timers may fire a little early by the addon's clock.
    return setTimeout(sweep, Math.min(ms + 20, 2 ** 31 - 1)).unref();
  }

  close(): Promise<void> {
    clearTimeout(this.#timer);
    return perform({ operation: 'closeConnectionPool', args: { connections: this.handle } });
  }
}
