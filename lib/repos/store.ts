import { addonFor, type Handle } from '../core/addon';
import type { Callback, Request } from '../core/call';
import * as check from '../core/checks';
import { callSync, type SyncOutput } from '../core/sync';
import type { AbortOptions } from '../types';

const addon = addonFor('repos');

/** Runs an operation of the repository addon now. */
export const callRepos = <Result = null, Item = never>(operation: string, args: object): SyncOutput<Result, Item> =>
  callSync(operation, args, addon);

/** Loaded at the first asynchronous call, which most hooks never make. */
export const results = (): typeof import('../core/results') => require('../core/results');

/** Where a repository is: a local path, or a `file:` URL. */
export const reposLocation: check.Check<string> = (value, name) => {
  const location = check.target(value, name);
  if (check.looksLikeUrl(location) && !/^file:/i.test(location)) {
    throw new TypeError(`${name} must be a local path or a file: URL, not '${location}'`);
  }
  return location;
};

/** The repository that holds a path, and the rest of that path. */
export const findRoot = (path: string): { root: string; below: string } | null =>
  callRepos<{ root: string; below: string } | null>('reposFindRoot', { path }).result;

/** Runs `work`, in which the addon knows the caller's argument `given` by the name `native`. */
export function naming<Result>(given: string, native: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof TypeError && error.message.startsWith(`${native} `))) throw error;
    throw new TypeError(given + error.message.slice(native.length));
  }
}

/** What a repository is opened with. */
interface Settings {
  lockTokens?: Record<string, string> | undefined;
}

/** One open repository, and the two ways to run an operation on it. */
export class Store {
  readonly path: string;
  readonly url: string;
  readonly #settings: Settings;
  #handle: Handle | undefined;
  #closed = false;

  /** @param creation Makes the repository, with these options. */
  constructor(reposPath: string, settings: Settings = {}, creation?: object) {
    this.#settings = settings;
    const { result, handle } = this.#open(reposPath, creation);
    this.path = result.path;
    this.url = result.url;
    this.#handle = handle;
  }

  #open(reposPath: string, creation?: object): SyncOutput<{ path: string; url: string }, never> {
    // Most of what is read through this handle is files, each once.
    return callRepos('reposOpen', {
      ...creation,
      ...this.#settings,
      reposPath,
      create: Boolean(creation),
      readOnce: true,
    });
  }

  /** Runs an operation now, on the open handle. */
  call<Result = null, Item = never>(operation: string, args?: object): SyncOutput<Result, Item> {
    this.requireOpen();
    this.#handle ??= this.#open(this.path).handle;
    return callRepos(operation, { repository: this.#handle, ...args });
  }

  /** A request whose worker opens the repository for itself, and so owes nothing to this object. */
  request(
    operation: string,
    { signal, ...args }: AbortOptions & Record<string, unknown>,
    callbacks: Record<string, Callback | undefined> = {},
  ): Request {
    this.requireOpen();
    return {
      addon,
      operation,
      args: { ...this.#settings, ...args, reposPath: this.path },
      signal,
      callbacks,
    };
  }

  requireOpen(): void {
    if (this.#closed) throw new TypeError('The repository is closed');
  }

  /** Frees the handle, with its files and with what it has read of the format and the UUID. `call` opens another. */
  release(): void {
    if (this.#handle) addon.release(this.#handle);
    this.#handle = undefined;
  }

  close(): void {
    this.#closed = true;
    this.release();
  }
}
