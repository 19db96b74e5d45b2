// Runs the handlers of this process, and turns their fate into its exit status. Whatever goes wrong, it is not zero.
import { isGeneratorFunction, isGeneratorObject } from 'node:util/types';
import * as check from '../core/checks';
import { readOptions, type Schema } from '../core/options';
import type { Repository } from '../repos';
import { openRepository } from './open-repository';
import { protectStderr } from './stderr';
import { divertStdout } from './stdio';
import type { HookContext, HookName, HookOptions } from './types';

const DEFAULT_TIMEOUT_MS = 5 * 60_000;

const hookSchema = { timeout: check.count } satisfies Schema<HookOptions>;

/** Which hook this process is, if a launcher from `installHook` started it. Its children are not that hook. */
const launchedAs = process.env.LIBSVN_HOOK;
/** A script that never loads this module leaves the variables to its children, which may load it for other reasons. */
const isInstalledScript = launchedAs !== undefined && process.env.LIBSVN_HOOK_SCRIPT === process.argv[1];
delete process.env.LIBSVN_HOOK;
delete process.env.LIBSVN_HOOK_SCRIPT;
// Already now, for what the script prints before it calls preLock.
if (launchedAs === 'pre-lock') divertStdout();

/** Only a whole revision counts, since some hooks have a user's name in this place. */
const TRIAL = /^(?:-r ?|--revision[ =])(?:r?\d+|head|\{[^}]*\})$/i;
const isTrial = launchedAs === undefined && TRIAL.test(process.argv.slice(3).join(' '));
/** The hook whose handlers run. If it is not known, all do. */
const runningAs = isTrial ? 'pre-commit' : launchedAs;

const GENERATOR = 'handler must not be a generator function, whose body would never run';

let handlers = 0;
let started = 0;
let unsettled = 0;
let refused = false;
let watching = false;
let queue: Promise<void> = Promise.resolve();

function reject(reason: string): void {
  refused = true;
  const text = String(reason);
  process.stderr.write(text.endsWith('\n') ? text : `${text}\n`);
}

/** A mistake in the script needs its stack. Any other error is a message for the user. */
function describe(thrown: unknown): string {
  const isMistake = [TypeError, ReferenceError, RangeError, SyntaxError].some((type) => thrown instanceof type);
  if (thrown instanceof Error && !isMistake && thrown.message) return thrown.message;
  return typeof thrown === 'string' ? thrown : require('node:util').inspect(thrown);
}

/** `process.exit` alone would drop what the pipe has not yet taken. */
function exitWhenWritten(): void {
  process.stderr.write('', () => process.exit());
}

function missingHandler(): string {
  if (!launchedAs) return 'With -r, a script is tried as pre-commit, and this one has no handler for that hook.';
  return (
    `The script that is installed as ${launchedAs} has no handler for that hook. ` +
    "A script that imports 'libsvn/hooks' must register one before it ends; a plain script imports only 'libsvn'."
  );
}

/** Node would print the error past `process.stderr`, where one accent in it can hide every reason. */
function reportUncaught(thrown: unknown): void {
  if (process.listenerCount('uncaughtException') > 1) return;
  process.off('uncaughtException', reportUncaught);
  // What else fails until the exit, such as this very write, must not be printed by Node either.
  process.on('uncaughtException', () => {});
  process.exitCode = 1;
  reject(typeof thrown === 'string' ? thrown : require('node:util').inspect(thrown));
  exitWhenWritten();
}

function watchExit(): void {
  if (watching) return;
  watching = true;
  if (!isTrial) {
    protectStderr();
    process.prependListener('uncaughtException', reportUncaught);
  }
  process.once('beforeExit', () => {
    if (unsettled > 0) reject('The hook did not finish: its promise can never settle.');
  });
  process.on('exit', (code) => {
    // A handler may end the process with a status of its own, but nothing may skip one.
    if (code === 0 && !refused && started < handlers) reject('The hook exited before its handler had run.');
    if (code === 0 && handlers === 0) reject(missingHandler());
    if (refused) process.exitCode = 1;
  });
}

// Already now, since the script may never come to register its handler.
if (isInstalledScript) watchExit();

function contextFor(reposPath: string): HookContext {
  let repository: Repository | undefined;
  return {
    reject,
    reposPath,
    get repository() {
      repository ??= openRepository(reposPath);
      return repository;
    },
  };
}

/** How one hook is called. */
export interface Hook<Subject, Extras> {
  name: HookName;
  /** The arguments that it cannot do without, after the repository's path. */
  required: string[];
  /** Gives the handler's first argument, and what it has in its second beyond a `HookContext`. */
  parse(args: string[], context: HookContext): [Subject, Extras?];
}

async function runHandler(
  hook: Hook<unknown, object>,
  handler: (subject: unknown, context: object) => unknown,
): Promise<void> {
  const [reposPath, ...args] = process.argv.slice(2);
  if (reposPath === undefined || args.length < hook.required.length) {
    const usage = ['REPOS-PATH', ...hook.required].join(' ');
    const trial = hook.name === 'pre-commit' ? '\nTo try it on a revision: REPOS-PATH -r REVISION' : '';
    return reject(`Subversion starts a ${hook.name} hook with: ${usage}${trial}`);
  }
  const context = contextFor(reposPath);
  const [subject, extras = {}] = hook.parse(args, context);
  const result = await handler(subject, Object.defineProperties(context, Object.getOwnPropertyDescriptors(extras)));
  // One that is wrapped shows only now.
  if (isGeneratorObject(result)) throw new TypeError(GENERATOR);
}

/** Runs `handler` once the script's own code has run, after those that were registered before it. */
export function register(hook: Hook<unknown, object>, handler: unknown, options: unknown): void {
  const checked = check.callback<(subject: unknown, context: object) => unknown>(handler, 'handler');
  if (isGeneratorFunction(handler)) throw new TypeError(GENERATOR);
  const canRefuse = !hook.name.startsWith('post-');
  const { timeout = canRefuse ? DEFAULT_TIMEOUT_MS : 0 } = readOptions(options, hookSchema);
  watchExit();
  if (runningAs && runningAs !== hook.name) return;
  if (hook.name === 'pre-lock') divertStdout();

  handlers++;
  unsettled++;
  queue = queue.then(async () => {
    started++;
    let settled = false;
    // Also ends a process that has its verdict, but that a forgotten socket or timer keeps alive.
    const expire = (): void => {
      if (!settled) reject(`The ${hook.name} hook did not finish within its timeout of ${timeout} ms.`);
      if (!settled || unsettled === 0) exitWhenWritten();
    };
    if (timeout > 0) setTimeout(expire, timeout).unref();
    await runHandler(hook, checked).catch((error) => reject(describe(error)));
    settled = true;
    if (--unsettled === 0 && refused && canRefuse) exitWhenWritten();
  });
}
