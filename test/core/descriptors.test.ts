// No process may inherit a descriptor that libsvn opened for another. See native/core/descriptors.cc.
import { execFile, execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Client, Repository } from 'libsvn';
import { describe, expect, test } from 'vitest';
import { Sandbox, tempDir } from '../support/sandbox';
import { startTunnel } from '../support/servers';

/** Whatever started the tests may have left some open. */
const ALREADY = execFileSync(
  '/bin/sh',
  ['-c', 'for fd in /proc/$$/fd/*; do [ -e $fd ] && echo "*/$(basename $fd)"; done; true'],
  {
    encoding: 'utf8',
  },
)
  .trim()
  .replaceAll('\n', '|');
/**
 * A line of shell that prints each descriptor that the shell has, beyond those and its script.
 * It runs in a subshell and has no pipeline, so that the shell itself opens nothing for it.
 */
const PRINT_INHERITED = `(for fd in /proc/$$/fd/*; do case $fd in ${ALREADY}) ;; *) [ $fd -ef "$0" ] || readlink $fd;; esac; done)`;
const ROUNDS = 40;

/** What the processes that Node starts during `work` inherit. */
async function inheritedDuring(work: Promise<unknown>) {
  let done = false;
  const ended = work.finally(() => {
    done = true;
  });
  const start = async () => (await promisify(execFile)('/bin/sh', ['-c', `${PRINT_INHERITED}; true`])).stdout;
  let inherited = '';
  while (!done) inherited += (await Promise.all(Array.from({ length: 4 }, start))).join('');
  await ended;
  return inherited;
}

const inParallel = (job: (index: number) => Promise<unknown>) =>
  Promise.all(Array.from({ length: ROUNDS }, (_, index) => job(index)));

describe.runIf(existsSync('/proc/self/fd'))('neither our children nor its own inherit what is opened for', () => {
  test('a hook', async () => {
    const box = new Sandbox();
    const seen = join(box.dir, 'seen');
    for (const name of ['start-commit', 'pre-commit', 'post-commit'])
      box.hook(name, `${PRINT_INHERITED} >> ${seen}; true`);
    const repository = Repository.open(box.repo);
    const commits = inParallel(async (index) => {
      if (index % 2) return new Client().mkdir(`${box.url}/d${index}`, 'm');
      const txn = await repository.beginTxn({ author: 'alice', message: 'm' });
      txn.makeDir(`d${index}`);
      return txn.commit();
    });
    expect(await inheritedDuring(commits)).toBe('');
    expect([box.youngest(), readFileSync(seen, 'utf8')]).toEqual([ROUNDS, '']);
  });

  test('(the check itself sees a descriptor that is passed on)', () => {
    const stdio = ['ignore', 'pipe', 'ignore', ...Array(40).fill('ignore'), 'pipe'] as const;
    expect(execFileSync('/bin/sh', ['-c', `${PRINT_INHERITED}; true`], { stdio: [...stdio] }).toString()).toMatch(
      /^socket:/,
    );
  });

  test('a tunnel', async () => {
    const box = new Sandbox({ a: 'a\n' });
    const server = await startTunnel();
    const read = () => new Client({ ...server.options, connectionPool: false }).cat(`${server.urlOf(box.repo)}/a`);
    expect(await inheritedDuring(inParallel(read))).toBe('');
  });

  test('a diff program, and the temporary files of a checkout', async () => {
    const box = new Sandbox(Object.fromEntries(Array.from({ length: 20 }, (_, i) => [`f${i}`, 'a\n'])));
    box.write({ f0: 'b\n' });
    const program = join(box.dir, 'differ');
    writeFileSync(program, `#!/bin/sh\necho ran\n${PRINT_INHERITED}; true\n`, { mode: 0o755 });
    const client = new Client({ config: { config: { helpers: { 'diff-cmd': program } } } });
    const work = inParallel(async (index) => {
      if (index % 4 === 0) await client.checkout(box.url, tempDir());
      expect(await client.diff(box.wc, { encoding: 'utf8' })).toMatch(/=\nran\n$/);
    });
    expect(await inheritedDuring(work)).toBe('');
  });
});
