import { join } from 'node:path';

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

function load(name: string): Addon {
  const root = join(__dirname, '..', '..');
  try {
    return require('bindings')({
      bindings: `svn_${name}.node`,
      module_root: root,
      // What was built here comes before what was built elsewhere. The variable selects a sanitizer's build.
      try: process.env.LIBSVN_BUILD
        ? [['module_root', process.env.LIBSVN_BUILD, 'bindings']]
        : [
            ['module_root', 'build', 'Release', 'bindings'],
            ['module_root', 'prebuilds', `${process.platform}-${process.arch}`, 'bindings'],
          ],
    });
  } catch (cause) {
    const { installAdvice } = require('../../scripts/system-packages.js');
    const reason = String((cause as Error).message).split('\n')[0];
    throw new Error(
      `libsvn could not load its addon: ${reason}\nInstall Subversion, then run "npm rebuild libsvn":\n${installAdvice([])}`,
      { cause },
    );
  }
}

const loaded: Record<string, Addon> = {};

/** One of the two addons, which share no handles. A hook loads only `'repos'`, and so no network library. */
export function addonFor(name: 'client' | 'repos' = 'client'): Addon {
  loaded[name] ??= load(name);
  return loaded[name];
}

/** How many native threads are in a call, in the whole process. */
export function busyWorkers(): number {
  return (loaded.client?.busyWorkers() ?? 0) + (loaded.repos?.busyWorkers() ?? 0);
}
