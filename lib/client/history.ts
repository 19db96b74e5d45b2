import type { Request } from '../core/call';
import * as check from '../core/checks';
import { range, readOptions, type Schema } from '../core/options';
import { collect, iterate } from '../core/results';
import type { LogEntry, Revision, RevisionRange, Target } from '../types';
import { type CallOptions, callSchema } from './callbacks';
import { coreOf } from './core';

/** The options of `log` and `iterLog`. */
export interface LogOptions extends CallOptions {
  /**
   * The first revision listed. By default the peg revision or else HEAD. For a working file that has no place in HEAD,
   * since it is a local copy or has been moved or deleted there, BASE.
   */
  revisionStart?: Revision;
  /** The last revision listed, 0 by default. */
  revisionEnd?: Revision;
  /** Several ranges, in place of `revisionStart` and `revisionEnd`. */
  ranges?: readonly RevisionRange[];
  /** Only the revisions that changed these paths below a URL. */
  paths?: readonly string[];
  /** The revision in which the target has the given name. */
  pegRevision?: Revision;
  /** At most this many entries; 0 is no limit. */
  limit?: number;
  /** Fills in `changedPaths`. */
  discoverChangedPaths?: boolean;
  /** Stops at a copy, like `svn --stop-on-copy`. */
  strictNodeHistory?: boolean;
  /** Lists the revisions that each one merged after it, with a greater `mergeDepth`. */
  includeMergedRevisions?: boolean;
  /** The revision properties to fetch. By default svn:author, svn:date and svn:log, which fill the entry's fields. */
  revprops?: readonly string[] | 'all';
}

/** The options of `annotate` and `iterAnnotate`. */
export interface AnnotateOptions extends CallOptions {
  /** Older lines get no revision. 0 by default. */
  revisionStart?: Revision;
  /** The revision whose lines are listed. By default the peg revision. */
  revisionEnd?: Revision;
  /** The revision in which the target has the given name. By default HEAD for a URL, else the working file. */
  pegRevision?: Revision;
  /** Ignores changes in the amount of white space, or all of it. */
  ignoreSpace?: 'none' | 'change' | 'all';
  ignoreEolStyle?: boolean;
  /** Annotates a file that is marked as binary. */
  ignoreMimeType?: boolean;
  /** Fills in the `merged` fields. */
  includeMergedRevisions?: boolean;
  /** `'buffer'` gives each line's exact bytes. */
  encoding?: 'utf8' | 'buffer';
}

/** One line of a file, with the revision that last changed it. */
export interface BlameLine<Line = string> {
  /** From 1. */
  lineNumber: number;
  /** Without its line end. */
  line: Line;
  /** `null` for a local change, or a line older than `revisionStart`. */
  revision: number | null;
  author: string | null;
  date: Date | null;
  /** The revision that changed the line before it was merged here. */
  mergedRevision: number | null;
  mergedAuthor: string | null;
  mergedDate: Date | null;
  mergedPath: string | null;
  localChange: boolean;
}

const logSchema = {
  ...callSchema,
  revisionStart: check.revision,
  revisionEnd: check.revision,
  ranges: check.arrayOf(range),
  paths: check.arrayOf(check.reposPath),
  pegRevision: check.revision,
  limit: check.count,
  discoverChangedPaths: check.boolean,
  strictNodeHistory: check.boolean,
  includeMergedRevisions: check.boolean,
  revprops: check.revpropNames,
} satisfies Schema<LogOptions>;

const annotateSchema = {
  ...callSchema,
  revisionStart: check.revision,
  revisionEnd: check.revision,
  pegRevision: check.revision,
  ignoreSpace: check.oneOf('none', 'change', 'all'),
  ignoreEolStyle: check.boolean,
  ignoreMimeType: check.boolean,
  includeMergedRevisions: check.boolean,
  encoding: check.oneOf('utf8', 'buffer'),
} satisfies Schema<AnnotateOptions>;

function logRequest(client: object, target: unknown, options: unknown): Request {
  const { revisionStart, revisionEnd, ...args } = {
    target: check.target(target, 'target'),
    ...readOptions(options, logSchema),
  };
  if (args.ranges && (revisionStart ?? revisionEnd) !== undefined) {
    throw new TypeError('options.ranges cannot be combined with revisionStart or revisionEnd');
  }
  if (args.ranges) return coreOf(client).request('log', args);
  const start = revisionStart ?? args.pegRevision;
  const ranges = [{ start: start ?? 'HEAD', end: revisionEnd ?? 0 }];
  return coreOf(client).request('log', { ranges, startsByDefault: start === undefined, ...args });
}

function annotateRequest(client: object, target: unknown, options: unknown): Request {
  const args = { target: check.target(target, 'target'), ...readOptions(options, annotateSchema) };
  return coreOf(client).request('annotate', { ...args, asBytes: args.encoding === 'buffer' });
}

/** The methods of `Client` that read history. */
export class HistoryMethods {
  /**
   * The revisions that changed a target, newest first, following renames.
   *
   * @example
   * const entries = await client.log(url, { limit: 10, discoverChangedPaths: true });
   */
  async log(target: Target, options?: LogOptions): Promise<LogEntry[]> {
    return collect(logRequest(this, target, options));
  }

  /** `log`, an entry at a time. Leaving the loop cancels it. */
  iterLog(target: Target, options?: LogOptions): AsyncGenerator<LogEntry, void> {
    return iterate(logRequest(this, target, options));
  }

  /** Each line of a file with the revision that last changed it, like `svn blame`. */
  annotate(target: Target, options: AnnotateOptions & { encoding: 'buffer' }): Promise<BlameLine<Buffer>[]>;
  annotate(target: Target, options?: AnnotateOptions): Promise<BlameLine[]>;
  async annotate(target: Target, options?: AnnotateOptions): Promise<BlameLine<string | Buffer>[]> {
    return collect(annotateRequest(this, target, options));
  }

  /** `annotate`, a line at a time. */
  iterAnnotate(
    target: Target,
    options: AnnotateOptions & { encoding: 'buffer' },
  ): AsyncGenerator<BlameLine<Buffer>, void>;
  iterAnnotate(target: Target, options?: AnnotateOptions): AsyncGenerator<BlameLine, void>;
  iterAnnotate(target: Target, options?: AnnotateOptions): AsyncGenerator<BlameLine<string | Buffer>, void> {
    return iterate(annotateRequest(this, target, options));
  }
}
