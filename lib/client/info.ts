import * as check from '../core/checks';
import { readOptions, type Schema } from '../core/options';
import { collect, iterate, run } from '../core/results';
import { SvnError } from '../errors';
import type { Depth, Lock, NodeKind, Target } from '../types';
import { type CallOptions, callSchema, type RevisionOptions, revisionSchema } from './callbacks';
import type { Conflict } from './conflicts';
import { coreOf } from './core';

/** What only a working copy knows of a node. */
export interface WcInfo {
  schedule: 'normal' | 'add' | 'delete' | 'replace';
  copyFrom: { url: string; revision: number } | null;
  /** The SHA-1 of a file's pristine text, in hexadecimal. */
  checksum: string | null;
  changelist: string | null;
  depth: Depth | 'exclude' | 'unknown';
  /** The size of the file when it was last known to be unchanged. */
  recordedSize: number | null;
  /** Its modification time then. */
  recordedTime: Date | null;
  conflicts: Conflict[];
  wcRoot: string | null;
  movedFrom: string | null;
  movedTo: string | null;
}

/** What `svn info` tells of a node. */
export interface Info {
  /** The local path; for a URL, its last name, or the path below it. */
  path: string;
  /** `null` only for the victim of a tree conflict that is not there. The same goes for the next two. */
  url: string | null;
  reposRoot: string | null;
  reposUuid: string | null;
  revision: number | null;
  kind: NodeKind;
  /** Of a file in the repository. */
  size: number | null;
  changedRevision: number | null;
  changedDate: Date | null;
  changedAuthor: string | null;
  lock: Lock | null;
  /** `null` when the answer comes from the repository. */
  wcInfo: WcInfo | null;
}

/** The options of `info`. */
export interface InfoOptions extends RevisionOptions {
  /** False leaves out nodes that are excluded from a sparse working copy. */
  fetchExcluded?: boolean;
  /** False leaves out victims of tree conflicts that are not there. */
  fetchActualOnly?: boolean;
}

/** The options of `iterInfo`. */
export interface IterInfoOptions extends InfoOptions {
  /** `'infinity'` by default. */
  depth?: Depth;
  includeExternals?: boolean;
  /** Only the members of these changelists. */
  changelists?: readonly string[];
}

const infoSchema = {
  ...revisionSchema,
  fetchExcluded: check.boolean,
  fetchActualOnly: check.boolean,
} satisfies Schema<InfoOptions>;
const treeSchema = {
  ...infoSchema,
  depth: check.depth,
  includeExternals: check.boolean,
  changelists: check.changelists,
} satisfies Schema<IterInfoOptions>;

/** The methods of `Client` that describe a node. */
export class InfoMethods {
  /**
   * Describes one path or URL.
   *
   * @example
   * const { revision, changedAuthor } = await client.info('wc');
   */
  async info(target: Target, options?: InfoOptions): Promise<Info> {
    const args = { target: check.target(target, 'target'), ...readOptions(options, infoSchema), depth: 'empty' };
    const [info] = await collect<Info>(coreOf(this).request('info', args));
    if (info) return info;
    throw new SvnError([
      { code: 'SVN_ERR_WC_PATH_NOT_FOUND', errno: 155010, message: `The node '${args.target}' was not found.` },
    ]);
  }

  /** Describes each node of a tree. */
  iterInfo(target: Target, options?: IterInfoOptions): AsyncGenerator<Info, void> {
    return iterate(
      coreOf(this).request('info', { target: check.target(target, 'target'), ...readOptions(options, treeSchema) }),
    );
  }

  /** The URL of the root of a target's repository. */
  async rootUrlFromPath(target: Target, options?: CallOptions): Promise<string> {
    const args = { target: check.target(target, 'target'), ...readOptions(options, callSchema) };
    return run(coreOf(this).request('rootUrlFromPath', args));
  }
}
