// What Subversion sends on a hook's standard input, and what it reads from its standard output.
import { isUtf8 } from 'node:buffer';
import { readFileSync, writeSync } from 'node:fs';
import type { PropValue } from '../types';

let input: Buffer | undefined;
let token: string | undefined;

function readInput(): Buffer {
  // Someone who tries a hook by hand has nothing to type.
  input ??= require('node:tty').isatty(0) ? Buffer.alloc(0) : readFileSync(0);
  return input;
}

/** The input as the value of a property. */
export function inputValue(): PropValue {
  const bytes = readInput();
  return isUtf8(bytes) ? bytes.toString() : bytes;
}

/** The lines of the input that are not empty. */
export const inputLines = (): string[] => readInput().toString().split('\n').filter(Boolean);

/** The section of pre-commit's input that has `path|token` on each line. The paths are as Subversion wrote them. */
export function inputLockTokens(): [written: string, token: string][] {
  const section = /(?:^|\n)LOCK-TOKENS:\n((?:[^\n]+\n)*)/.exec(readInput().toString())?.[1] ?? '';
  return Array.from(section.matchAll(/([^|\n]*)\|([^\n]*)\n/g), ([, path = '', token = '']) => [path, token]);
}

/** Sends what the script prints to standard error, since whatever pre-lock prints becomes the lock's token. */
export function divertStdout(): void {
  process.stdout.write = (...args: unknown[]) => Reflect.apply(process.stderr.write, process.stderr, args);
}

/** Makes `chosen` the whole standard output. The last choice stands. */
export function printToken(chosen: string): void {
  if (token === undefined) process.on('exit', () => writeSync(1, token as string));
  token = chosen;
}
