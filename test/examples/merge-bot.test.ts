import { join } from 'node:path';
import { expect, test } from 'vitest';
import { projectRoot, runNode } from '../support/child';
import { BareRepo, put } from '../support/history';
import { tempDir } from '../support/sandbox';
import { svn } from '../support/svn';

test('the merge bot carries an edit across a rename, and stops at a conflict', async () => {
  const repo = new BareRepo();
  repo.commit('mkdir', 'trunk', put('trunk/old.c', 'one\ntwo\n'), put('trunk/notes', 'base\n'));
  repo.commit('cp', '1', 'trunk', 'branch');
  repo.commit('mv', 'branch/old.c', 'branch/new.c', put('branch/notes', 'branch\n'));
  repo.commit('-m', 'Fix two', put('trunk/old.c', 'one\n2\n'));
  repo.commit(put('trunk/added', ''));
  repo.commit(put('trunk/notes', 'trunk\n'));
  const folder = join(tempDir(), 'bot');
  const run = () => runNode([join(projectRoot, 'examples/merge-bot.mjs'), '^/trunk', `${repo.url}/branch`, folder]);
  const stderr = `r6 needs a person: ${join(folder, 'notes')}\n`;

  expect(await run()).toMatchObject({ code: 1, stdout: 'Merged r4 as r7\nMerged r5 as r8\n', stderr });
  expect(repo.look('cat', 'branch/new.c')).toBe('one\n2\n');
  expect(repo.look('log', '-r7')).toBe('Merge r4 from ^/trunk\n\nFix two\n');
  expect(svn('mergeinfo', '--show-revs', 'eligible', `${repo.url}/trunk`, `${repo.url}/branch`)).toBe('r6\n');
  expect(await run()).toMatchObject({ code: 1, stdout: '', stderr });
});
