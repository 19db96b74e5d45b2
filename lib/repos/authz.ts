import type { Handle } from '../core/addon';
import * as check from '../core/checks';
import { readOptions, type Schema } from '../core/options';
import { SvnError } from '../errors';
import type { Target } from '../types';
import { type Root, revisionRoot, treeOf } from './root';
import { callRepos, findRoot, naming, reposLocation, Store } from './store';

/** What a user may do with a path. */
export type Access = 'rw' | 'r' | 'none';

/** Whether a user may read all, some or none of a revision's changed paths and copy sources. */
export type RevisionAccess = 'full' | 'partial' | 'none';

/** The options of `Authz.open`. */
export interface AuthzOpenOptions {
  /** A file with the `[groups]`, as svnserve's `groups-db`. */
  groupsFile?: Target;
}

/** The options of `Authz.parse`. */
export interface AuthzParseOptions {
  /** The text of a file with the `[groups]`. */
  groups?: string | Uint8Array;
}

/** The options of `Authz.revisionAccess`. */
export interface AuthzUserOptions {
  /** Without one, or with `null` or `''`, the user is anonymous. */
  username?: string | null;
  /** The name in sections such as `[name:/trunk]`. Without it, those sections do not apply. */
  repository?: string;
}

/** The options of `Authz.access`. */
export interface AuthzAccessOptions extends AuthzUserOptions {
  /** Gives the least access to the path and to all that could be below it. */
  recursive?: boolean;
}

const openSchema = { groupsFile: reposLocation } satisfies Schema<AuthzOpenOptions>;
const parseSchema = { groups: check.bytes } satisfies Schema<AuthzParseOptions>;
const userSchema = { username: check.nullable(check.text), repository: check.word } satisfies Schema<AuthzUserOptions>;
const accessSchema = { ...userSchema, recursive: check.boolean } satisfies Schema<AuthzAccessOptions>;

const INTERNAL = Symbol();

/** What the addon reads rules from. Errors call it by `name`. */
type Source = { name: string } & ({ file: string } | { text: string | Buffer });

function sourceAt(location: string, argument: string, kind: string): Source {
  const name = `${kind} file '${location}'`;
  if (!check.looksLikeUrl(location)) return { name, file: location };
  const found = naming(argument, 'path', () => findRoot(location));
  if (!found) {
    const message = `${name} is in no repository. Give a file on disk by its path.`;
    throw new SvnError([{ code: 'SVN_ERR_RA_LOCAL_REPOS_NOT_FOUND', errno: 180000, message }]);
  }
  const store = new Store(found.root);
  try {
    return { name, text: revisionRoot(store, store.call<number>('reposRevision').result).cat(found.below) };
  } finally {
    store.close();
  }
}

/**
 * The rules of an authz file, as svnserve, Apache and `svnauthz` apply them. They are read once; open the file again
 * after it has changed.
 *
 * @example
 * const authz = Authz.open('/srv/svn/authz');
 * authz.access('trunk/secret', { username: 'bob', repository: 'project' }); // 'none'
 */
export class Authz {
  readonly #handle: Handle;

  private constructor(sources: unknown, key: unknown) {
    if (key !== INTERNAL) throw new TypeError('Use Authz.open or Authz.parse');
    this.#handle = callRepos('authzRead', sources as object).handle;
  }

  /** Reads a local file, or one at HEAD of a repository by its `file:` URL. It throws if that is missing or not valid. */
  static open(file: Target, options?: AuthzOpenOptions): Authz {
    const location = reposLocation(file, 'file');
    const { groupsFile } = readOptions(options, openSchema);
    const rules = sourceAt(location, 'file', 'The authz');
    return new Authz({ rules, groups: groupsFile && sourceAt(groupsFile, 'groupsFile', 'The groups') }, INTERNAL);
  }

  /**
   * Reads the text of an authz file. It throws if that is not valid.
   *
   * @example
   * Authz.parse(txn.cat('admin/authz')); // In pre-commit, this keeps a broken file out.
   */
  static parse(text: string | Uint8Array, options?: AuthzParseOptions): Authz {
    const rules = { name: 'The authz text', text: check.bytes(text, 'text') };
    const { groups } = readOptions(options, parseSchema);
    return new Authz(
      { rules, groups: groups === undefined ? null : { name: 'The groups text', text: groups } },
      INTERNAL,
    );
  }

  /** What a user may do with a path in a repository, which need not exist. */
  access(path: string, options?: AuthzAccessOptions): Access {
    const { repository, ...args } = readOptions(options, accessSchema);
    const question = { authz: this.#handle, path: check.reposPath(path, 'path'), repositoryName: repository, ...args };
    return callRepos<Access>('authzAccess', question).result;
  }

  /**
   * How much of a revision a user may see. For `'partial'`, servers show the author, the date and the readable paths,
   * but not the message. For `'none'`, they show only the number.
   *
   * @example
   * const message = authz.revisionAccess(root, { username }) === 'full' ? root.message : null;
   */
  revisionAccess(root: Root, options?: AuthzUserOptions): RevisionAccess {
    const tree = treeOf(root, 'root');
    if (tree.id.txn !== undefined) throw new TypeError('root must be a revision, not a pending transaction');
    const { repository, username } = readOptions(options, userSchema);
    const question = { authz: this.#handle, repositoryName: repository, username };
    return tree.call<RevisionAccess>('authzRevisionAccess', question).result;
  }
}
