import type { CallCallbacks } from '../client/callbacks';
import * as check from '../core/checks';
import type { Schema } from '../core/options';
import type { AbortOptions } from '../types';

/** What every call of an `RaSession` takes. */
export interface SessionCallOptions extends AbortOptions, Pick<CallCallbacks, 'onProgress'> {}

/** The options of a call that gives the properties of nodes. */
export interface EntryPropsOptions extends SessionCallOptions {
  /** Also gives the `svn:entry:*` and `svn:wc:*` properties, which Subversion makes up for working copies. */
  entryProps?: boolean;
}

/** @internal */
export const sessionSchema = { signal: check.signal, onProgress: check.callback } satisfies Schema<SessionCallOptions>;

/** @internal */
export const entryPropsSchema = { ...sessionSchema, entryProps: check.boolean } satisfies Schema<EntryPropsOptions>;

/** @internal */
export const optionalRevision = check.optional(check.revision);

/** @internal One or more paths. */
export const reposPaths = check.oneOrMany(check.reposPath);

/** @internal A lock token, which HTTP sends in a header. */
export const lockToken: check.Check<string> = (value, name) => {
  const token = check.word(value, name);
  if (/\p{Cc}/u.test(token)) throw new TypeError(`${name} must not contain a control character`);
  return token;
};

/** @internal An object whose keys are paths, as a list. */
export function byPath<T>(item: check.Check<T>): check.Check<{ path: string; value: T }[]> {
  return (given, name) =>
    Object.entries(check.recordOf(item)(given, name)).map(([path, value]) => ({
      path: check.reposPath(path, `A key of ${name}`),
      value,
    }));
}

/** @internal A path in an edit or a report, as libsvn spells it: no empty or `.` names. */
export const editPath: check.Check<string> = (value, name) => {
  const path = check.reposPath(value, name);
  if (check.looksLikeUrl(path)) throw new TypeError(`${name} must be a path in the repository, not '${path}'`);
  const names = path.split('/').filter((part) => part !== '' && part !== '.');
  if (names.includes('..')) throw new TypeError(`${name} must not contain '..': '${path}'`);
  return names.join('/');
};
