import * as check from '../core/checks';
import { revpropValue } from '../core/dates';
import { readOptions, type Schema } from '../core/options';
import { run } from '../core/results';
import type { Props, PropValue, Revision, RevpropInput, Target } from '../types';
import { type CallOptions, callSchema } from './callbacks';
import { coreOf } from './core';

/** The options of `revpropget` and `revproplist`. */
export interface RevpropOptions extends CallOptions {
  /** HEAD by default. */
  revision?: Revision;
}

/** The options of `revpropset` and `revpropdel`. */
export interface RevpropsetOptions extends RevpropOptions {
  /** Makes the change only if the property still has this value, or for `null` is absent. The check is atomic. */
  originalPropValue?: string | Uint8Array | null;
  /** Allows a line break in svn:author. */
  force?: boolean;
}

const readSchema = { ...callSchema, revision: check.revision } satisfies Schema<RevpropOptions>;
const changeSchema = {
  ...readSchema,
  originalPropValue: check.nullable(check.bytes),
  force: check.boolean,
} satisfies Schema<RevpropsetOptions>;

function readRevprops(client: object, url: unknown, options: unknown): Promise<Props> {
  return run(
    coreOf(client).request('revproplist', { url: check.target(url, 'url'), ...readOptions(options, readSchema) }),
  );
}

function changeRevprop(
  client: object,
  name: unknown,
  value: PropValue | null,
  url: unknown,
  options: unknown,
): Promise<number> {
  const args = {
    name: check.word(name, 'name'),
    value,
    url: check.target(url, 'url'),
    ...readOptions(options, changeSchema),
  };
  return run(coreOf(client).change('revpropset', [], { ...args, mustBeAbsent: args.originalPropValue === null }));
}

/** The methods of `Client` for the properties of revisions. A working copy may stand for `url`. */
export class RevpropMethods {
  /** One property of a revision, or `null` if it is not set. */
  async revpropget(name: string, url: Target, options?: RevpropOptions): Promise<PropValue | null> {
    check.word(name, 'name');
    return (await readRevprops(this, url, options))[name] ?? null;
  }

  /** All the properties of a revision. */
  async revproplist(url: Target, options?: RevpropOptions): Promise<Props> {
    return readRevprops(this, url, options);
  }

  /**
   * Sets a property of a revision, if the repository's pre-revprop-change hook allows it. Gives the revision.
   *
   * @example
   * await client.revpropset('svn:log', 'Fix the parser', url, { revision: 12, originalPropValue: 'Fix teh parser' });
   */
  async revpropset(name: string, value: RevpropInput, url: Target, options?: RevpropsetOptions): Promise<number> {
    return changeRevprop(this, name, revpropValue(name, value, 'value'), url, options);
  }

  /** Deletes a property of a revision, if the repository's pre-revprop-change hook allows it. Gives the revision. */
  async revpropdel(name: string, url: Target, options?: RevpropsetOptions): Promise<number> {
    return changeRevprop(this, name, null, url, options);
  }
}
