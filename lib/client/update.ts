import * as check from '../core/checks';
import { readOptions, type Schema } from '../core/options';
import { run } from '../core/results';
import type { Depth, Revision, Target } from '../types';
import { type CallOptions, callSchema, type RevisionOptions, revisionSchema } from './callbacks';
import { coreOf } from './core';

/** What an operation that writes files came to. */
export interface Outcome {
  /** The revision reached; `null` after a merge, an export of a working copy, or a skipped target. */
  revision: number | null;
  /** The paths that it left in conflict. */
  conflicts: string[];
  /** The paths that it left alone, such as a target that is not in a working copy. */
  skipped: string[];
}

/** The options of `checkout`. */
export interface CheckoutOptions extends RevisionOptions {
  depth?: Depth;
  ignoreExternals?: boolean;
  /** Takes over unversioned files that are in the way, like `svn --force`. */
  allowUnverObstructions?: boolean;
}

/** The options of `update`. */
export interface UpdateOptions extends CallOptions {
  /** HEAD by default. */
  revision?: Revision;
  /** By default, the depth that the working copy has. `'exclude'` needs `depthIsSticky`. */
  depth?: Depth | 'exclude';
  /** Makes `depth` the working copy's own, like `svn --set-depth`. */
  depthIsSticky?: boolean;
  ignoreExternals?: boolean;
  /** Takes over unversioned files that are in the way, like `svn --force`. */
  allowUnverObstructions?: boolean;
  /** Merges a local addition with an incoming one, rather than raise a tree conflict. */
  addsAsModification?: boolean;
  /** Checks out missing parents, empty. */
  makeParents?: boolean;
}

/** The options of `switch`. */
export interface SwitchOptions extends CheckoutOptions {
  /** Makes `depth` the working copy's own, like `svn --set-depth`. */
  depthIsSticky?: boolean;
  /** Allows a URL that shares no history with the path. */
  ignoreAncestry?: boolean;
}

/** The options of `export`. */
export interface ExportOptions extends RevisionOptions {
  depth?: Depth;
  /** Overwrites what is already there. */
  force?: boolean;
  /** The line end for files whose svn:eol-style is `native`. */
  nativeEol?: 'LF' | 'CR' | 'CRLF';
  ignoreExternals?: boolean;
  /** Leaves keywords unexpanded. */
  ignoreKeywords?: boolean;
}

const checkoutSchema = {
  ...revisionSchema,
  depth: check.depth,
  ignoreExternals: check.boolean,
  allowUnverObstructions: check.boolean,
} satisfies Schema<CheckoutOptions>;

const updateSchema = {
  ...callSchema,
  revision: check.revision,
  depth: check.oneOf('empty', 'files', 'immediates', 'infinity', 'exclude'),
  depthIsSticky: check.boolean,
  ignoreExternals: check.boolean,
  allowUnverObstructions: check.boolean,
  addsAsModification: check.boolean,
  makeParents: check.boolean,
} satisfies Schema<UpdateOptions>;

const switchSchema = {
  ...checkoutSchema,
  depthIsSticky: check.boolean,
  ignoreAncestry: check.boolean,
} satisfies Schema<SwitchOptions>;

const exportSchema = {
  ...revisionSchema,
  depth: check.depth,
  force: check.boolean,
  nativeEol: check.oneOf('LF', 'CR', 'CRLF'),
  ignoreExternals: check.boolean,
  ignoreKeywords: check.boolean,
} satisfies Schema<ExportOptions>;

/** The methods of `Client` that get files from a repository. */
export class UpdateMethods {
  /**
   * Checks out a working copy.
   *
   * @example
   * const { revision } = await client.checkout('https://svn.example.com/repo/trunk', 'wc');
   */
  async checkout(url: Target, path: string, options?: CheckoutOptions): Promise<Outcome> {
    const args = {
      url: check.url(url, 'url'),
      path: check.localPath(path, 'path'),
      ...readOptions(options, checkoutSchema),
    };
    return run(coreOf(this).change('checkout', [args.path], args));
  }

  /**
   * Brings a working copy up to date. An array of paths gives an array of outcomes.
   *
   * @example
   * const { conflicts } = await client.update('wc');
   */
  update(path: string, options?: UpdateOptions): Promise<Outcome>;
  update(paths: readonly string[], options?: UpdateOptions): Promise<Outcome[]>;
  async update(path: string | readonly string[], options?: UpdateOptions): Promise<Outcome | Outcome[]> {
    const args = {
      paths: check.localPaths(path, 'path'),
      single: !Array.isArray(path),
      ...readOptions(options, updateSchema),
    };
    if (args.depth === 'exclude' && !args.depthIsSticky)
      throw new TypeError("options.depth 'exclude' needs depthIsSticky");
    return run(coreOf(this).change('update', args.paths, args));
  }

  /** Updates a path to another URL in the same repository, such as a branch. */
  async switch(path: string, url: Target, options?: SwitchOptions): Promise<Outcome> {
    const args = {
      path: check.localPath(path, 'path'),
      url: check.orReposRelative(check.url)(url, 'url'),
      ...readOptions(options, switchSchema),
    };
    return run(coreOf(this).change('switchTo', [args.path], args));
  }

  /** Writes a clean tree or file, from a URL or a working copy, with no `.svn`. */
  async export(source: Target, path: string, options?: ExportOptions): Promise<Outcome> {
    const args = {
      source: check.target(source, 'source'),
      path: check.localPath(path, 'path'),
      ...readOptions(options, exportSchema),
    };
    return run(coreOf(this).request('exportTree', args));
  }
}
