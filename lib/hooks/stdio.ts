// What Subversion sends on a hook's standard input, and what it reads from its standard output.
import { isUtf8 } from 'node:buffer';
import { readFileSync, writeSync } from 'node:fs';
import type { PropValue } from '../types';

/** The only characters that Subversion escapes in the path of a lock token. A '%' stands for itself. */
const ESCAPED = /%(?:20|22|3C|3E|5C|5E|60|7B|7C|7D)/g;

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

/** The section of pre-commit's input that has `path|token` on each line. */
export function inputLockTokens(): Record<string, string> {
  const tokens: Record<string, string> = Object.create(null);
  const section = /(?:^|\n)LOCK-TOKENS:\n((?:[^\n]+\n)*)/.exec(readInput().toString())?.[1] ?? '';
  for (const line of section.split('\n').filter(Boolean)) {
    const bar = line.indexOf('|');
    const path = line.slice(0, bar).replace(ESCAPED, decodeURIComponent);
    tokens[path.replace(/^\//, '')] = line.slice(bar + 1);
  }
  return tokens;
}

/** Sends what the script prints to standard error, since whatever pre-lock prints becomes the lock's token. */
export function divertStdout(): void {
  process.stdout.write = process.stderr.write.bind(process.stderr);
}

/** Makes `chosen` the whole standard output. The last choice stands. */
export function printToken(chosen: string): void {
  if (token === undefined) process.on('exit', () => writeSync(1, token as string));
  token = chosen;
}
