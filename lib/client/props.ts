import * as check from '../core/checks';
import { readOptions, type Schema } from '../core/options';
import { collect, iterate, run } from '../core/results';
import type { CommitInfo, Depth, Props, PropValue, Target } from '../types';
import { type RevisionOptions, revisionSchema, type UrlCommitOptions, urlCommitSchema } from './callbacks';
import { coreOf } from './core';

/** The options of `iterProps`. */
export interface IterPropsOptions extends RevisionOptions {
  /** `'empty'` by default, as for `svn`. */
  depth?: Depth;
  /** Only this property. */
  name?: string;
  /** First yields the properties of the target's parents, from the repository root down. */
  inherited?: boolean;
  /** Only the members of these changelists. */
  changelists?: readonly string[];
}

/** The properties of one node. */
export interface PathProps {
  /** A local path or a URL. */
  path: string;
  props: Props;
  /** Whether the node is a parent of the target. */
  inherited: boolean;
}

/** The options of `propset` and `propdel`. */
export interface PropsetOptions extends UrlCommitOptions {
  /** In a working copy. `'empty'` by default. */
  depth?: Depth;
  /** In a working copy: only the members of these changelists. */
  changelists?: readonly string[];
  /** Accepts an unknown `svn:*` name, or a value that does not suit the file, like `svn --force`. */
  skipChecks?: boolean;
  /** On a URL: fails as out of date if the node has changed since this revision. HEAD by default. */
  baseRevision?: number;
}

const iterSchema = {
  ...revisionSchema,
  depth: check.depth,
  name: check.word,
  inherited: check.boolean,
  changelists: check.changelists,
} satisfies Schema<IterPropsOptions>;

const propsetSchema = {
  ...urlCommitSchema,
  depth: check.depth,
  changelists: check.changelists,
  skipChecks: check.boolean,
  baseRevision: check.count,
} satisfies Schema<PropsetOptions>;

async function readProps(client: object, target: unknown, options: unknown, name?: string): Promise<Props> {
  const args = { target: check.target(target, 'target'), name, ...readOptions(options, revisionSchema) };
  const [node] = await collect<PathProps>(coreOf(client).request('proplist', args));
  return node?.props ?? Object.create(null);
}

function changeProp(
  client: object,
  name: unknown,
  value: PropValue | null,
  targets: unknown,
  options: unknown,
): Promise<CommitInfo | null> {
  const args = {
    name: check.word(name, 'name'),
    value,
    targets: check.targets(targets, 'targets'),
    ...readOptions(options, propsetSchema),
  };
  if (args.targets.some(check.looksLikeUrl) && (args.targets.length > 1 || (args.depth ?? 'empty') !== 'empty')) {
    throw new TypeError(
      'targets must be local paths, or one URL with no depth. To change several URLs, use checkinRemote.',
    );
  }
  return run(coreOf(client).commitOrChange('propset', args.targets[0], args.targets, args));
}

/** The methods of `Client` for the properties of files and directories. */
export class PropMethods {
  /** One property of a path or URL, or `null` if it is not set. */
  async propget(name: string, target: Target, options?: RevisionOptions): Promise<PropValue | null> {
    return (await readProps(this, target, options, check.word(name, 'name')))[name] ?? null;
  }

  /** All the properties of a path or URL. */
  async proplist(target: Target, options?: RevisionOptions): Promise<Props> {
    return readProps(this, target, options);
  }

  /**
   * The properties of each node of a tree that has any.
   *
   * @example
   * for await (const { path, props } of client.iterProps(url, { depth: 'infinity', name: 'svn:externals' })) {
   *   console.log(path, props['svn:externals']);
   * }
   */
  iterProps(target: Target, options?: IterPropsOptions): AsyncGenerator<PathProps, void> {
    return iterate(
      coreOf(this).request('proplist', { target: check.target(target, 'target'), ...readOptions(options, iterSchema) }),
    );
  }

  /** Sets a property on local paths, or on one URL by a commit. */
  async propset(
    name: string,
    value: string | Uint8Array,
    targets: Target | readonly Target[],
    options?: PropsetOptions,
  ): Promise<CommitInfo | null> {
    return changeProp(this, name, check.bytes(value, 'value'), targets, options);
  }

  /** Deletes a property from local paths, or from one URL by a commit. */
  async propdel(
    name: string,
    targets: Target | readonly Target[],
    options?: PropsetOptions,
  ): Promise<CommitInfo | null> {
    return changeProp(this, name, null, targets, options);
  }
}
