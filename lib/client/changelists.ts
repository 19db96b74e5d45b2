import * as check from '../core/checks';
import { readOptions, type Schema } from '../core/options';
import { collect, perform } from '../core/results';
import type { Depth } from '../types';
import { type CallOptions, callSchema } from './callbacks';
import { coreOf } from './core';

/** The options of the changelist methods. */
export interface ChangelistOptions extends CallOptions {
  /** `'empty'` by default, but `'infinity'` for `getChangelist`. */
  depth?: Depth;
  /** Only the members of these changelists. */
  changelists?: readonly string[];
}

/** A file that is in a changelist. */
export interface ChangelistEntry {
  path: string;
  changelist: string;
}

const schema = {
  ...callSchema,
  depth: check.depth,
  changelists: check.changelists,
} satisfies Schema<ChangelistOptions>;

/** The methods of `Client` for changelists, which hold only files. */
export class ChangelistMethods {
  /** Puts files in a changelist, and takes them out of any other. */
  async addToChangelist(
    paths: string | readonly string[],
    changelist: string,
    options?: ChangelistOptions,
  ): Promise<void> {
    const args = {
      paths: check.localPaths(paths, 'paths'),
      changelist: check.word(changelist, 'changelist'),
      ...readOptions(options, schema),
    };
    return perform(coreOf(this).change('addToChangelist', args.paths, args));
  }

  /** Takes files out of their changelists. */
  async removeFromChangelists(paths: string | readonly string[], options?: ChangelistOptions): Promise<void> {
    const args = { paths: check.localPaths(paths, 'paths'), ...readOptions(options, schema) };
    return perform(coreOf(this).change('removeFromChangelists', args.paths, args));
  }

  /** The files at or below a path that are in a changelist. */
  async getChangelist(path: string, options?: ChangelistOptions): Promise<ChangelistEntry[]> {
    return collect(
      coreOf(this).request('getChangelist', { path: check.localPath(path, 'path'), ...readOptions(options, schema) }),
    );
  }
}
