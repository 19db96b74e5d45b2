import * as check from '../core/checks';
import { Transaction } from '../repos/transaction';
import { lockTokensOf } from './lock-tokens';
import { type Hook, register } from './run';
import { inputLines, inputValue, printToken } from './stdio';
import type {
  CommitStart,
  HookContext,
  HookHandler,
  HookOptions,
  LockChange,
  LockRequest,
  PostCommitContext,
  PreCommitContext,
  PreLockContext,
  RevpropChange,
  UnlockRequest,
} from './types';

/** The function that registers a handler for a hook. */
function entryPoint<Subject, Context extends HookContext = HookContext>(
  hook: Hook<Subject, Omit<Context, keyof HookContext>>,
): (handler: HookHandler<Subject, Context>, options?: HookOptions) => void {
  return (handler, options) => register(hook, handler, options);
}

/** Subversion passes an empty argument for what is absent. */
const orNull = (argument: string | undefined): string | null => argument || null;

const withSlash = (path: string): string => (path.startsWith('/') ? path : `/${path}`);

/** Subversion refuses any other too, but only once the hook has ended and cannot say which line chose it. */
const lockToken: check.Check<string> = (value, name) => {
  const token = check.word(value, name);
  if (/^opaquelocktoken:[ -~]*$/.test(token)) return token;
  throw new TypeError(`${name} must be 'opaquelocktoken:...' in ASCII, not '${token}'`);
};

function revpropHook(when: 'pre' | 'post'): Hook<RevpropChange, object> {
  return {
    name: `${when}-revprop-change`,
    required: ['REVISION', 'USER', 'PROPERTY', 'ACTION'],
    parse([number, user, name = '', letter], { repository }) {
      const revision = check.count(Number(number), 'REVISION');
      const action = check.oneOf('A', 'M', 'D')(letter, 'ACTION');
      // The input is whichever value the repository does not have.
      const stored = repository.revpropget(name, { revision });
      const [value, oldValue] = when === 'pre' ? [inputValue(), stored] : [stored, inputValue()];
      return [
        {
          revision,
          user: orNull(user),
          name,
          action,
          value: action === 'D' ? null : value,
          oldValue: action === 'A' ? null : oldValue,
        },
      ];
    },
  };
}

function lockChangeHook(name: 'post-lock' | 'post-unlock'): Hook<LockChange, object> {
  return { name, required: ['USER'], parse: ([user]) => [{ paths: inputLines().map(withSlash), user: orNull(user) }] };
}

/**
 * Handles start-commit, which can refuse a commit before its changes are sent.
 *
 * @example
 * startCommit(({ user }, { reject }) => {
 *   if (user === null) reject('Log in to commit.');
 * });
 */
export const startCommit = entryPoint<CommitStart>({
  name: 'start-commit',
  required: ['USER', 'CAPABILITIES', 'TXN-NAME'],
  parse: ([user, capabilities = '', name = ''], { reposPath }) => [
    {
      user: orNull(user),
      capabilities: capabilities.split(':').filter(Boolean),
      txn: new Transaction(reposPath, name),
    },
  ],
});

/**
 * Handles pre-commit, which can refuse a commit for what is in it. `node script.js REPOS-PATH -r REVISION` tries the
 * script on a revision that exists.
 *
 * @example
 * preCommit((txn, { reject }) => {
 *   if (!txn.message?.trim()) reject('Write a log message.');
 * });
 */
export const preCommit = entryPoint<Transaction, PreCommitContext>({
  name: 'pre-commit',
  required: ['TXN-NAME'],
  parse(args, context) {
    const { reposPath } = context;
    const revision = /^(?:-r ?|--revision[ =])(.+)$/.exec(args.join(' '))?.[1];
    const txn = new Transaction(reposPath, revision ?? (args[0] as string), { isRevision: revision !== undefined });
    let tokens: Record<string, string> | undefined;
    const extras = {
      get lockTokens(): Record<string, string> {
        tokens ??= lockTokensOf(txn, context);
        return tokens;
      },
    };
    return [txn, extras];
  },
});

/** Handles post-commit. The `Transaction` is the new revision, so a pre-commit handler's code reads it as it is. */
export const postCommit = entryPoint<Transaction, PostCommitContext>({
  name: 'post-commit',
  required: ['REVISION'],
  parse([revision = '', txnName], { reposPath }) {
    const txn = new Transaction(reposPath, revision, { isRevision: true });
    return [txn, { revision: txn.revision as number, txnName: orNull(txnName) }];
  },
});

/** Handles pre-revprop-change. Without this hook Subversion refuses every such change; with it, those that you refuse. */
export const preRevpropChange = entryPoint(revpropHook('pre'));

/** Handles post-revprop-change, the last chance to see the old value. */
export const postRevpropChange = entryPoint(revpropHook('post'));

/**
 * Handles pre-lock. Subversion takes this hook's standard output for the lock's token, so what the script prints goes
 * to standard error instead. Choose a token with `useToken`.
 */
export const preLock = entryPoint<LockRequest, PreLockContext>({
  name: 'pre-lock',
  required: ['PATH', 'USER'],
  parse: ([path = '', user, comment, steal]) => [
    { path: withSlash(path), user: orNull(user), comment: orNull(comment), steal: steal === '1' },
    { useToken: (token) => printToken(lockToken(token, 'token')) },
  ],
});

/** Handles post-lock. */
export const postLock = entryPoint(lockChangeHook('post-lock'));

/** Handles pre-unlock. */
export const preUnlock = entryPoint<UnlockRequest>({
  name: 'pre-unlock',
  required: ['PATH', 'USER'],
  parse: ([path = '', user, token, breakLock]) => [
    { path: withSlash(path), user: orNull(user), token: orNull(token), breakLock: breakLock === '1' },
  ],
});

/** Handles post-unlock. */
export const postUnlock = entryPoint(lockChangeHook('post-unlock'));
