import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Authz, type AuthzAccessOptions, Repository } from 'libsvn';
import { Authz as HooksAuthz, installHook } from 'libsvn/hooks';
import { describe, expect, test } from 'vitest';
import { writeScript } from '../support/child';
import { BareRepo, put } from '../support/history';
import { tempDir } from '../support/sandbox';
import { seededRandom } from '../support/seeded.mjs';
import { bob, startSvnserve } from '../support/servers';
import { bytesOf, svnXml } from '../support/svn';

function saved(content: string | Buffer) {
  const file = join(tempDir(), 'authz');
  writeFileSync(file, content);
  return file;
}

function accessOf(file: string, path: string, options: AuthzAccessOptions = {}, ...more: string[]) {
  const { username, repository, recursive } = options;
  const switches = [
    username ? ['--username', username] : [],
    repository ? ['--repository', repository] : [],
    recursive ? ['-R'] : [],
  ];
  const answer = String(bytesOf('svnauthz', ['accessof', file, '--path', `/${path}`, ...switches.flat(), ...more]));
  return answer === 'no\n' ? 'none' : answer.trim();
}

test.each([1, 2, 3, 4, 5, 6])('random rules give the answers of svnauthz, with the seed %i', (seed) => {
  const { below, pick } = seededRandom(seed);
  const pathOf = (names: string[]) => Array.from({ length: below(4) }, () => pick(names)).join('/');
  const NAMES = ['trunk', 'dé jà', 'a.c'];
  const WHO = ['*', 'ann', 'bøb', '@devs', '@all', '&boss', '~ann', '~@devs', '$anonymous', '$authenticated'];
  const sections = new Set(['/']);
  while (sections.size < 10) {
    const glob = below(3) === 0 ? `/${pathOf(NAMES)}/${pick(['*', '**/a.c', '*.c', 'tr*'])}`.replace('//', '/') : '';
    sections.add(`${glob && ':glob:'}${pick(['', '', 'one:', 'two:'])}${glob || `/${pathOf(NAMES)}`}`);
  }
  const entry = () => `${pick(WHO)} = ${pick(['', 'r', 'rw'])}\n`;
  const rules = `[aliases]\nboss = CN=Cy\n${[...sections].map((name) => `[${name}]\n${entry()}${entry()}`).join('')}`;
  const groups = '[groups]\ndevs = ann, bøb\nall = @devs, dee\n';
  const [file, groupsFile] = [saved(rules), saved(groups)];
  const readers = [Authz.open(file, { groupsFile }), Authz.parse(rules, { groups }), Authz.parse(groups + rules)];

  const answers = new Set();
  for (let user = 0; user < 8; user++) {
    const who = {
      username: pick([undefined, 'ann', 'bøb', 'CN=Cy', 'dee', 'Ann']),
      repository: pick([undefined, 'one', 'two']),
    };
    // Several in a row for one user, since libsvn goes on from its last lookup.
    for (let question = 0; question < 8; question++) {
      const [path, options] = [pathOf(NAMES), { ...who, recursive: below(3) === 0 }];
      const expected = accessOf(file, path, options, '--groups-file', groupsFile);
      answers.add(expected);
      for (const authz of readers)
        expect(authz.access(path, options), `${rules}${path} ${JSON.stringify(options)}`).toBe(expected);
    }
  }
  expect(answers.size).toBeGreaterThan(1);
});

const RULES = '# Zugänge\n[/]\n* = r\njosé = rw\n\n[/café]\n* =\n';

test('a path may be written in any way, and no name is anonymous', () => {
  const authz = Authz.parse('[/]\n$authenticated = rw\n$anonymous = r\n[/a/b]\n* =\n');
  expect(['a/b', '/a/b/', '//a//./b/c'].map((path) => authz.access(path))).toEqual(['none', 'none', 'none']);
  expect([undefined, null, '', 'x'].map((username) => authz.access('', { username }))).toEqual(['r', 'r', 'r', 'rw']);
  expect(() => authz.access('a/c/../b')).toThrow("path must not contain '..'");
});

