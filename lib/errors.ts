/** One link of a Subversion error. */
export interface ErrorLink {
  /** Such as `'SVN_ERR_FS_NOT_FOUND'` or `'ECONNREFUSED'`. */
  code: string;
  /** Such as 160013: the number that `svn` prints after an `E`. */
  errno: number;
  message: string;
}

/** One part of a call that failed while the rest went on. */
export interface Failure extends SvnError {
  /** The local path or URL that it failed on. */
  path: string;
}

/** Links that say only that something below them failed. */
const WRAPPERS = new Set(['SVN_ERR_RA_CANNOT_CREATE_SESSION', 'SVN_ERR_RA_SVN_CMD_ERR', 'SVN_ERR_COMPOSED_ERROR']);

const NOT_FOUND = new Set([
  'ENOENT',
  'SVN_ERR_ENTRY_NOT_FOUND',
  'SVN_ERR_FS_NO_SUCH_ENTRY',
  'SVN_ERR_FS_NOT_FOUND',
  'SVN_ERR_NODE_UNKNOWN_KIND',
  'SVN_ERR_RA_DAV_PATH_NOT_FOUND',
  'SVN_ERR_WC_PATH_NOT_FOUND',
  'SVN_ERR_UNVERSIONED_RESOURCE',
]);

/** These have other causes too, which only the message tells apart. libsvn's messages are English under Node. */
const MAYBE_NOT_FOUND = new Set([
  'SVN_ERR_RA_ILLEGAL_URL',
  'SVN_ERR_BAD_URL',
  'SVN_ERR_ILLEGAL_TARGET',
  'SVN_ERR_CLIENT_UNRELATED_RESOURCES',
]);

const saysNotFound = ({ code, message }: ErrorLink): boolean =>
  NOT_FOUND.has(code) ||
  (MAYBE_NOT_FOUND.has(code) && /non-existent|does(n't| not) exist|Unable to find repository location/.test(message));

/**
 * An error from Subversion. Its message is the whole chain, one line a link.
 *
 * @example
 * try {
 *   await client.cat(url);
 * } catch (error) {
 *   if (!(error instanceof SvnError && error.notFound)) throw error;
 * }
 */
export class SvnError extends Error {
  /** The code of the outermost link that is not a mere wrapper. */
  readonly code: string;
  /** The number of that code. */
  readonly errno: number;
  /** Whether the cause is a missing path, for which Subversion has several codes. */
  readonly notFound: boolean;
  /** Every link, outermost first. */
  readonly chain: ErrorLink[];
  /** After a partial failure, such as a failed external or a refused lock: each part that failed. */
  declare failures?: Failure[];
  /** After a partial failure: what the call would have returned for the rest. */
  declare result?: unknown;
  /** On a call that commits: `false`, or `'unknown'` if the connection broke before the server's verdict. */
  declare committed?: false | 'unknown';

  /** @param chain At least one link, outermost first. */
  constructor(chain: readonly ErrorLink[]) {
    const main = Array.isArray(chain) ? (chain.find((link) => !WRAPPERS.has(link?.code)) ?? chain[0]) : undefined;
    if (!main) throw new TypeError('chain must be an array with at least one link');
    super([...new Set(chain.map((link) => link.message))].join('\n'));
    this.code = main.code;
    this.errno = main.errno;
    this.notFound = chain.some(saysNotFound);
    this.chain = [...chain];
  }

  /** Whether `code` is anywhere in the chain, or in `failures`. */
  has(code: string): boolean {
    return this.chain.some((link) => link.code === code) || (this.failures ?? []).some((part) => part.has(code));
  }
}
SvnError.prototype.name = 'SvnError';

/** What a call rejects with when its `signal` is aborted. `cause` is the signal's reason. */
export class AbortError extends Error {
  /** As on Node's own abort errors. */
  readonly code = 'ABORT_ERR';
  /** On a call that commits: `false`, or `'unknown'` if the call was left before the server's verdict. */
  declare committed?: false | 'unknown';

  constructor(cause: unknown) {
    super('The operation was aborted', { cause });
  }
}
AbortError.prototype.name = 'AbortError';
