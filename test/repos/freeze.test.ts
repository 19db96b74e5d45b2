import { execFile } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { existsSync, rmSync } from 'node:fs';
import { cp } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';
import { Repository } from 'libsvn';
import { beforeEach, expect, test } from 'vitest';
import { failureOf } from '../support/async';
import { runScript } from '../support/child';
import { BareRepo, put } from '../support/history';
import { tempDir } from '../support/sandbox';
import { svnadmin, svnlook } from '../support/svn';

let bare: BareRepo;
let repo: Repository;
beforeEach(() => {
  bare = new BareRepo();
  bare.commit(put('a.txt', 'a\n'));
  repo = Repository.open(bare.path);
});

const commitElsewhere = () => promisify(execFile)('svnmucc', ['-m', 'Message', 'mkdir', `${bare.url}/other`]);

test('holds back commits, from here and from elsewhere, even once the callback has copied the lock files', async () => {
  const [backup, asked] = [join(tempDir(), 'backup'), join(tempDir(), 'asked')];
  bare.hook('pre-commit', `svnlook changed -t "$2" "$1" | grep -q other && touch ${asked}; exit 0`);
  const commits: Promise<unknown>[] = [];
  const youngest = await repo.freeze(async () => {
    await cp(bare.path, backup, { recursive: true });
    const txn = await repo.beginTxn();
    txn.writeFile('here', 'x');
    commits.push(txn.commit(), commitElsewhere());
    await expect.poll(() => existsSync(asked), { timeout: 20_000 }).toBe(true);
    await setTimeout(500);
    await repo.verify();
    return bare.youngest();
  });
  await Promise.all(commits);
  expect([youngest, bare.youngest()]).toEqual([1, 3]);
  expect(svnadmin('verify', '-q', backup) + svnlook('cat', backup, 'a.txt')).toBe('a\n');
});

test('its callback can work while more commits wait than there are places to run', async () => {
  const txns = await Promise.all(Array.from({ length: 20 }, () => repo.beginTxn()));
  const frozen = new EventEmitter();
  const commits = once(frozen, 'now').then(() => Promise.all(txns.map((txn) => txn.commit())));
  const copy = join(tempDir(), 'copy');
  await repo.freeze(async () => {
    frozen.emit('now');
    await setTimeout(100);
    await repo.hotcopy(copy);
  });
  await commits;
  expect([svnlook('youngest', copy), bare.youngest()]).toEqual(['1\n', 21]);
});

test('ends with the very error of its callback, at an abort, and when it is nested', async () => {
  const broken = new Error('Disk full');
  expect(await failureOf(repo.freeze(() => Promise.reject(broken)))).toBe(broken);
  await expect(repo.freeze(() => repo.freeze(() => {}))).rejects.toThrow('already frozen');
  const stop = new AbortController();
  const stuck = () => new Promise(() => stop.abort('Enough'));
  expect(await failureOf(repo.freeze(stuck, { signal: stop.signal }))).toMatchObject({
    name: 'AbortError',
    cause: 'Enough',
  });
  expect(bare.commit('mkdir', 'after')).toBe(2);
});

test('one that waits for another can be aborted, and never runs', async () => {
  const frozen = new EventEmitter();
  let ran = false;
  const run = () => {
    ran = true;
  };
  const second = once(frozen, 'now').then(() => failureOf(repo.freeze(run, { signal: AbortSignal.timeout(500) })));
  const error = await repo.freeze(() => {
    frozen.emit('now');
    return second;
  });
  expect([error.name, ran]).toEqual(['AbortError', false]);
});

test('does not outlive a process that is killed', async () => {
  const script = `import { Repository } from 'libsvn';
    await Repository.open(process.argv[2]).freeze(() => process.kill(process.pid, 'SIGKILL'));`;
  expect(await runScript(script, bare.path)).toMatchObject({ signal: 'SIGKILL' });
  await commitElsewhere();
  expect(bare.youngest()).toBe(2);
});

test("rejects with Subversion's error if it cannot freeze", async () => {
  rmSync(bare.path, { recursive: true });
  await expect(repo.freeze(() => {})).rejects.toMatchObject({ name: 'SvnError', code: 'ENOENT' });
});
