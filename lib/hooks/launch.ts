// Starts a hook's script on Windows. Installed launchers call this file, so its place and its parameters must stay.
import { addonFor } from '../core/addon';
import { callSync } from '../core/sync';
import { hookArguments } from './command-line';
import type { HookName } from './types';

const ARGUMENT_COUNTS: Record<HookName, number> = {
  'start-commit': 4,
  'pre-commit': 2,
  'post-commit': 3,
  'pre-revprop-change': 5,
  'post-revprop-change': 5,
  'pre-lock': 5,
  'post-lock': 2,
  'pre-unlock': 5,
  'post-unlock': 2,
};

/** Runs `script` with the arguments that the parent, the batch file's cmd, was given. */
export function launch(hook: HookName, script: string, nodeOptions: string[]): void {
  let args: string[];
  try {
    const commandLine = callSync<string>('commandLineOf', { pid: process.ppid }, addonFor('repos')).result;
    args = hookArguments(commandLine, ARGUMENT_COUNTS[hook]);
  } catch (error) {
    console.error((error as Error).message);
    process.exitCode = 1;
    return;
  }
  Object.assign(process.env, { LIBSVN_HOOK: hook, LIBSVN_HOOK_SCRIPT: script });
  // A hooks-env file may leave it out, and Node can then start no program at all.
  process.env.PATH ||= `${process.env.SystemRoot}\\System32`;
  if (nodeOptions.length > 0) {
    const { spawnSync } = require('node:child_process') as typeof import('node:child_process');
    const { status, error } = spawnSync(process.execPath, [...nodeOptions, script, ...args], { stdio: 'inherit' });
    if (error) console.error(error.message);
    process.exitCode = status ?? 1;
  } else {
    process.argv.splice(1, Number.POSITIVE_INFINITY, script, ...args);
    require('node:module').runMain(script);
  }
}
