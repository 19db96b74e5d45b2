import * as check from '../core/checks';
import { Input } from '../core/input';
import { readOptions, type Schema, shape } from '../core/options';
import { run } from '../core/results';
import type { CommitInfo, Content, Depth, PropsInput, Target } from '../types';
import { type CallOptions, callSchema } from './callbacks';
import { coreOf } from './core';

/** What every commit takes. */
export interface CommitOptions extends CallOptions {
  /** Custom properties for the new revision. */
  revprops?: PropsInput;
}

/** The options of `checkin`. */
export interface CheckinOptions extends CommitOptions {
  depth?: Depth;
  /** Only the members of these changelists. */
  changelists?: readonly string[];
  /** By default, as `no-unlock` in the configuration says. */
  keepLocks?: boolean;
  /** Leaves committed files in their changelists. */
  keepChangelist?: boolean;
  /** Commits a copy or a delete whole, whatever the `depth`. On by default, as for `svn`. */
  commitAsOperations?: boolean;
  includeFileExternals?: boolean;
  includeDirExternals?: boolean;
}

/** The options of `import`. */
export interface ImportOptions extends CommitOptions {
  depth?: Depth;
  /** Also imports ignored files. */
  noIgnore?: boolean;
  /** False sets no automatic properties. */
  autoprops?: boolean;
  /** Passes over devices, pipes and sockets, rather than fail. */
  ignoreUnknownNodeTypes?: boolean;
}

/** The options of `checkinRemote`. */
export interface CheckinRemoteOptions extends CommitOptions {
  /** The revision that the changes were made against, HEAD by default. A path changed since fails as out of date. */
  baseRevision?: number;
}

/**
 * One step of `checkinRemote`. Paths are relative to its URL, which is `''` itself, and are not escaped. `put` adds
 * or overwrites a file. `copy` takes `from`, a path or a URL, as it is in `revision` or else in the base revision.
 */
export type RemoteAction =
  | { op: 'put'; path: string; content: Content }
  | { op: 'mkdir'; path: string }
  | { op: 'copy'; from: Target; path: string; revision?: number }
  | { op: 'move'; from: string; path: string }
  | { op: 'remove'; path: string }
  | { op: 'propset'; path: string; name: string; value: string | Uint8Array }
  | { op: 'propdel'; path: string; name: string };

const commitSchema = { ...callSchema, revprops: check.props } satisfies Schema<CommitOptions>;

const checkinSchema = {
  ...commitSchema,
  depth: check.depth,
  changelists: check.changelists,
  keepLocks: check.boolean,
  keepChangelist: check.boolean,
  commitAsOperations: check.boolean,
  includeFileExternals: check.boolean,
  includeDirExternals: check.boolean,
} satisfies Schema<CheckinOptions>;

const importSchema = {
  ...commitSchema,
  depth: check.depth,
  noIgnore: check.boolean,
  autoprops: check.boolean,
  ignoreUnknownNodeTypes: check.boolean,
} satisfies Schema<ImportOptions>;

const remoteSchema = { ...commitSchema, baseRevision: check.count } satisfies Schema<CheckinRemoteOptions>;

const step = { op: check.word, path: check.reposPath };
const pathOrUrl: check.Check<string> = (value, name) =>
  value instanceof URL || check.looksLikeUrl(check.reposPath(value, name)) ? check.url(value, name) : (value as string);
const actionShapes = {
  put: shape({ ...step, content: (content, name) => new Input(content, name) }, 'path', 'content'),
  mkdir: shape(step, 'path'),
  copy: shape({ ...step, from: pathOrUrl, revision: check.count }, 'path', 'from'),
  move: shape({ ...step, from: check.reposPath }, 'path', 'from'),
  remove: shape(step, 'path'),
  propset: shape({ ...step, name: check.word, value: check.bytes }, 'path', 'name', 'value'),
  propdel: shape({ ...step, name: check.word }, 'path', 'name'),
} satisfies Record<RemoteAction['op'], check.Check<object>>;
const op = check.oneOf(...(Object.keys(actionShapes) as RemoteAction['op'][]));
const remoteActions = check.arrayOf((action, name): { path: string; content?: Input } =>
  actionShapes[op(check.record(action, name).op, `${name}.op`)](action, name),
);

const optionalMessage = check.optional(check.text);

/** The methods of `Client` that commit. Without a `message`, each asks `getLogMessage`. */
export class CommitMethods {
  /**
   * Commits the changes in a working copy. Gives `null` when there are none.
   *
   * @example
   * const commit = await client.checkin('wc', 'Fix the parser');
   */
  async checkin(
    paths: string | readonly string[],
    message?: string,
    options?: CheckinOptions,
  ): Promise<CommitInfo | null> {
    const args = {
      paths: check.localPaths(paths, 'paths'),
      message: optionalMessage(message, 'message'),
      ...readOptions(options, checkinSchema),
    };
    return run(coreOf(this).commit('checkin', args.paths, args));
  }

  /** Commits an unversioned file or tree to a URL. Gives `null` when there is nothing to add. */
  async import(path: string, url: Target, message?: string, options?: ImportOptions): Promise<CommitInfo | null> {
    const args = {
      path: check.localPath(path, 'path'),
      url: check.url(url, 'url'),
      message: optionalMessage(message, 'message'),
      ...readOptions(options, importSchema),
    };
    return run(coreOf(this).commit('importTree', [], args));
  }

  /**
   * Makes several changes, in order, as one commit with no working copy, as `svnmucc` does. Gives `null` when they
   * come to nothing. Streams are read one at a time, and destroyed when the call ends.
   *
   * @example
   * await client.checkinRemote(url, [
   *   { op: 'copy', from: 'trunk', path: 'tags/1.0' },
   *   { op: 'put', path: 'tags/1.0/VERSION', content: '1.0\n' },
   * ], 'Release 1.0');
   */
  async checkinRemote(
    url: Target,
    actions: readonly RemoteAction[],
    message?: string,
    options?: CheckinRemoteOptions,
  ): Promise<CommitInfo | null> {
    const checked = remoteActions(actions, 'actions');
    try {
      const args = {
        url: check.url(url, 'url'),
        actions: checked.map(({ content: _, ...action }) => action),
        message: optionalMessage(message, 'message'),
        ...readOptions(options, remoteSchema),
      };
      const request = coreOf(this).commit('checkinRemote', [], args);
      const readContent = (index: number): unknown => checked[index]?.content?.read();
      return await run({ ...request, callbacks: { ...request.callbacks, readContent } });
    } finally {
      for (const { content } of checked) content?.close();
    }
  }
}
