// A hook's launcher where there is a POSIX shell.
import { lstatSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Launch, Launcher } from './launcher';

/** Between single quotes, sh gives no character a meaning. */
const quoted = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;

/** Whether `file` is `head` and then a command as `installHook` writes it, with nothing added. */
function isLauncher(file: string, head: string): boolean {
  const text = lstatSync(file).isFile() ? readFileSync(file, 'utf8') : '';
  return text.startsWith(head) && /^exec(?: '[^']*'(?:\\''[^']*')*)+ "\$script" "\$@"\n$/.test(text.slice(head.length));
}

/** The launcher for a repository's `hooks` folder. */
export function shLauncher(folder: string, { hook, script, node, nodeOptions }: Launch): Launcher {
  const path = join(folder, hook);
  const exported = `export LIBSVN_HOOK=${hook} LIBSVN_HOOK_SCRIPT="$script"`;
  const head = `#!/bin/sh\n# Written by libsvn's installHook.\nscript=${quoted(script)}\n${exported}\n`;
  return {
    path,
    files: [[path, `${head}exec ${[node, ...nodeOptions].map(quoted).join(' ')} "$script" "$@"\n`]],
    otherHooks: lstatSync(path, { throwIfNoEntry: false }) && !isLauncher(path, head) ? [path] : [],
  };
}
