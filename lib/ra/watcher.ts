import { clearTimeout, setTimeout } from 'node:timers';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ClientCore } from '../client/core';
import type { Request } from '../core/call';
import { collect, run } from '../core/results';
import { onAbort } from '../core/signals';
import { AbortError, SvnError } from '../errors';
import type { LogEntry, NodeKind, Props } from '../types';
import { SessionCore } from './core';

/** A connection whose other end has vanished stays silent for ever. A page of the log may take much longer. */
const LOOK_TIMEOUT_MS = 60_000;
const LOG_TIMEOUT_MS = 600_000;
const PAGE_SIZE = 500;
const MAX_BACKOFF_MS = 60_000;

/** Waiting cures none of these. */
const FINAL =
  /^SVN_ERR_(AUTHN_|AUTHZ_|RA_NOT_AUTHORIZED|RA_DAV_FORBIDDEN|RA_UUID_MISMATCH|RA_SERF_SSL_CERT_UNTRUSTED|MALFORMED_FILE)/;
/** From a URL that has never worked, these mean that it is wrong. Later, that the server is not quite up yet. */
const WRONG_URL =
  /^SVN_ERR_(RA_ILLEGAL_URL|BAD_URL|FS_NOT_FOUND|RA_SVN_REPOS_NOT_FOUND|RA_LOCAL_REPOS_OPEN_FAILED|RA_SESSION_URL_MISMATCH)/;

const svnError = (code: string, errno: number, message: string): SvnError => new SvnError([{ code, errno, message }]);

/** The checked options of `watchLog`. */
interface Settings {
  signal?: AbortSignal;
  after?: unknown;
  interval?: number;
  onError?: (error: SvnError) => unknown;
  paths?: string[];
  discoverChangedPaths?: boolean;
  revprops?: unknown;
}

/** One `watchLog`. */
export class Watcher {
  readonly #client: ClientCore;
  readonly #url: string;
  readonly #settings: Settings;
  readonly #stopped = new AbortController();
  #session: SessionCore | undefined;
  #uuid: string | undefined;
  /** The date of r0, by which a kept connection can tell that the repository may have been replaced. */
  #birth: unknown;
  /** Every revision up to this one has been dealt with. */
  #cursor: number | undefined;
  #highest = 0;
  #standingProblem: string | undefined;

  constructor(client: ClientCore, url: string, settings: Settings) {
    this.#client = client;
    this.#url = url;
    this.#settings = settings;
  }

  /** Ends `entries` without an error, even while it waits. */
  stop(): void {
    this.#stopped.abort();
  }

