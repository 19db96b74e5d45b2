import { clearInterval, setInterval } from 'node:timers';
import { busyWorkers } from './addon';

/** Calls that run at once. Most of them wait for a disk or a server, so this is more than the cores. */
const MAX_RUNNING = 16;
/** Threads in all, with those that wait for a callback or a reader. */
const MAX_THREADS = 512;
const TICK_MS = 20;
const STALL_TICKS = 10_000 / TICK_MS;

/** A call's claim on a thread. */
export interface Slot {
  /** Whether the worker is waiting for JavaScript: for a callback, or for a reader. */
  parked: boolean;
  /** Whether it was so at the last tick, and has not run since. */
  idle: boolean;
}

interface Waiter {
  admit(): void;
  refuse(error: Error): void;
}

const running = new Set<Slot>();
const waiting = new Map<Slot, Waiter>();
const abandoned = new Set<Slot>();
let ticker: NodeJS.Timeout | undefined;
let stalledTicks = 0;

function admitWaiting(): void {
  let threads = waiting.size > 0 ? busyWorkers() - abandoned.size : 0;
  for (const [slot, waiter] of waiting) {
    if (running.size >= MAX_RUNNING || threads++ >= MAX_THREADS) break;
    waiting.delete(slot);
    running.add(slot);
    stalledTicks = 0;
    waiter.admit();
  }
  if (waiting.size > 0) {
    ticker ??= setInterval(tick, TICK_MS);
  } else if (ticker) {
    clearInterval(ticker);
    ticker = undefined;
  }
}

// A parked call may be waiting for one that is in the queue, so it gives up its place.
function tick(): void {
  for (const slot of running) {
    if (slot.idle) running.delete(slot);
    slot.idle = slot.parked;
  }
  if (running.size === 0 && ++stalledTicks > STALL_TICKS) {
    const message = `Too many calls: ${MAX_THREADS} are waiting for a callback, or for their stream to be read`;
    for (const waiter of waiting.values()) waiter.refuse(new RangeError(message));
    waiting.clear();
  }
  admitWaiting();
}

/**
 * Gives `slot` a thread: at once, or when the promise that this then returns resolves. A nested call does not queue,
 * since a running one is waiting for it.
 */
export function acquire(slot: Slot, nested: boolean): Promise<void> | undefined {
  const hasTurn = nested || (waiting.size === 0 && running.size < MAX_RUNNING);
  if (hasTurn && busyWorkers() - abandoned.size < MAX_THREADS) {
    if (!nested) running.add(slot);
    return undefined;
  }
  return new Promise((admit, refuse) => {
    waiting.set(slot, { admit, refuse });
    admitWaiting();
  });
}

/** The call has ended, or has left the queue. */
export function release(slot: Slot): void {
  waiting.delete(slot);
  running.delete(slot);
  abandoned.delete(slot);
  if (ticker) admitWaiting();
}

/** The call's worker is stuck, and stops counting against the limits. */
export function abandon(slot: Slot): void {
  abandoned.add(slot);
  running.delete(slot);
  admitWaiting();
}
