import { type AddonName, loadAddon } from './load-addon';

declare const opaque: unique symbol;

/** A reference to native state that outlives a call. The state is freed at `release` or garbage collection. */
export type Handle = { readonly [opaque]: 'handle' };

/** A running call. It is cancelled at garbage collection. */
export type Job = { readonly [opaque]: 'job' };

/** What a call has produced since the last `take`, in this order. The strings are JSON, for `decode`. */
export interface Batch {
  records?: string;
  bytes?: Buffer;
  question?: string;
  ending?: string;
  handle?: Handle;
}

/** The exports of native/addon.cc. */
export interface Addon {
  connect(onWake: (id: number) => void): {
    start(id: number, operation: string, args: object): Job;
    keepAlive(alive: boolean): void;
  };
  /** Gives nothing if no batch is ready, and then wakes when one is. If `eager`, any output makes a batch. */
  take(job: Job, eager: boolean): Batch | undefined;
  answer(job: Job, value: unknown): void;
  cancel(job: Job): void;
  landed(job: Job): boolean;
  callSync(operation: string, args: object): Batch;
  release(handle: Handle): void;
  busyWorkers(): number;
}

const loaded: Record<string, Addon> = {};

function load(name: AddonName): Addon {
  const addon = loadAddon(name) as Addon;
  // Elsewhere the addon does this by itself. A worker thread's end is not the process's.
  if (process.platform === 'win32' && !loaded.client && !loaded.repos && require('node:worker_threads').isMainThread) {
    process.on('exit', () => addon.callSync('stopWorkers', {}));
  }
  return addon;
}

/** One of the two addons, which need share no handles. A hook loads only `'repos'`, and so no network library. */
export function addonFor(name: AddonName = 'client'): Addon {
  loaded[name] ??= load(name);
  return loaded[name];
}

/** How many native threads are in a call, in the whole process. */
export function busyWorkers(): number {
  const { client, repos } = loaded;
  return (client?.busyWorkers() ?? 0) + (repos && repos !== client ? repos.busyWorkers() : 0);
}
