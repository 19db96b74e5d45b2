// The folder that keeps the work between runs, and how commands are run in it.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

export const ROOT = join(__dirname, '..');

/** Commands run here and name files relative to it, so that the project's own path may have any character. */
export const WORK = join(ROOT, 'build-dist');

/** Gives a command's output, which is shown only if it fails. */
export function run(cwd: string, command: string, ...args: string[]): string {
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, encoding: 'utf8', maxBuffer: 2 ** 28 });
  if (status === 0) return stdout;
  throw new Error(`Failed: ${command} ${args.join(' ')}\n${error?.message ?? `${stdout}${stderr}`.slice(-4000)}`);
}
