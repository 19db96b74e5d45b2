import { type ExecFileOptions, execFile } from 'node:child_process';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { tempDir } from './sandbox';

export const projectRoot = fileURLToPath(new URL('../..', import.meta.url));

/** Writes a script into a new folder in which `libsvn` can be imported, and gives its path. */
export function writeScript(source: string, name = 'script.mjs') {
  const folder = tempDir();
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(projectRoot, join(folder, 'node_modules/libsvn'));
  writeFileSync(join(folder, name), source, { mode: 0o755 });
  return join(folder, name);
}

export interface Exit {
  code: number | null;
  /** SIGKILL if it hung. */
  signal: string | null;
  stdout: string;
  stderr: string;
}

/** Runs Node in a process of its own, and tells how that ended. */
export function runNode(args: string[], options: Pick<ExecFileOptions, 'env' | 'cwd' | 'timeout' | 'signal'> = {}) {
  const env = { ...process.env, ...JSON.parse(process.env.LIBSVN_TEST_SANITIZER ?? '{}') };
  return new Promise<Exit>((resolve) => {
    const settings = { timeout: 40_000, killSignal: 'SIGKILL' as const, maxBuffer: 2 ** 28, env, ...options };
    const child = execFile(process.execPath, args, settings, (_error, stdout, stderr) =>
      resolve({ code: child.exitCode, signal: child.signalCode, stdout, stderr }),
    );
  });
}

/** Runs an ES module's source with `gc()` available. Its arguments are `process.argv.slice(2)`. */
export const runScript = (source: string, ...args: string[]) => runNode(['--expose-gc', writeScript(source), ...args]);