describe('a file as people save it', () => {
  test.each([
    ['with CRLF', RULES.replaceAll('\n', '\r\n')],
    ['with a byte-order mark', `\ufeff${RULES}`],
    ['with no last line end', RULES.trimEnd()],
    [
      'with a comment in Latin-1',
      Buffer.concat([Buffer.from('\ufeff'), Buffer.from('# é\n', 'latin1'), Buffer.from(RULES)]),
    ],
    ['that is empty', ''],
  ])('%s reads as in svnauthz', (_how, content) => {
    const file = saved(content);
    for (const path of ['', 'café']) {
      for (const username of ['josé', 'ann']) {
        const answers = [Authz.open(file), Authz.parse(content)].map((authz) => authz.access(path, { username }));
        expect(answers).toEqual(Array(2).fill(accessOf(file, path, { username })));
      }
    }
  });

  test.each([
    ['in UTF-16', Buffer.from(`\ufeff${RULES}`, 'utf16le'), /is in UTF-16/],
    ['in UTF-16 with no mark', Buffer.from(RULES, 'utf16le').swap16(), /is in UTF-16/],
    ['in Latin-1', Buffer.from(RULES, 'latin1'), /line 4, is not UTF-8/],
    ['with CR', RULES.replaceAll('\n', '\r'), /line 1, ends with a CR alone/],
    ['joined to one with a mark', '[/]\n* = r\n\ufeff[/a:b]\n* =\n', /line 3, starts with a byte-order mark/],
  ])('%s is refused with the cause, as rules and as groups', (_how, content, cause) => {
    const file = saved(content);
    expect(() => Authz.open(file)).toThrow(cause);
    expect(() => Authz.open(saved(''), { groupsFile: file })).toThrow(`groups file '${file}'`);
    expect(() => Authz.parse(content)).toThrow(expect.objectContaining({ code: 'SVN_ERR_AUTHZ_INVALID_CONFIG' }));
  });
});

test.each([
  '[/]\n* = rx\n',
  '[/]\n@nobody = r\n',
  '[groups]\na = @b\nb = @a\n',
  '[/a/]\n* = r\n',
  '[/]\n* = r\n[/]\n* =\n',
  '* = r\n',
  '[/]\n* = w\n',
])('the rules %j are refused for the reason that svnauthz gives', (rules) => {
  const file = saved(rules);
  const { stderr } = spawnSync('svnauthz', ['validate', file], { encoding: 'utf8' });
  const [, errno, reason] = /E(\d+): (.*)\n$/.exec(stderr) as string[];
  const error = { errno: Number(errno), message: expect.stringContaining(reason) };
  expect(() => Authz.open(file)).toThrow(expect.objectContaining(error));
  expect(() => Authz.open(file)).toThrow(file);
});

test('a file that cannot be read gives no rules at all', () => {
  const missing = join(tempDir(), 'missing');
  expect(() => Authz.open(missing)).toThrow(expect.objectContaining({ code: 'ENOENT' }));
  expect(() => Authz.open(saved(RULES), { groupsFile: missing })).toThrow(missing);
  expect(() => Authz.open(tempDir())).toThrow('is not a file');
  expect(() => Authz.open(`file://${saved(RULES)}`)).toThrow('is in no repository');
  expect(() => Reflect.construct(Authz, [])).toThrow('Use Authz.open');
});

test('a file in a repository is read at HEAD', () => {
  const repo = new BareRepo();
  repo.commit(put('the rules', '[/]\n* = rw\n'));
  repo.commit(put('the rules', RULES));
  const url = `${repo.url}/the%20rules`;
  expect(Authz.open(new URL(url)).access('')).toBe(accessOf(url, ''));
  expect(() => Authz.open(`${repo.url}/missing`)).toThrow(expect.objectContaining({ notFound: true }));
});

test('revisionAccess tells what svnserve shows of each revision', async () => {
  const repo = new BareRepo();
  repo.commit('mkdir', 'open');
  repo.commit('mkdir', 'secret');
  repo.commit(put('secret/a', 'a'), put('open/a', 'a'));
  repo.commit('cp', '3', 'secret/a', 'open/b');
  repo.commit('cp', '3', 'open/a', 'secret/b');
  const server = await startSvnserve();
  const login = ['--username', bob.username, '--password', bob.password, '--no-auth-cache'];
  const { logentry } = svnXml('log', '-r1:HEAD', server.urlOf(repo.path), ...login).log;
  await server.stop();
  const shown = logentry.map(({ msg, author }) => (msg ? 'full' : author ? 'partial' : 'none'));
  expect(new Set(shown).size).toBe(3);

  const authz = Authz.parse('[/]\nbob = rw\n[project:/secret]\nbob =\n');
  const repository = Repository.open(repo.path);
  const user = { username: 'bob', repository: 'project' };
  expect([1, 2, 3, 4, 5].map((n) => authz.revisionAccess(repository.revisionRoot(n), user))).toEqual(shown);
  const txn = await repository.beginTxn();
  expect(() => authz.revisionAccess(txn)).toThrow('not a pending transaction');
});

test('a hook keeps a broken authz file out', () => {
  expect(HooksAuthz).toBe(Authz);
  const repo = new BareRepo();
  const hook = `import { Authz, preCommit } from 'libsvn/hooks'; preCommit((txn) => Authz.parse(txn.cat('authz')));`;
  installHook(repo.path, 'pre-commit', writeScript(hook));
  expect(() => repo.commit(put('authz', '[/]\n@nobody = r\n'))).toThrow('@nobody');
  expect(repo.commit(put('authz', RULES))).toBe(1);
});
