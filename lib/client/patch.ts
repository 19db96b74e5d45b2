import { readFile } from 'node:fs/promises';
import * as check from '../core/checks';
import { readOptions, type Schema } from '../core/options';
import { run } from '../core/results';
import { callSync } from '../core/sync';
import { SvnError } from '../errors';
import { type CallOptions, callSchema } from './callbacks';
import { coreOf } from './core';
import { readablePatch } from './patch-text';

/** The numbers in a hunk's `@@` line. */
export interface HunkRanges {
  originalStart: number;
  originalLength: number;
  modifiedStart: number;
  modifiedLength: number;
}

/** One hunk of a patch. Its texts are Buffers only when they are not UTF-8. */
export interface Hunk extends HunkRanges {
  /** Unchanged lines before the first change. */
  leadingContext: number;
  /** Unchanged lines after the last change. */
  trailingContext: number;
  originalText: string | Buffer;
  modifiedText: string | Buffer;
}

/** What a patch does to a file or property. For a file, only git's format says more than `'modified'`. */
export type PatchOperation = 'added' | 'deleted' | 'copied' | 'moved' | 'modified';

/** The part of a patch that is for one file. */
export interface FilePatch {
  oldFilename: string;
  newFilename: string;
  operation: PatchOperation;
  /** Whether it has a git binary patch, in place of hunks. */
  binary: boolean;
  hunks: Hunk[];
  propPatches: { name: string; operation: PatchOperation; hunks: Hunk[] }[];
}

/** What became of one hunk. */
export interface HunkOutcome extends HunkRanges {
  path: string;
  /** `null` for a hunk of the file's text. */
  propName: string | null;
  status: 'applied' | 'rejected' | 'alreadyApplied';
  /** The line at which it was applied. */
  matchedLine: number | null;
  /** How many lines of context had to be ignored. */
  fuzz: number;
}

/** What became of a patch. */
export interface PatchOutcome {
  /** The paths with no rejected hunk. */
  patched: string[];
  /** The paths with a rejected hunk, which is saved in a `.svnpatch.rej` file beside each. */
  conflicts: string[];
  /** The paths left alone: missing, obstructed, outside the working copy, or with only svn:mergeinfo to change. */
  skipped: string[];
  hunks: HunkOutcome[];
}

/** The options of `patch`. */
export interface PatchOptions extends CallOptions {
  /** Only reports what would happen. */
  dryRun?: boolean;
  /** Drops this many leading names from each path. */
  stripCount?: number;
  reverse?: boolean;
  ignoreWhitespace?: boolean;
}

const patchSchema = {
  ...callSchema,
  dryRun: check.boolean,
  stripCount: check.count,
  reverse: check.boolean,
  ignoreWhitespace: check.boolean,
} satisfies Schema<PatchOptions>;

async function readPatchFile(path: string): Promise<Buffer> {
  try {
    return readablePatch(await readFile(path));
  } catch (error) {
    const { code = 'EIO', errno = 0, message } = error as NodeJS.ErrnoException;
    throw new SvnError([{ code, errno: Math.abs(errno), message: `Cannot read the patch '${path}': ${message}` }]);
  }
}

/**
 * Parses the text of a patch, in Subversion's, git's or plain unified format. Text that holds no diff is an error.
 * A file for which Subversion's diff shows no text, such as a binary one, is left out.
 *
 * @example
 * for (const { newFilename, hunks } of parsePatch(await client.diff('wc'))) console.log(newFilename, hunks.length);
 */
export function parsePatch(patch: string | Uint8Array, options?: { reverse?: boolean }): FilePatch[] {
  const bytes = readablePatch(Buffer.from(check.bytes(patch, 'patch')));
  return callSync<null, FilePatch>('parsePatch', { patch: bytes, ...readOptions(options, { reverse: check.boolean }) })
    .records;
}

/** The method of `Client` that applies patches. */
export class PatchMethods {
  /** Applies a patch file to a working copy, like `svn patch`. Rejected hunks are in the result, not an error. */
  async patch(patchFile: string, wcPath: string, options?: PatchOptions): Promise<PatchOutcome> {
    const args = {
      patchFile: check.localPath(patchFile, 'patchFile'),
      wcPath: check.localPath(wcPath, 'wcPath'),
      ...readOptions(options, patchSchema),
    };
    const request = coreOf(this).change('patch', [args.wcPath], args);
    return run({ ...request, callbacks: { ...request.callbacks, readPatch: () => readPatchFile(args.patchFile) } });
  }
}
