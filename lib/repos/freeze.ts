// A POSIX lock belongs to its process, which loses it on closing any descriptor of the file. A callback that copies
// the repository's folder would so end the freeze without a sign. The locks are therefore held by a child process, the
// keeper, which also lets go of them if this one dies.
import { AsyncLocalStorage } from 'node:async_hooks';
import { once } from 'node:events';
import * as check from '../core/checks';
import { readOptions } from '../core/options';
import { perform } from '../core/results';
import { onAbort } from '../core/signals';
import { Ticket } from '../core/ticket';
import { AbortError, SvnError } from '../errors';
import { abortSchema } from './root-options';
import type { Store } from './store';

/** It prints a line of JSON: `{}` once it has the locks, or its error. It ends with its standard input. */
const KEEPER = `
const [library, path] = process.argv.slice(1);
const say = (report) => require('node:fs').writeSync(1, JSON.stringify(report) + '\\n');
const released = new Promise((resolve) => process.stdin.on('close', resolve).resume());
(async () => require(library).Repository.open(path).freeze(() => (say({}), released)))()
  .catch(({ message, chain }) => say({ message, chain }))
  .finally(() => process.exit());`;

/** The keeper itself takes the locks, as does any process on Windows, where they belong to a handle. */
const holdsLocksItself = process.platform === 'win32' || process.env.LIBSVN_FREEZE_KEEPER === String(process.ppid);

/** The freezes whose callbacks this code is called from. */
const enclosing = new AsyncLocalStorage<{ path: string; ended: boolean }[]>();
let running = 0;

const failure = (message: string): SvnError => new SvnError([{ code: 'SVN_ERR_REPOS_LOCKED', errno: 165000, message }]);

async function withKeeper(path: string, work: () => Promise<void>, signal: AbortSignal | undefined): Promise<void> {
  if (signal?.aborted) throw new AbortError(signal.reason);
  const { spawn } = require('node:child_process') as typeof import('node:child_process');
  const keeper = spawn(process.execPath, ['-e', KEEPER, require.resolve('libsvn'), path], {
    env: { ...process.env, NODE_OPTIONS: '', ELECTRON_RUN_AS_NODE: '1', LIBSVN_FREEZE_KEEPER: String(process.pid) },
    stdio: ['pipe', 'pipe', 'ignore'],
    // Out of reach of a Ctrl-C that the program handles.
    detached: true,
  });
  await once(keeper, 'spawn');
  const closed = once(keeper, 'close');
  keeper.stdin.on('error', () => {});
  const reported = new Promise<{ message?: string; chain?: SvnError['chain'] }>((resolve) => {
    let output = '';
    keeper.stdout.setEncoding('utf8').on('data', (text) => {
      output += text;
      if (output.endsWith('}\n')) resolve(JSON.parse(output.slice(0, output.indexOf('\n'))));
    });
    closed.then(() => resolve({ message: `The process that was to freeze '${path}' has ended` }));
  });
  let unsubscribe: (() => void) | undefined;
  const aborted = new Promise<never>((_, reject) => {
    unsubscribe = signal && onAbort(signal, () => reject(new AbortError(signal.reason)));
  });

  try {
    // While it waits for the locks, it does not look at its input.
    const { message, chain } = await Promise.race([reported, aborted]).catch((error) => {
      keeper.kill();
      throw error;
    });
    if (message !== undefined) throw chain ? new SvnError(chain) : failure(message);
    // Under a ticket, the callback's calls need no place among those that the freeze holds back.
    await Promise.race([new Ticket().runCallback(work), aborted]);
  } finally {
    unsubscribe?.();
    keeper.stdin.end();
    await closed;
  }
  if (keeper.exitCode !== 0) throw failure(`The freeze of '${path}' ended early: the process that held it was killed`);
}

export async function freeze(store: Store, callback: unknown, options: unknown): Promise<unknown> {
  const checked = check.callback<() => unknown>(callback, 'callback');
  const { signal } = readOptions(options, abortSchema);
  store.requireOpen();
  const outer = enclosing.getStore() ?? [];
  if (outer.some(({ path, ended }) => path === store.path && !ended)) {
    throw failure(`'${store.path}' is already frozen by the call that is waiting for this callback`);
  }

  const own = { path: store.path, ended: false };
  let result: unknown;
  const whileFrozen = async (): Promise<void> => {
    result = await enclosing.run([...outer, own], checked);
  };
  running++;
  try {
    if (holdsLocksItself) await perform(store.request('reposFreeze', { signal }, { whileFrozen }));
    else await withKeeper(store.path, whileFrozen, signal);
    return result;
  } finally {
    own.ended = true;
    // While enabled, it slows every promise in the process.
    if (--running === 0) enclosing.disable();
  }
}
