import { join } from 'node:path';
import { installHook } from 'libsvn/hooks';
import { beforeAll, expect, test } from 'vitest';
import { projectRoot } from '../support/child';
import { BareRepo, put } from '../support/history';

let repo: BareRepo;
const commit = (...actions: (string | string[])[]) => repo.commit('-m', 'APP-1: Change', ...actions);

beforeAll(() => {
  repo = new BareRepo();
  installHook(repo.path, 'pre-commit', join(projectRoot, 'examples/policy-hook.cjs'));
  commit('mkdir', 'trunk', 'mkdir', 'tags', put('trunk/README', 'Read me\n'));
  commit('cp', '1', 'trunk', 'tags/1.0');
});

test('it accepts a file at the limit, a new tag, and a change of case', () => {
  const before = repo.youngest();
  commit(put('trunk/fits', Buffer.alloc(2 ** 20)), put('trunk/Notes', ''), 'cp', '1', 'trunk', 'tags/1.1');
  expect(commit('mv', 'trunk/Notes', 'trunk/NOTES')).toBe(before + 2);
});

test('it gives every reason at once', () => {
  const reasons = [
    'Start the log message with a ticket, as in "APP-12: Fix the login".',
    'trunk/large has 1048577 bytes; the limit is 1048576.',
    'tags/1.0/README: tags are read-only.',
    'trunk/readme and trunk/README differ only in case.',
  ];
  const actions = [put('trunk/large', Buffer.alloc(2 ** 20 + 1)), put('tags/1.0/README', ''), put('trunk/readme', '')];
  expect(() => repo.commit(...actions)).toThrow(reasons.join('\n'));
});

test.each([
  [['rm', 'tags/1.0']],
  [['rm', 'tags']],
  [['mkdir', 'tags/1.0/new']],
  [['rm', 'tags/1.0', 'cp', '1', 'trunk', 'tags/1.0']],
])('it keeps a tag from %j', (actions) => {
  expect(() => commit(actions)).toThrow('tags are read-only');
});

test('it compares two new names at the root too', () => {
  expect(() => commit('mkdir', 'Été', 'mkdir', 'éTÉ')).toThrow('differ only in case');
});
