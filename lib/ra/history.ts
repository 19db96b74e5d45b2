import type { LogOptions } from '../client/history';
import * as check from '../core/checks';
import { readOptions, type Schema } from '../core/options';
import { collect, iterate, run } from '../core/results';
import type { LogEntry, Revision } from '../types';
import { sessionCoreOf } from './core';
import type { FileRevision } from './events';
import { type FileRevisionDelta, type FileRevisionText, readFileRevisions } from './file-revs';
import { optionalRevision, reposPaths, type SessionCallOptions, sessionSchema } from './options';

/** The options of `RaSession.getLog` and `iterLog`. */
export interface GetLogOptions
  extends SessionCallOptions,
    Pick<LogOptions, 'limit' | 'discoverChangedPaths' | 'strictNodeHistory' | 'includeMergedRevisions' | 'revprops'> {
  /** The first revision listed, HEAD by default. The paths are as in the later of the two. */
  revisionStart?: Revision;
  /** The last revision listed, 0 by default. */
  revisionEnd?: Revision;
}

/** The options of `iterFileRevs`. */
export interface FileRevsOptions extends SessionCallOptions {
  /** Begins with the file as it was in this revision. 0 by default. */
  revisionStart?: Revision;
  /** HEAD by default. One before `revisionStart` goes backwards. The path is as in the later of the two. */
  revisionEnd?: Revision;
  /** Also the revisions that were merged into the file. */
  includeMergedRevisions?: boolean;
  /** Each revision's whole `content`, the default; the `windows` from the one before; or neither. */
  text?: 'full' | 'delta' | 'none';
}

/** The options of `getLocationSegments`. */
export interface LocationSegmentsOptions extends SessionCallOptions {
  /** The revision in which the node has the given path, HEAD by default. */
  pegRevision?: Revision;
  /** The latest revision of interest, by default the peg revision. */
  revisionStart?: Revision;
  /** The earliest revision of interest, by default the node's first. */
  revisionEnd?: Revision;
}

/** The revisions in which a node had one path. */
export interface LocationSegment {
  rangeStart: number;
  /** Inclusive. */
  rangeEnd: number;
  /** From the repository root, with a leading slash. `null` for the gap between a copy's source and the copy. */
  path: string | null;
}

const spanSchema = { ...sessionSchema, revisionStart: check.revision, revisionEnd: check.revision };

const logSchema = {
  ...spanSchema,
  revprops: check.revpropNames,
  includeMergedRevisions: check.boolean,
  strictNodeHistory: check.boolean,
  discoverChangedPaths: check.boolean,
  limit: check.count,
} satisfies Schema<GetLogOptions>;

const fileRevsSchema = {
  ...spanSchema,
  includeMergedRevisions: check.boolean,
  text: check.oneOf('full', 'delta', 'none'),
} satisfies Schema<FileRevsOptions>;

const segmentsSchema = { ...spanSchema, pegRevision: check.revision } satisfies Schema<LocationSegmentsOptions>;

function logArgs(paths: unknown, options: unknown): object {
  return { paths: reposPaths(paths, 'paths'), revisionEnd: 0, ...readOptions(options, logSchema) };
}

/** The methods of `RaSession` that read history. */
export class SessionHistoryMethods {
  /**
   * The revisions that changed any of the paths, newest first, following renames. As with `svn log`, r0 is left out
   * unless it has a message.
   *
   * @example
   * const entries = await session.getLog('', { limit: 10, discoverChangedPaths: true });
   */
  async getLog(paths: string | readonly string[] = '', options?: GetLogOptions): Promise<LogEntry[]> {
    return collect(sessionCoreOf(this).request('raGetLog', logArgs(paths, options)));
  }

  /** `getLog`, an entry at a time. Leaving the loop cancels it. */
  iterLog(paths: string | readonly string[] = '', options?: GetLogOptions): AsyncGenerator<LogEntry, void> {
    return iterate(sessionCoreOf(this).lazyRequest('raGetLog', logArgs(paths, options)));
  }

  /**
   * Each revision that changed a file, oldest first and following renames, in one request.
   *
   * @example
   * for await (const { revision, content } of session.iterFileRevs('README')) console.log(revision, content.length);
   */
  iterFileRevs(path: string, options?: FileRevsOptions & { text?: 'full' }): AsyncGenerator<FileRevisionText, void>;
  iterFileRevs(path: string, options: FileRevsOptions & { text: 'delta' }): AsyncGenerator<FileRevisionDelta, void>;
  iterFileRevs(path: string, options?: FileRevsOptions): AsyncGenerator<FileRevision, void>;
  iterFileRevs(path: string, options?: FileRevsOptions): AsyncGenerator<FileRevision, void> {
    const { text = 'full', ...given } = readOptions(options, fileRevsSchema);
    const args = { path: check.reposPath(path, 'path'), revisionStart: 0, ...given, wantsText: text !== 'none' };
    return readFileRevisions(sessionCoreOf(this).lazyRequest('raFileRevs', args), text);
  }

  /**
   * Where the node that is at `path` in `pegRevision` was in other revisions: its paths from the repository root,
   * by revision number. A revision in which it did not exist is left out.
   */
  async getLocations(
    path: string,
    pegRevision: Revision,
    revisions: readonly Revision[],
    options?: SessionCallOptions,
  ): Promise<Record<number, string>> {
    const args = {
      path: check.reposPath(path, 'path'),
      pegRevision: check.revision(pegRevision, 'pegRevision'),
      revisions: check.arrayOf(check.revision)(revisions, 'revisions'),
      ...readOptions(options, sessionSchema),
    };
    return run(sessionCoreOf(this).request('raGetLocations', args));
  }

  /** The paths that a node has had, latest first. */
  async getLocationSegments(path: string, options?: LocationSegmentsOptions): Promise<LocationSegment[]> {
    const args = { path: check.reposPath(path, 'path'), ...readOptions(options, segmentsSchema) };
    return collect(sessionCoreOf(this).request('raGetLocationSegments', args));
  }

  /** The revision, up to `endRevision`, that deleted or replaced what is at `path` in `pegRevision`, or `null`. */
  async getDeletedRev(
    path: string,
    pegRevision: Revision,
    endRevision?: Revision,
    options?: SessionCallOptions,
  ): Promise<number | null> {
    const args = {
      path: check.reposPath(path, 'path'),
      pegRevision: check.revision(pegRevision, 'pegRevision'),
      endRevision: optionalRevision(endRevision, 'endRevision'),
      ...readOptions(options, sessionSchema),
    };
    return run(sessionCoreOf(this).request('raGetDeletedRev', args));
  }
}
