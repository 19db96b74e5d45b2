import { execFileSync } from 'node:child_process';
import { join } from 'node:path';

export const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 5);

/** Short work is the noisiest, so it gets more rounds: up to five times as many, for as long as they take this. */
const ENOUGH_MS = 4000 * ROUNDS;

/** The numbers of the rounds of one comparison. */
export function* rounds() {
  const end = performance.now() + ENOUGH_MS;
  for (let round = 0; round < ROUNDS || (round < 5 * ROUNDS && performance.now() < end); round++) yield round;
}

export const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Runs a program to its end, and gives its output and how long the whole process took. */
export function timeProcess(program: string, args: string[], env = process.env) {
  const start = performance.now();
  const output = execFileSync(program, args, {
    env,
    maxBuffer: 2 ** 30,
    stdio: ['ignore', 'pipe', 'inherit'],
  }).toString();
  return { ms: performance.now() - start, output };
}

/** Runs a script of this folder on a task, and gives the JSON that it prints. Debian's Python is the one with pysvn. */
export function runTask(script: string, task: object) {
  const program = script.endsWith('.py') ? '/usr/bin/python3' : process.execPath;
  return JSON.parse(timeProcess(program, [join(__dirname, script), JSON.stringify(task)]).output);
}

/** Prints a row of a Markdown table, or with `heading` its first row. */
export function printRow(cells: (string | number)[], heading = false) {
  console.log(`${heading ? '\n' : ''}| ${cells.join(' | ')} |`);
  if (heading) console.log(`|${cells.map(() => '---').join('|')}|`);
}
