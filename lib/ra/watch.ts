import { coreOf } from '../client/core';
import type { LogOptions } from '../client/history';
import * as check from '../core/checks';
import { readOptions, type Schema } from '../core/options';
import type { SvnError } from '../errors';
import type { AbortOptions, LogEntry, Revision, Target } from '../types';
import { Watcher } from './watcher';

/** The options of `watchLog`. */
export interface WatchLogOptions extends AbortOptions, Pick<LogOptions, 'discoverChangedPaths' | 'paths' | 'revprops'> {
  /** The last revision that is not wanted. By default HEAD, as it is when the loop first reaches the server. */
  after?: Revision;
  /** Milliseconds between two looks, 10,000 by default. */
  interval?: number;
  /** Told of each trouble that the watch outlasts, such as a server that is down. What it throws ends the watch. */
  onError?: (error: SvnError) => unknown;
}

const interval: check.Check<number> = (value, name) =>
  value === 0 ? check.refuse(name, 'at least 1', value) : check.count(value, name);

const schema = {
  signal: check.signal,
  after: check.revision,
  interval,
  onError: check.callback<(error: SvnError) => unknown>,
  discoverChangedPaths: check.boolean,
  paths: check.arrayOf(check.reposPath),
  revprops: check.revpropNames,
} satisfies Schema<WatchLogOptions>;

/** The method of `Client` that follows new commits. */
export class WatchMethods {
  /**
   * Each commit to a URL, oldest first and each once, with no end. It outlasts a server that is down or restarts. A
   * refused login, or another repository at the URL, ends it with that error.
   *
   * @example
   * for await (const { revision, author } of client.watchLog(url, { after: lastBuilt })) console.log(revision, author);
   */
  watchLog(url: Target, options?: WatchLogOptions): AsyncGenerator<LogEntry, void> {
    const watcher = new Watcher(coreOf(this), check.url(url, 'url'), readOptions(options, schema));
    const entries = watcher.entries();
    const end = entries.return.bind(entries);
    // A generator would first wait for the next commit.
    entries.return = (value) => {
      watcher.stop();
      return end(value);
    };
    return entries;
  }
}
