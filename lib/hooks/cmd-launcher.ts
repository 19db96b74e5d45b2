// A hook's launcher on Windows: a batch file that starts Node, and a script beside it that knows the rest.
//
// cmd reads a batch file in the console's code page, so that file is ASCII. And cmd parses again whatever %1 or %*
// expands to, which would run the `b` of a path `a&b`. So it passes on no arguments, and launch.ts fetches them.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { addonFor } from '../core/addon';
import { callSync } from '../core/sync';
import type { Launch, Launcher } from './launcher';

/** Subversion runs the first of these that it finds. */
const EXTENSIONS = ['.exe', '.cmd', '.bat', '.wsf'];

const isAscii = (text: string): boolean => /^[ -~]*$/.test(text);
const literal = (text: string): string => text.replaceAll('%', '%%');

/** Where the volume keeps no short names, it stays as it is. */
const inAscii = (path: string): string =>
  isAscii(path) ? path : callSync<string>('shortPath', { path }, addonFor('repos')).result;

function batchFile(folder: string, { hook, node }: Launch): string {
  const program = inAscii(node);
  // Wine's cmd drops a % from what %~dp0 gives.
  const knownFolder = folder.includes('%') ? inAscii(folder) : '';
  const beside = `"%~dp0${hook}.launcher.cjs"`;
  const run = (script: string): string[] => [`"${literal(program)}" ${script}`, 'exit /b %ERRORLEVEL%'];
  return [
    '@echo off',
    "rem Written by libsvn's installHook.",
    'setlocal DisableDelayedExpansion',
    // A hook that has a hooks-env file gets only that, and Node cannot start without this.
    `if not defined SystemRoot set "SystemRoot=${literal(process.env.SystemRoot ?? 'C:\\Windows')}"`,
    // Left to itself, chcp would eat the hook's input.
    ...(isAscii(program + knownFolder) ? [] : ['"%SystemRoot%\\System32\\chcp.com" 65001 <nul >nul']),
    ...(knownFolder
      ? [`if exist ${beside} goto beside`, ...run(`"${literal(knownFolder)}\\${hook}.launcher.cjs"`), ':beside']
      : []),
    ...run(beside),
    '',
  ].join('\r\n');
}

/** It prefers the script's own libsvn, which outlasts an update or the removal of the one that installed the hook. */
function launchScript(head: string, { hook, script, nodeOptions }: Launch): string {
  return `${head}let libsvn = ${JSON.stringify(join(__dirname, '..', '..', 'package.json'))};
try {
  libsvn = require.resolve('libsvn/package.json', { paths: [${JSON.stringify(dirname(script))}] });
} catch {}
require(require('node:path').join(libsvn, '../dist/hooks/launch.js')).launch('${hook}', script, ${JSON.stringify(nodeOptions)});
`;
}

const textOf = (file: string): string => (existsSync(file) ? readFileSync(file, 'utf8') : '');

/** Where Node is named, and the line that is there for the sake of its name. */
const NODE_LINES = /^".*chcp.*\r\n|^"[^"]*" (?=")/gm;

/** The launcher for a repository's `hooks` folder. */
export function cmdLauncher(folder: string, launch: Launch): Launcher {
  const base = join(folder, launch.hook);
  const [path, helper] = [`${base}.cmd`, `${base}.launcher.cjs`];
  const head = `// Written by libsvn's installHook.\nconst script = ${JSON.stringify(launch.script)};\n`;
  const batch = batchFile(folder, launch);
  const isOurs =
    textOf(helper).toLowerCase().startsWith(head.toLowerCase()) &&
    textOf(path).replace(NODE_LINES, '') === batch.replace(NODE_LINES, '');
  return {
    path,
    files: [
      [helper, launchScript(head, launch)],
      [path, batch],
    ],
    otherHooks: EXTENSIONS.map((end) => base + end).filter((file) => existsSync(file) && !(file === path && isOurs)),
  };
}
