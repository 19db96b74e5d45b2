// The browser must show a user what svnserve shows them under the same rules, and no more.
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { projectRoot } from '../support/child';
import { BareRepo, put } from '../support/history';
import { tempDir } from '../support/sandbox';
import { PASSWORDS, type Server, startSvnserve } from '../support/servers';
import { svn, svnXml } from '../support/svn';

/** Those of the test servers. */
const RULES = '[/]\nalice = rw\nbob = rw\n[repo:/secret]\nbob =\n';

const authzFile = join(tempDir(), 'authz');
let repo: BareRepo;
let server: Server;
let browser: ChildProcess;
let address: string;

beforeAll(async () => {
  repo = new BareRepo();
  repo.commit('-m', 'Start', 'mkdir', 'open', put('open/naïve 修正.txt', 'one\n'), put('open/logo', Buffer.of(0, 255)));
  repo.commit('-m', 'Hidden plan', 'mkdir', 'secret', put('secret/plan.txt', 'hidden line\nshared line\n'));
  repo.commit(
    '-m',
    'Hidden and open',
    put('secret/plan.txt', 'hidden line\nshared\n'),
    put('open/naïve 修正.txt', '1\n'),
  );
  repo.commit('-m', 'Hidden source', 'cp', '3', 'secret/plan.txt', 'open/plan.txt', put('open/plan.txt', 'shared\n'));
  repo.commit('-m', 'Hidden folder', 'cp', '3', 'secret', 'open/copy', put('open/copy/plan.txt', 'shared\n'));
  repo.commit('-m', 'Hidden again', 'cp', '3', 'secret', 'open/emptied', 'rm', 'open/emptied/plan.txt');
  repo.commit('-m', 'Tidy', 'rm', 'open/plan.txt');
  writeFileSync(authzFile, RULES);
  server = await startSvnserve();
  browser = spawn(process.execPath, [join(projectRoot, 'examples/browser.mjs'), repo.path, authzFile]);
  address = String(await once(browser.stdout as NodeJS.ReadableStream, 'data')).trim();
});
afterAll(async () => {
  browser.kill();
  await server.stop();
});

async function get(user: string | null, path: string, method = 'GET') {
  const response = await fetch(address + path, { method, headers: user ? { 'x-remote-user': user } : {} });
  return { status: response.status, body: JSON.parse(await response.text()) };
}
const as = (user: 'alice' | 'bob') => ['--username', user, '--password', PASSWORDS[user], '--no-auth-cache'];

test.each(['alice', 'bob'] as const)('%s gets the trees, files and logs that svnserve gives', async (user) => {
  const url = server.urlOf(repo.path);
  for (const path of ['', 'open']) {
    const names = (await get(user, `/tree/${path}`)).body.map(
      ({ name, kind }) => `${name}${kind === 'dir' ? '/' : ''}\n`,
    );
    expect(names.join('')).toBe(svn('list', `${url}/${path}`, ...as(user)));
  }
  expect((await get(user, '/file/open/naïve 修正.txt?r=1')).body).toEqual({ encoding: 'utf8', content: 'one\n' });
  expect((await get(user, '/file/open/logo')).body).toEqual({ encoding: 'base64', content: 'AP8=' });

  for (const path of ['', 'open', 'open/copy/plan.txt']) {
    const ours = (await get(user, `/log/${path}`)).body.map(({ revision, author, message, changes }) => ({
      revision,
      author,
      message,
      changes: changes.map(({ path, copyFrom }) => [`/${path}`, copyFrom && `/${copyFrom.path}`]).sort(),
    }));
    const theirs = svnXml('log', '-v', `${url}/${path}`, ...as(user)).log.logentry.map((entry) => ({
      revision: Number(entry.revision),
      author: entry.author ?? null,
      message: entry.msg || null,
      changes: (entry.paths?.path ?? []).map((change) => [change.text, change['copyfrom-path'] ?? null]).sort(),
    }));
    expect(ours).toEqual(theirs);
  }
});

test('a diff has the hunks of svnlook, against the source of a copy for one who may read that', async () => {
  const hunks = (diff: string) => diff.slice(diff.indexOf('@@')).trimEnd();
  for (const revision of [4, 5, 7]) {
    const [{ diff }] = (await get('alice', `/diff/open?r=${revision}`)).body;
    expect(hunks(diff)).toBe(hunks(repo.look('diff', '--diff-copy-from', `-r${revision}`)));
  }
  expect((await get('bob', '/diff/?r=4')).body).toMatchObject([
    { path: 'open/plan.txt', copyFrom: null, diff: '--- /dev/null\n+++ open/plan.txt\n@@ -0,0 +1 @@\n+shared\n' },
  ]);
});

test('no answer to bob has a trace of what is hidden', async () => {
  const answers = async (user: string) => {
    const all = [];
    for (let r = 0; r <= repo.youngest(); r++) {
      for (const view of ['tree', 'log', 'file', 'diff']) {
        for (const path of ['', 'open/plan.txt', 'secret', '/secret//plan.txt', 'open%2F..%2Fsecret']) {
          all.push(await get(user, `/${view}/${path}?r=${r}`));
        }
      }
    }
    return JSON.stringify(all);
  };
  expect(await answers('bob')).not.toMatch(/hidden|secret/i);
  expect(await answers('alice')).toMatch(/hidden line/);
  expect(await get('bob', '/file/secret/plan.txt')).toEqual(await get('bob', '/file/missing'));
  expect((await get(null, '/tree/')).status).toBe(404);
});

test('it only reads, and shows nothing without valid rules', async () => {
  expect((await get('alice', '/file/open/logo', 'PUT')).status).toBe(405);
  expect((await get('alice', '/tree/?r=yesterday')).status).toBe(400);
  for (const spoil of [() => writeFileSync(authzFile, `${RULES}bob = maybe\n`), () => rmSync(authzFile)]) {
    spoil();
    expect(await get('alice', '/tree/')).toEqual({ status: 500, body: { error: 'See the log of the server' } });
  }
  writeFileSync(authzFile, RULES);
});
