import { accessSync, chmodSync, constants, mkdirSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import * as check from '../core/checks';
import { readOptions, type Schema } from '../core/options';
import type { Target } from '../types';
import { cmdLauncher } from './cmd-launcher';
import { openRepository } from './open-repository';
import { shLauncher } from './sh-launcher';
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

/** A hook that cannot start refuses every commit, so find out now. */
function requireFile(path: string, name: string, mode: number): void {
  accessSync(path, mode);
  if (!statSync(path).isFile()) throw new TypeError(`${name} must be a file, not '${path}'`);
}

/** A commit that comes meanwhile must find a whole hook, the old or the new. */
function replaceFile(path: string, text: string): void {
  const draft = `${path}.${process.pid}.new`;
  try {
    writeFileSync(draft, text);
    chmodSync(draft, 0o755);
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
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

  const folder = join(repository.path, 'hooks');
  const launcherIn = process.platform === 'win32' ? cmdLauncher : shLauncher;
  const { path, files, otherHooks } = launcherIn(folder, { hook: name, script, node, nodeOptions });
  if (files.some(([file]) => relative(file, script) === '')) {
    throw new TypeError('scriptPath must not be where the launcher goes');
  }
  const [other] = otherHooks;
  if (other && !overwrite) {
    const message = `There is another ${name} hook at '${other}'. Use the option overwrite to replace it.`;
    throw Object.assign(new Error(message), { code: 'EEXIST', path: other });
  }

  mkdirSync(folder, { recursive: true });
  for (const [file, text] of files) replaceFile(file, text);
  for (const file of otherHooks) if (file !== path) rmSync(file);
  return path;
}
