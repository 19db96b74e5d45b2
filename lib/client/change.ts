import * as check from '../core/checks';
import { readOptions, type Schema, shape } from '../core/options';
import { run } from '../core/results';
import type { CommitInfo, Depth, Revision, Target } from '../types';
import { type CallOptions, callSchema, type UrlCommitOptions, urlCommitSchema } from './callbacks';
import { coreOf } from './core';

/** The options of `add`. */
export interface AddOptions extends CallOptions {
  depth?: Depth;
  /** Passes over paths that are already versioned, and adds what is new below them. */
  force?: boolean;
  /** Also adds ignored files. */
  noIgnore?: boolean;
  /** Also adds unversioned parents. */
  addParents?: boolean;
  /** False sets no automatic properties. */
  autoprops?: boolean;
}

/** The options of `remove`. */
export interface RemoveOptions extends UrlCommitOptions {
  /** Also removes modified and unversioned files. */
  force?: boolean;
  /** Leaves the files on disk. */
  keepLocal?: boolean;
}

/** The options of `mkdir`. */
export interface MkdirOptions extends UrlCommitOptions {
  makeParents?: boolean;
}

/** What to copy, at which revision. */
export interface CopySource {
  target: Target;
  revision?: Revision;
  pegRevision?: Revision;
}

/** The options of `copy`. */
export interface CopyOptions extends MkdirOptions {
  /** Copies into `dest` if that is an existing directory, as `svn` does. False makes that an error. */
  copyAsChild?: boolean;
  ignoreExternals?: boolean;
  /** Records the copy, but leaves the disk alone. */
  metadataOnly?: boolean;
  /** Pins externals in the copy to their current revisions. */
  pinExternals?: boolean;
  /** Limits `pinExternals` to these lines of the svn:externals of these directories. */
  externalsToPin?: readonly { target: Target; externals: string }[];
}

/** The options of `move`. */
export interface MoveOptions extends MkdirOptions {
  /** Moves into `dest` if that is an existing directory, as `svn` does. False makes that an error. */
  moveAsChild?: boolean;
  /** Moves a tree of mixed revisions, as a copy and a delete. */
  allowMixedRevisions?: boolean;
  /** Records the move, but leaves the disk alone. */
  metadataOnly?: boolean;
}

/** The options of `revert`. */
export interface RevertOptions extends CallOptions {
  /** `'empty'` by default, as for `svn`. */
  depth?: Depth;
  /** Only the members of these changelists. */
  changelists?: readonly string[];
  clearChangelists?: boolean;
  /** Reverts the record, but leaves the disk alone. */
  metadataOnly?: boolean;
  /** Deletes added files from the disk, rather than leave them unversioned. */
  removeAdded?: boolean;
  /** Also reverts the working copies of externals, and theirs. It needs the depth `'infinity'`. */
  includeExternals?: boolean;
}

const addSchema = {
  ...callSchema,
  depth: check.depth,
  force: check.boolean,
  noIgnore: check.boolean,
  addParents: check.boolean,
  autoprops: check.boolean,
} satisfies Schema<AddOptions>;

const removeSchema = {
  ...urlCommitSchema,
  force: check.boolean,
  keepLocal: check.boolean,
} satisfies Schema<RemoveOptions>;
const mkdirSchema = { ...urlCommitSchema, makeParents: check.boolean } satisfies Schema<MkdirOptions>;

const copySchema = {
  ...mkdirSchema,
  copyAsChild: check.boolean,
  ignoreExternals: check.boolean,
  metadataOnly: check.boolean,
  pinExternals: check.boolean,
  externalsToPin: check.arrayOf(shape({ target: check.target, externals: check.text }, 'target', 'externals')),
} satisfies Schema<CopyOptions>;

const moveSchema = {
  ...mkdirSchema,
  moveAsChild: check.boolean,
  allowMixedRevisions: check.boolean,
  metadataOnly: check.boolean,
} satisfies Schema<MoveOptions>;

