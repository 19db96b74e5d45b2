import { isAbsolute, relative, sep } from 'node:path';
import type { Readable } from 'node:stream';
import type { Request } from '../core/call';
import * as check from '../core/checks';
import { type Checked, readOptions, type Schema } from '../core/options';
import { collect, iterate, readAll, stream } from '../core/results';
import type { AsBuffer, AsString, Depth, EncodingOptions, NodeKind, Revision, Target } from '../types';
import { type CallOptions, callSchema } from './callbacks';
import { coreOf } from './core';

/** What to compare: the options of `diffSummarize`. */
export interface CompareOptions extends CallOptions {
  /** The old side: BASE by default, and required for a URL. With a `target2`, the working files or HEAD. */
  revision1?: Revision;
  /** The new side. By default HEAD for a URL, else the working files. */
  revision2?: Revision;
  /** Compares with another path or URL. Renames are then not followed. */
  target2?: Target;
  /** The revision in which the target has the given name. Not with `target2`. */
  pegRevision?: Revision;
  /** By default, the depth that the working copy has. */
  depth?: Depth;
  /** False shows unrelated files of the same name as a delete and an add, like `svn --notice-ancestry`. */
  ignoreAncestry?: boolean;
  /** Only the members of these changelists. */
  changelists?: readonly string[];
}

/** The options of `diff` and `diffStream`. */
export interface DiffOptions extends CompareOptions, EncodingOptions {
  /** Switches as for `svn diff -x`, such as `['-w', '-U', '1']`. */
  diffOptions?: readonly string[];
  /** Shows paths relative to this directory. By default, to the cwd for a relative target inside it, and else absolute. */
  relativeToDir?: string;
  /** False leaves out the text of added files. */
  diffAdded?: boolean;
  /** False leaves out the text of deleted files. */
  diffDeleted?: boolean;
  showCopiesAsAdds?: boolean;
  /** Also shows the text of files that are marked as binary. By default, as `diff-ignore-content-type` is configured. */
  ignoreContentType?: boolean;
  ignoreProperties?: boolean;
  propertiesOnly?: boolean;
  useGitDiffFormat?: boolean;
  /** False shows svn:mergeinfo like any other property. */
  prettyPrintMergeinfo?: boolean;
  /** The encoding of the header lines, UTF-8 by default. Files' text is never converted. */
  headerEncoding?: string;
}

/** One path that differs. */
export interface DiffSummary {
  /** Relative to the target, which is `''` itself. */
  path: string;
  /** `'normal'` when only properties differ. */
  summarizeKind: 'normal' | 'added' | 'modified' | 'deleted';
  propChanged: boolean;
  kind: NodeKind;
}

const compareSchema = {
  ...callSchema,
  revision1: check.revision,
  revision2: check.revision,
  target2: check.target,
  pegRevision: check.revision,
  depth: check.depth,
  ignoreAncestry: check.boolean,
  changelists: check.changelists,
} satisfies Schema<CompareOptions>;

const diffSchema = {
  ...compareSchema,
  encoding: check.encoding,
  diffOptions: check.words,
  relativeToDir: check.localPath,
  diffAdded: check.boolean,
  diffDeleted: check.boolean,
  showCopiesAsAdds: check.boolean,
  ignoreContentType: check.boolean,
  ignoreProperties: check.boolean,
  propertiesOnly: check.boolean,
  useGitDiffFormat: check.boolean,
  prettyPrintMergeinfo: check.boolean,
  headerEncoding: check.word,
} satisfies Schema<DiffOptions>;

function compareRequest(
  client: object,
  operation: string,
  given: unknown,
  options: Checked<typeof compareSchema>,
): Request {
  const target = check.target(given, 'target');
  if (options.target2 === undefined && options.revision1 === undefined && check.looksLikeUrl(target)) {
    throw new TypeError('options.revision1 or options.target2 is required when target is a URL');
  }
  if (options.target2 !== undefined && options.pegRevision !== undefined) {
    throw new TypeError('options.pegRevision cannot be combined with target2');
  }
  return coreOf(client).request(operation, { target, ...options });
}

const isBelowCwd = (path: string): boolean => !isAbsolute(path) && relative('.', path).split(sep)[0] !== '..';

function diffRequest(
  client: object,
  target: unknown,
  options: DiffOptions | undefined,
): [Request, DiffOptions['encoding']] {
  const checked = readOptions(options, diffSchema);
  // The addon gets absolute paths, but the headers should show what svn would. For two paths, they show neither.
  const paths = [...new Set([target, options?.target2])].filter(
    (given) => typeof given === 'string' && !check.looksLikeUrl(given),
  );
  if (paths.length === 1 && isBelowCwd(paths[0] as string)) checked.relativeToDir ??= process.cwd();
  return [compareRequest(client, 'diff', target, checked), checked.encoding];
}

/** The methods of `Client` that compare. */
export class DiffMethods {
  /**
   * A unified diff, as `svn diff` prints it: of local changes by default, or between two revisions or targets.
   *
   * @example
   * const patch = await client.diff(url, { revision1: 11, revision2: 12, encoding: 'utf8' });
   */
  diff(target: Target, options?: AsBuffer<DiffOptions>): Promise<Buffer>;
  diff(target: Target, options: AsString<DiffOptions>): Promise<string>;
  diff(target: Target, options?: DiffOptions): Promise<Buffer | string>;
  async diff(target: Target, options?: DiffOptions): Promise<Buffer | string> {
    return (await readAll(...diffRequest(this, target, options), 'diffStream')).content;
  }

  /** `diff` as a stream. Destroying the stream cancels it. */
  diffStream(target: Target, options?: DiffOptions): Readable {
    return stream(...diffRequest(this, target, options));
  }

  /** The paths that differ, without their text, like `svn diff --summarize`. */
  async diffSummarize(target: Target, options?: CompareOptions): Promise<DiffSummary[]> {
    return collect(compareRequest(this, 'diffSummarize', target, readOptions(options, compareSchema)));
  }

  /** `diffSummarize`, a path at a time. */
  iterDiffSummarize(target: Target, options?: CompareOptions): AsyncGenerator<DiffSummary, void> {
    return iterate(compareRequest(this, 'diffSummarize', target, readOptions(options, compareSchema)));
  }
}
