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

function batchFile({ hook, node }: Launch): string {
  const program = isAscii(node) ? node : callSync<string>('shortPath', { path: node }, addonFor('repos')).result;
  return [
    '@echo off',
    "rem Written by libsvn's installHook.",
    'setlocal DisableDelayedExpansion',
    // A hook that has a hooks-env file gets only that, and Node cannot start without this.
    `if not defined SystemRoot set "SystemRoot=${literal(process.env.SystemRoot ?? 'C:\\Windows')}"`,
    // Where the volume keeps no short names. Left to itself, chcp would eat the hook's input.
    ...(isAscii(program) ? [] : ['"%SystemRoot%\\System32\\chcp.com" 65001 <nul >nul']),
    `"${literal(program)}" "%~dp0${hook}.launcher.cjs"`,
    'exit /b %ERRORLEVEL%',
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

/** The line that names Node, and the one before it if that is there for Node's sake. */
const NODE_LINES = /^(?:".*chcp.*\r\n)?".*" (?="%~dp0)/m;

/** The launcher for a repository's `hooks` folder. */
export function cmdLauncher(folder: string, launch: Launch): Launcher {
  const base = join(folder, launch.hook);
  const [path, helper] = [`${base}.cmd`, `${base}.launcher.cjs`];
  const head = `// Written by libsvn's installHook.\nconst script = ${JSON.stringify(launch.script)};\n`;
  const batch = batchFile(launch);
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