const revertSchema = {
  ...callSchema,
  depth: check.depth,
  changelists: check.changelists,
  clearChangelists: check.boolean,
  metadataOnly: check.boolean,
  removeAdded: check.boolean,
  includeExternals: check.boolean,
} satisfies Schema<RevertOptions>;

const pegged = shape(
  { target: check.source, revision: check.revision, pegRevision: check.revision } satisfies Schema<CopySource>,
  'target',
);

const copySources = check.oneOrMany((source, name) =>
  typeof source === 'object' && source && !(source instanceof URL)
    ? pegged(source, name)
    : { target: check.source(source, name) },
);

/** The methods of `Client` that change a tree: in a working copy, or on URLs by a commit of their own. */
export class ChangeMethods {
  /** Schedules files and directories for addition. One that is missing or already added does not stop the others. */
  async add(paths: string | readonly string[], options?: AddOptions): Promise<null> {
    const args = { paths: check.localPaths(paths, 'paths'), ...readOptions(options, addSchema) };
    return run(coreOf(this).change('add', args.paths, args));
  }

  /** Schedules paths for deletion, or deletes URLs in one commit. */
  async remove(targets: Target | readonly Target[], options?: RemoveOptions): Promise<CommitInfo | null> {
    const args = { targets: check.targets(targets, 'targets'), ...readOptions(options, removeSchema) };
    return run(coreOf(this).commitOrChange('remove', args.targets[0], args.targets, args));
  }

  /**
   * Creates and adds directories, or creates URLs in one commit.
   *
   * @example
   * await client.mkdir([`${url}/trunk`, `${url}/tags`], 'Make the layout');
   */
  mkdir(targets: Target | readonly Target[], options?: MkdirOptions): Promise<CommitInfo | null>;
  mkdir(
    targets: Target | readonly Target[],
    message: string | undefined,
    options?: MkdirOptions,
  ): Promise<CommitInfo | null>;
  async mkdir(
    targets: Target | readonly Target[],
    second?: string | MkdirOptions,
    third?: MkdirOptions,
  ): Promise<CommitInfo | null> {
    const [message, options] =
      typeof second === 'object' && third === undefined ? [undefined, second] : [second, third];
    const args = { targets: check.targets(targets, 'targets'), ...readOptions(options, mkdirSchema) };
    if (message !== undefined) args.message = check.text(message, 'message');
    return run(coreOf(this).commitOrChange('mkdir', args.targets[0], args.targets, args));
  }

  /**
   * Copies with history, between working copies and URLs in any direction. It commits when `dest` is a URL.
   *
   * @example
   * await client.copy({ target: `${url}/trunk`, revision: 120 }, `${url}/tags/1.0`, { message: 'Tag 1.0' });
   */
  async copy(
    sources: Target | CopySource | readonly (Target | CopySource)[],
    dest: Target,
    options?: CopyOptions,
  ): Promise<CommitInfo | null> {
    const args = {
      sources: copySources(sources, 'sources'),
      dest: check.target(dest, 'dest'),
      ...readOptions(options, copySchema),
    };
    const targets = [...args.sources.map((source) => source.target), args.dest];
    return run(coreOf(this).commitOrChange('copy', args.dest, targets, args));
  }

  /** Moves or renames inside a working copy, or from URL to URL in one commit. */
  async move(sources: Target | readonly Target[], dest: Target, options?: MoveOptions): Promise<CommitInfo | null> {
    const args = {
      sources: check.targets(sources, 'sources'),
      dest: check.target(dest, 'dest'),
      ...readOptions(options, moveSchema),
    };
    return run(coreOf(this).commitOrChange('move', args.dest, [...args.sources, args.dest], args));
  }

  /** Discards local changes. A path that is not versioned is a failure, after the others are reverted. */
  async revert(paths: string | readonly string[], options?: RevertOptions): Promise<null> {
    const args = { paths: check.localPaths(paths, 'paths'), ...readOptions(options, revertSchema) };
    if (args.includeExternals && args.depth !== 'infinity') {
      throw new TypeError("options.includeExternals needs the depth 'infinity'");
    }
    return run(coreOf(this).change('revert', args.paths, args));
  }
}
