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
interface Addon {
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

function load(): Addon {
  const root = join(__dirname, '..', '..');
  try {
    return require('bindings')({ bindings: 'svn.node', module_root: root });
  } catch (cause) {
    const { installAdvice } = require('../../scripts/system-packages.js');
    const reason = String((cause as Error).message).split('\n')[0];
    throw new Error(
      `libsvn could not load its addon: ${reason}\nInstall Subversion, then run "npm rebuild libsvn":\n${installAdvice([])}`,
      { cause },
    );
  }
}

/** The native addon. */
export const addon = load();
