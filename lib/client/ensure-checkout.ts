import { lstatSync, realpathSync } from 'node:fs';
import * as check from '../core/checks';
import { readOptions, type Schema } from '../core/options';
import { run } from '../core/results';
import type { Depth, Revision, Target } from '../types';
import { type CallOptions, callSchema } from './callbacks';
import { coreOf } from './core';
import type { Outcome } from './update';

/** The options of `ensureCheckout`. */
export interface EnsureCheckoutOptions extends CallOptions {
  /** HEAD by default. */
  revision?: Revision;
  /** `'infinity'` by default, also for a working copy that is sparse now. */
  depth?: Depth;
  ignoreExternals?: boolean;
  /** Deletes all that a fresh checkout would not have: local changes, and unversioned and ignored files. */
  clean?: boolean;
}

/** What `ensureCheckout` came to. */
export interface EnsureCheckoutOutcome extends Outcome {
  revision: number;
  /** The revision that the working copy had; `null` if it was checked out anew. */
  previousRevision: number | null;
}

const schema = {
  ...callSchema,
  revision: check.revision,
  depth: check.depth,
  ignoreExternals: check.boolean,
  clean: check.boolean,
} satisfies Schema<EnsureCheckoutOptions>;

/** The one link that is followed is the one that the caller names. It is read now, to keep the order of calls. */
function folderAt(path: string): string {
  try {
    return lstatSync(path).isSymbolicLink() ? realpathSync(path) : path;
  } catch {
    // The operation says what is wrong with it, if anything is.
    return path;
  }
}

/** The method of `Client` for the checkout step of a build. */
export class EnsureCheckoutMethods {
  /**
   * Makes `path` a working copy of `url`, whatever the last build left there, by the cheapest way: a checkout, or a
   * cleanup, relocation, switch and update. It breaks the working copy's locks, so no other process may be using it.
   * A folder that has content and is not a working copy's root is an error, and is left as it is.
   *
   * @example
   * const { previousRevision, revision } = await client.ensureCheckout(url, 'build/src', { clean: true });
   */
  async ensureCheckout(url: Target, path: string, options?: EnsureCheckoutOptions): Promise<EnsureCheckoutOutcome> {
    const args = {
      url: check.url(url, 'url'),
      path: folderAt(check.localPath(path, 'path')),
      ...readOptions(options, schema),
    };
    return run(coreOf(this).change('ensureCheckout', [args.path], args));
  }
}
