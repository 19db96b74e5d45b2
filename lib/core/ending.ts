import { type ErrorLink, SvnError } from '../errors';
import { withBundledLimit } from './bundled-limits';
import { decode } from './decode';

/** An error as the addon sends it. libsvn names only its own codes. */
export type RawChain = { code: string | null; errno: number; message: string }[];

/** How an operation ended: the `ending` of its last batch. */
export interface Ending {
  result?: unknown;
  error?: RawChain;
  badArgument?: string;
  failures?: { path: string; error: RawChain }[];
  /** Whether it failed after asking the repository to finish a commit, with no proof of a refusal. */
  mayHaveLanded?: boolean;
}

/** Most calls end with nothing to say, and parsing that would be a good part of a small one's time. */
export const readEnding = (json: string): Ending => (json === '{}' ? {} : decode(json));

const APR_START_ERROR = 20000;
const APR_START_EAIERR = 670000;
/** Above it are Windows' errors, which the addon names as Node does. */
const APR_START_SYSERR = 720000;
const APR_CODES: Record<number, string> = {
  70007: 'ETIMEDOUT',
  70014: 'APR_EOF',
  [APR_START_EAIERR + 2]: 'ENOTFOUND',
  [APR_START_EAIERR + 3]: 'EAI_AGAIN',
  [APR_START_EAIERR + 5]: 'ENOTFOUND',
};

function systemErrorName(errno: number): string {
  if (process.platform !== 'win32') return require('node:util').getSystemErrorName(-errno);
  // There libuv has numbers of its own, and these are the C library's.
  return Object.entries(require('node:os').constants.errno).find(([, number]) => number === errno)?.[0] ?? `E${errno}`;
}

function codeOf({ code, errno }: RawChain[number]): string {
  if (code?.startsWith('SVN_') || (code && errno > APR_START_SYSERR)) return code;
  if (errno > 0 && errno < APR_START_ERROR) return systemErrorName(errno);
  return APR_CODES[errno] ?? `E${errno}`;
}

/** The SvnError for a chain from the addon. */
export function toSvnError(chain: RawChain): SvnError {
  return new SvnError(
    chain.map((link): ErrorLink => ({ ...link, code: codeOf(link), message: withBundledLimit(link.message) })),
  );
}

/** The operation's result. Throws if it failed, in whole or in part. */
export function resultOf({ result = null, error, badArgument, failures = [] }: Ending): unknown {
  if (badArgument !== undefined) throw new TypeError(badArgument);
  const chain = error ?? failures[0]?.error;
  if (!chain) return result;
  const thrown = toSvnError(chain);
  if (failures.length > 0) {
    thrown.failures = failures.map(({ path, error }) => Object.assign(toSvnError(error), { path }));
    if (!error) thrown.result = result;
    if (!error && failures.length > 1) thrown.message += `\n(and ${failures.length - 1} more: see "failures")`;
  }
  throw thrown;
}
