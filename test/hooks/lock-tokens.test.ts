import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { installHook } from 'libsvn/hooks';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { writeScript } from '../support/child';
import { BareRepo } from '../support/history';
import { tempDir } from '../support/sandbox';
import { alice, protocols, type Server } from '../support/servers';
import { svn, svnadmin } from '../support/svn';

const NAMES = ['My%20Report.doc', 'My Report.doc', 'a%20b c.txt', '100%', 'x|y%7C.txt', 'naïve {%7B}.txt'];
const asAlice = (...args: string[]) =>
  svn(...args, '--username', alice.username, '--password', alice.password, '--no-auth-cache');

describe.each(['file', 'svn'])("pre-commit's lockTokens over %s", (protocol) => {
  let server: Server;
  beforeAll(async () => {
    server = await protocols[protocol]();
  });
  afterAll(() => server.stop());

  /** Locks and edits files in a working copy of a subdirectory. Gives svnlook's tokens, and a way to get the hook's. */
  function prepare(names: string[]) {
    const repo = new BareRepo();
    const wc = join(tempDir(), 'wc');
    repo.commit('mkdir', 'trunk', 'mkdir', 'trunk/docs');
    asAlice('checkout', `${server.urlOf(repo.path)}/trunk/docs`, wc);
    const files = names.map((name) => join(wc, name));
    for (const file of files) writeFileSync(file, 'one');
    svn('add', ...files);
    asAlice('commit', wc, '-m', 'Add');
    asAlice('lock', ...files);
    for (const file of files) writeFileSync(file, 'two');
    const paths = names.map((name) => `trunk/docs/${name}`);
    const tokenOf = (path: string) => /UUID Token: (.*)/.exec(repo.look('lock', path))?.[1];
    const body = `require('libsvn/hooks').preCommit((txn, { lockTokens, reposPath }) =>
      require('node:fs').writeFileSync(reposPath + '/tokens', JSON.stringify(lockTokens)));`;
    installHook(repo.path, 'pre-commit', writeScript(body, 'hook.cjs'));
    const seen = () => {
      asAlice('commit', wc, '-m', 'Edit');
      return JSON.parse(readFileSync(join(repo.path, 'tokens'), 'utf8'));
    };
    return { repo, paths, seen, expected: Object.fromEntries(paths.map((path) => [path, tokenOf(path)])) };
  }

  test.each([[NAMES], [['My%20Report.doc']]])('has the paths %j', (names) => {
    const { seen, expected } = prepare(names);
    expect(seen()).toEqual(expected);
  });

  test('has the path of a lock that was broken', () => {
    const { repo, paths, seen, expected } = prepare(['My%20Report.doc', 'a b']);
    svnadmin('rmlocks', repo.path, ...paths);
    expect(seen()).toEqual(expected);
  });
});
