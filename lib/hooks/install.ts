import {
  accessSync,
  chmodSync,
  constants,
  lstatSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import * as check from '../core/checks';
import { readOptions, type Schema } from '../core/options';
import type { Target } from '../types';
import { openRepository } from './open-repository';
import type { HookName } from './types';

/** The options of `installHook`. */
export interface InstallHookOptions {
  /** Replaces a hook that runs something else. */
  overwrite?: boolean;
  /** The Node executable; by default, the one that is running. */
  node?: string;
  /** Switches for Node, such as `['--enable-source-maps']`. */
  nodeOptions?: readonly string[];
}

/** A local path, or a `file:` URL such as one made from `import.meta.url`. */
const filePath: check.Check<string> = (value, name) => {
  const given = check.target(value, name);
  return check.localPath(given.startsWith('file:') ? require('node:url').fileURLToPath(given) : given, name);
};

const hookName = check.oneOf<HookName>(
  'start-commit',
  'pre-commit',
  'post-commit',
  'pre-revprop-change',
  'post-revprop-change',
  'pre-lock',
  'post-lock',
  'pre-unlock',
  'post-unlock',
);

const installSchema = {
  overwrite: check.boolean,
  node: filePath,
  nodeOptions: check.words,
} satisfies Schema<InstallHookOptions>;

/** Between single quotes, sh gives no character a meaning. */
const quoted = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;

/** A hook that cannot start refuses every commit, so find out now. */
function requireFile(path: string, name: string, mode: number): void {
  accessSync(path, mode);
  if (!statSync(path).isFile()) throw new TypeError(`${name} must be a file, not '${path}'`);
}

/** Whether `file` is `head` and then a command as `installHook` writes it, with nothing added. */
function isLauncher(file: string, head: string): boolean {
  const text = lstatSync(file).isFile() ? readFileSync(file, 'utf8') : '';
  return text.startsWith(head) && /^exec(?: '[^']*'(?:\\''[^']*')*)+ "\$script" "\$@"\n$/.test(text.slice(head.length));
}

/**
 * Makes a script one of a repository's hooks, and gives the path of the launcher that it wrote. That names Node and
 * the script by their absolute paths, since hooks have no PATH. Installing the same script again renews the launcher;
 * any other hook in its place is an error with the code `'EEXIST'`.
 *
 * @example
 * installHook('/srv/svn/project', 'pre-commit', '/opt/hooks/policy.js');
 */
export function installHook(
  reposPath: Target,
  hook: HookName,
  scriptPath: string | URL,
  options?: InstallHookOptions,
): string {
  const name = hookName(hook, 'hook');
  const script = filePath(scriptPath, 'scriptPath');
  const { overwrite, node = process.execPath, nodeOptions = [] } = readOptions(options, installSchema);
  requireFile(script, 'scriptPath', constants.R_OK);
  requireFile(node, 'options.node', constants.X_OK);
  const repository = openRepository(reposPath);
  repository.close();

  const launcher = join(repository.path, 'hooks', name);
  if (script === launcher) throw new TypeError('scriptPath must not be where the launcher goes');
  const exported = `export LIBSVN_HOOK=${name} LIBSVN_HOOK_SCRIPT="$script"`;
  const head = `#!/bin/sh\n# Written by libsvn's installHook.\nscript=${quoted(script)}\n${exported}\n`;
  if (!overwrite && lstatSync(launcher, { throwIfNoEntry: false }) && !isLauncher(launcher, head)) {
    const message = `There is another ${name} hook at '${launcher}'. Use the option overwrite to replace it.`;
    throw Object.assign(new Error(message), { code: 'EEXIST', path: launcher });
  }

  // A commit that comes meanwhile must find a whole hook, the old or the new.
  const draft = `${launcher}.${process.pid}.new`;
  mkdirSync(dirname(launcher), { recursive: true });
  try {
    writeFileSync(draft, `${head}exec ${[node, ...nodeOptions].map(quoted).join(' ')} "$script" "$@"\n`);
    chmodSync(draft, 0o755);
    renameSync(draft, launcher);
  } finally {
    rmSync(draft, { force: true });
  }
  return launcher;
}
