// The paths that come with pre-commit's lock tokens cannot be taken as they are. Subversion escapes some characters
// but not '%', so 'a%20b' stands for two names, and svnserve gives them relative to a URL that the hook is not told.
import type { Repository, Transaction } from '../repos';
import { inputLockTokens } from './stdio';

const ESCAPED = /%(?:20|22|3C|3E|5C|5E|60|7B|7C|7D)/g;

/** The same for all names that Subversion writes alike. */
const unescaped = (path: string): string => path.replace(ESCAPED, decodeURIComponent);

/** The one changed path that `written` can stand for, if there is only one. */
function changedPathFor(written: string, changed: string[]): string | undefined {
  const wanted = unescaped(written);
  const fits = (path: string): boolean =>
    written.startsWith('/') ? `/${path}` === wanted : `/${path}`.endsWith(`/${wanted}`);
  const candidates = changed.filter((path) => fits(unescaped(path)));
  return candidates.length === 1 ? candidates[0] : undefined;
}

/** The tokens that came with the commit, by the path of the lock that each belongs to. */
export function lockTokensOf(txn: Transaction, context: { repository: Repository }): Record<string, string> {
  const tokens: Record<string, string> = Object.create(null);
  let locked: Map<string, string> | undefined;
  let changed: string[] | undefined;
  for (const [written, token] of txn.isRevision ? [] : inputLockTokens()) {
    let path = unescaped(written).replace(/^\//, '');
    if (context.repository.getLock(path)?.token !== token) {
      locked ??= new Map(context.repository.getLocks().map((lock) => [lock.token, lock.path.slice(1)]));
      // For a lock that has been broken, stolen or has expired.
      changed ??= txn.changed().map((change) => change.path);
      path = locked.get(token) ?? changedPathFor(written, changed) ?? path;
    }
    tokens[path] = token;
  }
  return tokens;
}
