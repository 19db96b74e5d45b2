// How a seeded history is written as a dump, and loaded.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, renameSync, rmSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { svnadmin } from '../test/support/svn';

export const COMMITTERS = ['ana', 'ben', 'chen', 'zoë', 'ci-robot'];

function record(headers: Record<string, string | number>, lengthHeader?: string, body = '') {
  const length = Buffer.byteLength(body);
  const all = lengthHeader ? { ...headers, [lengthHeader]: length, 'Content-length': length } : headers;
  return `${Object.entries(all)
    .map(([name, value]) => `${name}: ${value}\n`)
    .join('')}\n${body}\n`;
}

export function revisionRecord(revision: number, author: string, message: string) {
  const date = new Date(Date.UTC(2015, 0, 1, revision)).toISOString().replace('Z', '000Z');
  const props = Object.entries({ 'svn:author': author, 'svn:date': date, 'svn:log': message }).map(
    ([name, value]) => `K ${name.length}\n${name}\nV ${Buffer.byteLength(value)}\n${value}\n`,
  );
  return record({ 'Revision-number': revision }, 'Prop-content-length', `${props.join('')}PROPS-END\n`);
}

export const directoryRecord = (path: string, copy = {}) =>
  record({ 'Node-path': path, 'Node-kind': 'dir', 'Node-action': 'add', ...copy });

export const fileRecord = (path: string, action: 'add' | 'change', lines: string[]) =>
  record(
    { 'Node-path': path, 'Node-kind': 'file', 'Node-action': action },
    'Text-content-length',
    `${lines.join('\n')}\n`,
  );

/** Builds the history at `repo`, unless it is there from an earlier run. */
export async function ensureHistory(repo: string, records: Iterable<string>) {
  if (existsSync(repo)) return;
  console.error(`Building a history in ${repo}`);
  const partial = `${repo}.partial`;
  rmSync(partial, { recursive: true, force: true });
  svnadmin('create', partial);
  const load = spawn('svnadmin', ['load', '-q', '--no-flush-to-disk', partial], {
    stdio: ['pipe', 'inherit', 'inherit'],
  });
  load.stdin.write('SVN-fs-dump-format-version: 2\n\n');
  const [, [code]] = await Promise.all([pipeline(records, load.stdin), once(load, 'exit')]);
  if (code !== 0) throw new Error('svnadmin load failed');
  renameSync(partial, repo);
}