  async *entries(): AsyncGenerator<LogEntry, void> {
    const { signal, interval = 10_000, onError } = this.#settings;
    const unsubscribe = signal && onAbort(signal, () => this.stop());
    try {
      for (let failures = 0; !this.#stopped.signal.aborted; ) {
        const page = await this.#nextPage().catch((error: unknown) => this.#outlast(error));
        failures = page instanceof SvnError ? failures + 1 : 0;
        if (page instanceof SvnError) await onError?.(page);
        if (!Array.isArray(page))
          await this.#pause(Math.max(interval, Math.min(interval * 2 ** Math.min(failures, 5), MAX_BACKOFF_MS)));
        for (const entry of Array.isArray(page) ? page : []) if (!this.#stopped.signal.aborted) yield entry;
      }
      if (signal?.aborted) throw new AbortError(signal.reason);
    } finally {
      unsubscribe?.();
      await this.#disconnect();
    }
  }

  /** Gives an error that may pass, and throws any other. */
  async #outlast(error: unknown): Promise<SvnError | undefined> {
    if (this.#stopped.signal.aborted) return undefined;
    if (!(error instanceof SvnError)) throw error;
    if (error.chain.some(({ code }) => FINAL.test(code) || (this.#cursor === undefined && WRONG_URL.test(code))))
      throw error;
    await this.#disconnect();
    return error;
  }

  /** The next entries, which may be none though there is more to read. Nothing once it has caught up. */
  async #nextPage(): Promise<LogEntry[] | undefined> {
    const latest = await this.#look();
    this.#cursor ??= await this.#start(latest);
    const cursor = this.#cursor;
    if (latest < this.#highest) {
      this.#raiseOnce(
        svnError(
          'SVN_ERR_FS_NO_SUCH_REVISION',
          160006,
          `The repository of '${this.#url}' has gone back to before r${this.#highest}`,
        ),
      );
    }
    this.#highest = Math.max(this.#highest, latest);
    if (latest <= cursor) return undefined;
    if ((await this.#readBirth()) !== this.#birth) await this.#reconnect();

    // A log is of the nodes that are there in its last revision, so it must end before one of them is deleted.
    const watched = this.#settings.paths?.length ? this.#settings.paths : [''];
    let end = latest;
    for (const path of watched) {
      const deleted = await this.#ask<number | null>('raGetDeletedRev', {
        path,
        pegRevision: cursor,
        endRevision: end,
      });
      if (deleted !== null && deleted > cursor + 1) end = deleted - 1;
    }
    const paths: string[] = [];
    for (const path of watched) if (await this.#exists(path, end)) paths.push(path);
    if (paths.length === 0) this.#raiseOnce(this.#notFound());
    else this.#standingProblem = undefined;

    const { discoverChangedPaths, revprops } = this.#settings;
    const args = {
      paths,
      revisionStart: cursor + 1,
      revisionEnd: end,
      limit: PAGE_SIZE,
      discoverChangedPaths,
      revprops,
    };
    const read = (signal: AbortSignal): Promise<LogEntry[]> => collect(this.#request('raGetLog', args, signal));
    const page = paths.length > 0 ? await this.#within(LOG_TIMEOUT_MS, read) : [];
    this.#cursor = page.length === PAGE_SIZE ? (page.at(-1) as LogEntry).revision : end;
    return page;
  }

  async #start(latest: number): Promise<number> {
    const { after } = this.#settings;
    const cursor = after === undefined ? latest : await this.#ask<number>('raRevision', { revision: after });
    if (!(await this.#exists('', latest)) && !(cursor < latest && (await this.#exists('', cursor))))
      throw this.#notFound();
    return cursor;
  }

  /** The latest revision. On a kept connection, this is one request. */
  async #look(): Promise<number> {
    if (!this.#session) await this.#reconnect();
    const { latest, uuid } = await this.#ask<{ latest: number; uuid: string }>('raLook', {});
    this.#requireSame(uuid);
    return latest;
  }

  async #reconnect(): Promise<void> {
    await this.#disconnect();
    this.#session = await this.#within(LOOK_TIMEOUT_MS, (signal) =>
      SessionCore.open(this.#client, { url: this.#url, signal }),
    );
    this.#requireSame(this.#session.address.uuid);
    this.#birth = await this.#readBirth();
  }

  async #disconnect(): Promise<void> {
    const session = this.#session;
    this.#session = undefined;
    await session?.close();
  }

  #requireSame(uuid: string): void {
    this.#uuid ??= uuid;
    if (uuid === this.#uuid) return;
    throw svnError(
      'SVN_ERR_RA_UUID_MISMATCH',
      170009,
      `'${this.#url}' is no longer in the repository ${this.#uuid}, but in ${uuid}`,
    );
  }

  async #readBirth(): Promise<string> {
    return String((await this.#ask<Props>('raRevProplist', { revision: 0 }))['svn:date']);
  }

  async #exists(path: string, revision: number): Promise<boolean> {
    return (await this.#ask<NodeKind>('raCheckPath', { path, revision })) !== 'none';
  }

  #notFound(): SvnError {
    return svnError('SVN_ERR_FS_NOT_FOUND', 160013, `What is watched at '${this.#url}' does not exist`);
  }

  /** Throws `problem` for `onError` to be told, unless it has just been. */
  #raiseOnce(problem: SvnError): void {
    if (this.#standingProblem === problem.message) return;
    this.#standingProblem = problem.message;
    throw problem;
  }

  #request(operation: string, args: object, signal: AbortSignal): Request {
    return (this.#session as SessionCore).request(operation, { signal, ...args });
  }

  #ask<Result>(operation: string, args: object): Promise<Result> {
    return this.#within(LOOK_TIMEOUT_MS, (signal) => run<Result>(this.#request(operation, args, signal)));
  }

  async #within<Result>(ms: number, work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
    const limit = new AbortController();
    const timer = setTimeout(() => limit.abort(), ms);
    const unsubscribe = onAbort(this.#stopped.signal, () => limit.abort());
    try {
      return await work(limit.signal);
    } catch (error) {
      if (!limit.signal.aborted) throw error;
      throw svnError('ETIMEDOUT', 70007, `The server of '${this.#url}' has not answered for ${ms / 1000} seconds`);
    } finally {
      clearTimeout(timer);
      unsubscribe();
    }
  }

  async #pause(ms: number): Promise<void> {
    await sleep(ms, undefined, { signal: this.#stopped.signal }).catch(() => {});
  }
}
