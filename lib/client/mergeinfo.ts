import type { Request } from '../core/call';
import * as check from '../core/checks';
import { range, readOptions, type Schema } from '../core/options';
import { collect, iterate } from '../core/results';
import type { LogEntry, Revision, RevisionRange, Target } from '../types';
import { type CallOptions, callSchema } from './callbacks';
import { coreOf } from './core';
import type { LogOptions } from './history';

/** The options of `mergeinfo`. */
export interface MergeinfoOptions extends CallOptions {
  /** `'merged'` by default. */
  show?: 'merged' | 'eligible';
  /** Only these revisions of the source, both ends included. */
  range?: RevisionRange;
  sourcePegRevision?: Revision;
  targetPegRevision?: Revision;
  /** `'infinity'` also looks at the mergeinfo of subtrees. */
  depth?: 'empty' | 'infinity';
}

/** The options of `mergeinfoLog` and `iterMergeinfoLog`. */
export interface MergeinfoLogOptions extends MergeinfoOptions, Pick<LogOptions, 'discoverChangedPaths' | 'revprops'> {}

/** The options of `suggestMergeSources`. */
export interface SuggestMergeSourcesOptions extends CallOptions {
  /** The revision in which the target has the given name. */
  pegRevision?: Revision;
}

const mergeinfoSchema = {
  ...callSchema,
  show: check.oneOf('merged', 'eligible'),
  range,
  sourcePegRevision: check.revision,
  targetPegRevision: check.revision,
  depth: check.oneOf('empty', 'infinity'),
} satisfies Schema<MergeinfoOptions>;

const logSchema = {
  ...mergeinfoSchema,
  discoverChangedPaths: check.boolean,
  revprops: check.revpropNames,
} satisfies Schema<MergeinfoLogOptions>;

const suggestSchema = { ...callSchema, pegRevision: check.revision } satisfies Schema<SuggestMergeSourcesOptions>;

function request(client: object, operation: string, source: unknown, target: unknown, checked: object): Request {
  const sides = { source: check.source(source, 'source'), target: check.target(target, 'target') };
  return coreOf(client).request(operation, { ...sides, ...checked });
}

/** The methods of `Client` that tell what has been merged. */
export class MergeinfoMethods {
  /** The revisions of `source` that have been merged into `target`, or that have yet to be. */
  async mergeinfo(source: Target, target: Target, options?: MergeinfoOptions): Promise<number[]> {
    return collect(request(this, 'mergeinfo', source, target, readOptions(options, mergeinfoSchema)));
  }

  /**
   * `mergeinfo` as log entries, like `svn mergeinfo --log`.
   *
   * @example
   * const waiting = await client.mergeinfoLog('^/trunk', 'branch-wc', { show: 'eligible' });
   */
  async mergeinfoLog(source: Target, target: Target, options?: MergeinfoLogOptions): Promise<LogEntry[]> {
    return collect(request(this, 'mergeinfoLog', source, target, readOptions(options, logSchema)));
  }

  /** `mergeinfoLog`, an entry at a time. */
  iterMergeinfoLog(source: Target, target: Target, options?: MergeinfoLogOptions): AsyncGenerator<LogEntry, void> {
    return iterate(request(this, 'mergeinfoLog', source, target, readOptions(options, logSchema)));
  }

  /** The URLs that `target` is likely to be merged from: what it was copied from, then the sources in its mergeinfo. */
  async suggestMergeSources(target: Target, options?: SuggestMergeSourcesOptions): Promise<string[]> {
    const args = { target: check.target(target, 'target'), ...readOptions(options, suggestSchema) };
    return collect(coreOf(this).request('suggestMergeSources', args));
  }
}
