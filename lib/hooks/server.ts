// What the program that started a hook can pass on of its standard error. It decodes that by its own locale, which
// the hook does not inherit, and drops all of it for one byte that does not fit.
import { readFileSync, readlinkSync } from 'node:fs';

/** Only ASCII; UTF-8 that may have to go into XML, as under Apache; or any UTF-8. */
export type Repertoire = 'ascii' | 'xml' | 'utf8';

const procFile = (pid: number, name: string): string => readFileSync(`/proc/${pid}/${name}`, 'latin1');

/** The nearest ancestor that does not share our standard error. Those between are wrappers, such as a shell. */
function readerOfStderr(): number {
  const ours = readlinkSync('/proc/self/fd/2');
  let pid = process.ppid;
  while (readlinkSync(`/proc/${pid}/fd/2`) === ours) pid = Number(/^PPid:\s*(\d+)/m.exec(procFile(pid, 'status'))?.[1]);
  return pid;
}

/** Asks the C library, since a variable may name a locale that is not installed. */
function hasUtf8Locale(pid: number): boolean {
  const variables = procFile(pid, 'environ').matchAll(/(?:^|\0)(LANG|LC_\w+|LOCPATH)=([^\0]*)/g);
  const env = Object.fromEntries(Array.from(variables, ([, name, value]) => [name, value]));
  const { spawnSync } = require('node:child_process') as typeof import('node:child_process');
  return spawnSync('/usr/bin/locale', ['charmap'], { env, encoding: 'latin1' }).stdout?.trim() === 'UTF-8';
}

function readerTakesUtf8(): boolean {
  try {
    const pid = readerOfStderr();
    const loaded = procFile(pid, 'maps');
    // This package takes UTF-8 in any locale.
    if (/\/(?:lib)?svn\w*\.node\b/.test(loaded)) return true;
    // Apache has LANG, but does not adopt it.
    const adoptsLocale = /\/(?:LC_CTYPE|locale-archive)\b/.test(loaded) && !loaded.includes('/mod_dav_svn');
    return loaded.includes('/libsvn_repos') && adoptsLocale && hasUtf8Locale(pid);
  } catch {
    // There is no /proc, or the server has changed its user.
    return false;
  }
}

/** What is known to arrive. Without proof of more, that is ASCII. */
export function serverRepertoire(): Repertoire {
  const declared = process.env.LIBSVN_HOOK_ENCODING;
  if (declared !== undefined) return /^utf-?8$/i.test(declared) ? 'xml' : 'ascii';
  return readerTakesUtf8() ? 'utf8' : 'ascii';
}
