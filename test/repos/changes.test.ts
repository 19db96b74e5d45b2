import { readdirSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { Repository, type Root } from 'libsvn';
import { beforeAll, describe, expect, test } from 'vitest';
import { DIFF_MODES, printChanged, printDirsChanged } from '../dumps/svnlook.mjs';
import { failureOf, toArray } from '../support/async';
import { BareRepo, eventfulRepo, put } from '../support/history';
import { tempDir } from '../support/sandbox';
import { seededRandom } from '../support/seeded.mjs';
import { bytesOf } from '../support/svn';

const REVISIONS = [0, 1, 2, 3, 4, 5, 6];

/** As Latin-1, which keeps every byte and gives a readable failure. */
function svnlookOf(root: Root & { name?: string }, command: string, ...switches: string[]) {
  const which = root.revision === null ? ['-t', `${root.name}`] : ['-r', `${root.revision}`];
  return bytesOf('svnlook', [command, root.reposPath, ...which, ...switches]).toString('latin1');
}
const latin1 = (text: string) => Buffer.from(text).toString('latin1');

function expectSameChanges(root: Root) {
  expect(latin1(printChanged(root))).toBe(svnlookOf(root, 'changed', '--copy-info'));
  expect(latin1(printDirsChanged(root))).toBe(svnlookOf(root, 'dirs-changed'));
}

function expectSameDiffs(root: Root, modes = DIFF_MODES) {
  for (const [options, switches] of modes) {
    expect(root.diff({ ...options, encoding: 'latin1' }), `${switches}`).toBe(svnlookOf(root, 'diff', ...switches));
  }
}

let repo: Repository;
beforeAll(() => {
  repo = Repository.open(eventfulRepo().path);
});

describe('as svnlook tells them', () => {
  test.each(REVISIONS)('the changes and diffs of r%i', (revision) => {
    expectSameChanges(repo.revisionRoot(revision));
    expectSameDiffs(repo.revisionRoot(revision));
  });

  test('those of a format that records neither kinds nor copies', () => {
    const old = Repository.open(eventfulRepo('--compatible-version', '1.4').path);
    for (const revision of REVISIONS) {
      expectSameChanges(old.revisionRoot(revision));
      expectSameDiffs(old.revisionRoot(revision), DIFF_MODES.slice(0, 2));
    }
  });

  test('those of a pending transaction', async () => {
    const txn = await repo.beginTxn({ baseRevision: 3 });
    txn.copy('trunk', 'branch');
    txn.remove('branch/sub');
    txn.remove('branch/a.txt');
    txn.copy('tags/1', 'branch/a.txt');
    txn.writeFile('branch/a.txt/a.txt', 'in a copy in a copy\n');
    txn.writeFile('branch/c.txt', 'after it\n');
    txn.makeDir('branch/new');
    txn.propset('p', Buffer.from([0xff, 0]), 'branch/new');
    txn.writeFile('gone', '');
    txn.remove('gone');
    expectSameChanges(txn);
    expectSameDiffs(txn);
    txn.abort();
  });

  test('the diff of files larger than any buffer, with CRLF across the joins', async () => {
    const large = new BareRepo();
    const text = `x${'\r\n'.repeat(700_000)}end`;
    large.commit(put('large', text));
    large.commit(put('large', `start\n${text}\n`));
    large.commit('rm', 'large');
    for (const revision of [1, 2, 3]) {
      const root = Repository.open(large.path).revisionRoot(revision);
      const streamed = (await buffer(root.diffStream())).toString('latin1');
      expect(streamed === svnlookOf(root, 'diff')).toBe(true);
    }
  });

  test('the diff of many random edits, in which several sets of hunks would be right', async () => {
    const random = seededRandom(1).below;
    const lines = (count: number) => Array.from({ length: count }, () => ['a\n', 'b\n', 'a \r\n', '\r'][random(4)]);
    const texts = Array.from({ length: 60 }, () => lines(random(150)));
    const edited = Repository.create(tempDir());
    for (let round = 0; round < 2; round++) {
      const txn = await edited.beginTxn();
      for (const [i, text] of texts.entries()) {
        txn.writeFile(`f${i}`, text.join('') + ' '.repeat(random(2)));
        text.splice(random(text.length + 1), random(5), ...lines(random(5)));
      }
      expectSameDiffs(edited.revisionRoot((await txn.commit()).revision), [DIFF_MODES[0], DIFF_MODES.at(-1)]);
    }
  });

  test('the diff by another program', () => {
    const diffCmd = join(tempDir(), 'my diff');
    writeFileSync(diffCmd, '#!/bin/sh\necho "$1|$3|$5"\ncat "$6" "$7"\n', { mode: 0o755 });
    for (const revision of [2, 5]) {
      expectSameDiffs(repo.revisionRoot(revision), [
        [{ diffCmd }, ['--diff-cmd', diffCmd]],
        [{ diffCmd, diffOptions: ['--mine'] }, ['--diff-cmd', diffCmd, '-x', '--mine']],
      ]);
    }
    writeFileSync(diffCmd, '#!/bin/sh\necho Out of order >&2\nexit 2\n');
    expect(() => repo.revisionRoot(2).diff({ diffCmd })).toThrow('Out of order');
  });
});

test('a replacement is one entry, and paths have no slashes at their ends', () => {
  const flags = { textModified: false, propsModified: false };
  expect(repo.revisionRoot(4).changed()).toEqual([
    { path: 'trunk/a.txt', action: 'R', kind: 'file', ...flags, copyFrom: { path: 'trunk/sub.txt', revision: 1 } },
    { path: 'trunk/b.txt', action: 'R', kind: 'dir', ...flags, propsModified: true, copyFrom: null },
    { path: 'trunk/turns', action: 'R', kind: 'file', ...flags, textModified: true, copyFrom: null },
  ]);
  expect(repo.revisionRoot(1).changed()[0]).toMatchObject({ path: '', action: 'M', propsModified: true });
});

test('the streaming twins give the same', async () => {
  const root = repo.revisionRoot(3);
  expect(await toArray(root.iterChanged())).toEqual(root.changed());
  expect(await buffer(root.diffStream({ diffCopyFrom: true }))).toEqual(root.diff({ diffCopyFrom: true }));
});

test('a diff leaves no temporary file', () => {
  const before = readdirSync(tmpdir());
  repo.revisionRoot(2).diff();
  expect(readdirSync(tmpdir())).toEqual(before);
});

test('bad switches are refused, and odd ones are safe', async () => {
  const root = repo.revisionRoot(2);
  expect(() => root.diff({ diffOptions: ['--nonsense'] })).toThrow('nonsense');
  expect(() => root.diff({ noDiffAdded: true } as never)).toThrow("Did you mean 'diffAdded'");
  expect(root.diff({ diffOptions: ['-U', '2147483647'] })).toEqual(root.diff({ diffOptions: ['-U', '1000'] }));
  const error = await failureOf(buffer(root.diffStream({ signal: AbortSignal.abort('why') })));
  expect(error).toMatchObject({ name: 'AbortError', cause: 'why' });
});

test('destroying a diff stream stops the work', async () => {
  const many = Repository.create(tempDir());
  const txn = await many.beginTxn();
  for (let i = 0; i < 100; i++) txn.writeFile(`f${i}`, 'line\n'.repeat(40_000));
  const calls = join(tempDir(), 'calls');
  const diffCmd = `${calls}.sh`;
  writeFileSync(diffCmd, `#!/bin/sh\necho >> '${calls}'\ncat "$7"\n`, { mode: 0o755 });
  const stream = txn.diffStream({ diffCmd });
  await new Promise((resolve) => stream.once('data', () => stream.destroy()).on('close', resolve));
  expect(bytesOf('cat', [calls]).length).toBeLessThan(10);
});
