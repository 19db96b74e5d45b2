// What fuzzer.mjs is told to do, and what it must have done.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Repository } from 'libsvn';
import { expect } from 'vitest';
import type { Exit } from '../support/child';
import { Sandbox, tempDir, writeFiles } from '../support/sandbox';
import { svn } from '../support/svn';
import { readCallables } from './signatures';

const seed = Number(process.env.FUZZ_SEED ?? 1);
const rounds = Number(process.env.FUZZ_ROUNDS ?? 40);

export const callables = readCallables();

const groupOf = ({ entry, owner }: (typeof callables)[number]) =>
  entry === 'libsvn' && /^(Client|RaSession|Repository|Transaction)$/.test(owner ?? '') ? owner : entry;

/** Each is fuzzed by a process of its own. */
export const groups = [...new Set(callables.map(groupOf))];

/** A repository with a branch, a lock and a pending transaction, and a working copy with changes. */
async function makeTemplate(finalRepo: string) {
  const box = new Sandbox({ 'trunk/a.txt': 'a\n', 'trunk/dir/b.txt': 'b\n' });
  svn('copy', box.path('trunk'), box.path('branch'));
  box.commit();
  box.commit({ 'trunk/a.txt': 'changed\n' });
  box.write({ 'trunk/dir/b.txt': 'edited\n', 'trunk/added.txt': '', 'stray.txt': '' });
  svn('add', box.path('trunk/added.txt'));
  svn('lock', box.path('branch/a.txt'));
  box.hook('pre-revprop-change', 'exit 0');
  await Repository.open(box.repo).beginTxn();
  writeFiles(box.dir, { 'change.patch': svn('diff', box.wc).replaceAll(`${box.wc}/`, '') });
  cpSync(box.repo, finalRepo, { recursive: true });
  svn('relocate', `file://${finalRepo}`, box.wc);
  return box.dir;
}

/** @param spell Writes a path as the fuzzer's platform does. */
export async function writePlan(group: (typeof groups)[number], spell = (path: string) => path) {
  const folder = tempDir();
  const repo = join(folder, 'outer/inner/repo');
  const template = await makeTemplate(repo);
  const wanted = callables.flatMap((callable, index) => (groupOf(callable) === group ? [index] : []));
  writeFiles(folder, {
    'last-call': '',
    'plan.json': JSON.stringify({ callables, wanted, folder: spell(folder), template: spell(template), seed, rounds }),
  });
  return {
    file: join(folder, 'plan.json'),
    lastCall: join(folder, 'last-call'),
    repo,
    wc: join(template, 'wc'),
    wanted,
  };
}

export function expectSurvived(plan: Awaited<ReturnType<typeof writePlan>>, { signal, stdout, stderr }: Exit) {
  const context = `${readFileSync(plan.lastCall, 'utf8').trim()}\n${stderr.slice(-3000)}`;
  expect({ signal, finished: stdout.endsWith('}') }, context).toEqual({ signal: null, finished: true });
  const { calls, findings } = JSON.parse(stdout.slice(stdout.indexOf('{"calls"')));
  expect(findings).toEqual([]);
  expect(calls).toBeGreaterThan(plan.wanted.length * 10);
}
