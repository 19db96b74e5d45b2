// Each hook here is started by Subversion itself, with its empty environment.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client, Repository, SvnError } from 'libsvn';
import { type HookName, installHook } from 'libsvn/hooks';
import { beforeEach, describe, expect, test } from 'vitest';
import { failureOf } from '../support/async';
import { runNode, writeScript } from '../support/child';
import { LATIN1 } from '../support/history';
import { Sandbox, tempDir } from '../support/sandbox';
import { alice, startSvnserve } from '../support/servers';
import { svn, svnlook, svnmucc } from '../support/svn';

const FILE = 'naïve 修正 100%25|x.txt';

let box: Sandbox;
beforeEach(() => {
  box = new Sandbox({ [FILE]: 'one\n' });
});

/** Installs a script in which `hooks` is the module, and `note` records values for `notes`. */
function install(names: HookName | HookName[], body: string) {
  const script = writeScript(
    `const hooks = require('libsvn/hooks');
     const note = (...values) => require('node:fs').appendFileSync(process.argv[2] + '/notes', JSON.stringify(values) + '\\n');
     ${body}`,
    'hook.cjs',
  );
  for (const name of [names].flat()) installHook(box.repo, name, script, { overwrite: true });
  return script;
}

const notes = () =>
  readFileSync(join(box.repo, 'notes'), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
const commit = (message = 'Message') => svnmucc('-m', message, '-u', 'bøb', 'mkdir', `${box.url}/dir${box.youngest()}`);
const asBob = (...args: string[]) => svn(...args, '--username', 'bob');

describe('the commit hooks', () => {
  test('get their arguments, from one script', () => {
    install(
      ['start-commit', 'pre-commit', 'post-commit'],
      `hooks.postCommit((txn, { revision, txnName }) => note(txnName, revision, txn.isRevision, txn.changed()[0].path));
       hooks.startCommit(({ user, capabilities, txn }) => note(txn.name, user, capabilities));
       hooks.preCommit(async (txn, { repository, reposPath, lockTokens }) => {
         await new Promise((resolve) => setTimeout(resolve, 10));
         note(txn.name, txn.author, txn.message, repository.youngestRev(), reposPath, lockTokens);
         txn.revpropset('checked', 'yes');
       });`,
    );
    commit();
    const [[name]] = notes();
    expect(notes()).toEqual([
      [name, 'bøb', ['mergeinfo']],
      [name, 'bøb', 'Message', 1, box.repo, {}],
      [name, 2, true, 'dir1'],
    ]);
    expect(svnlook('propget', '--revprop', box.repo, 'checked')).toBe('yes');
  });

  test('start-commit refuses, and post-commit only warns', async () => {
    install('post-commit', `hooks.postCommit(() => { throw new Error('No mail'); });`);
    const info = await new Client().mkdir(`${box.url}/dir`, 'Message');
    expect(info).toMatchObject({ revision: 2, postCommitError: expect.stringContaining('No mail') });
    install('start-commit', `hooks.startCommit(({ user }, { reject }) => reject(user + ' is away'));`);
    expect(commit).toThrow('bøb is away');
  });

  test('pre-commit gets the lock tokens', () => {
    install('pre-commit', `hooks.preCommit((txn, { lockTokens }) => note(lockTokens));`);
    svn('lock', box.path(FILE), '--username', 'alice');
    const token = Repository.open(box.repo).getLock(FILE)?.token;
    box.commit({ [FILE]: 'two\n' });
    expect(notes()).toEqual([[{ [FILE]: token }]]);
  });
});

describe('a hook that reads naïve 修正.txt refuses a checkin', () => {
  const body = `hooks.preCommit((txn, { reject }) => {
    for (const { path, kind } of txn.changed())
      if (kind === 'file' && txn.cat(path).includes('\\t')) reject(path + ' has tabs: ' + txn.cat(path));
  });`;

  async function refuseThenAccept(client: Client, url: string) {
    const wc = join(tempDir(), 'wc');
    const file = join(wc, 'naïve 修正.txt');
    await client.checkout(url, wc);
    writeFileSync(file, 'a\tb\n');
    await client.add(file);
    const error = await failureOf(client.checkin(wc, 'Add'));
    expect(error).toBeInstanceOf(SvnError);
    expect(error).toMatchObject({ code: 'SVN_ERR_REPOS_HOOK_FAILURE', committed: false });
    expect(error.message).toContain('naïve 修正.txt has tabs: a\tb');
    writeFileSync(file, 'a b\n');
    expect((await client.checkin(wc, 'Add'))?.revision).toBe(2);
  }

  test('over file://', async () => {
    install('pre-commit', body);
    await refuseThenAccept(new Client(), box.url);
  });

  test('behind svnserve', async () => {
    install('pre-commit', body);
    const server = await startSvnserve();
    try {
      await refuseThenAccept(new Client(alice), server.urlOf(box.repo));
    } finally {
      await server.stop();
    }
  });

  test('with Transaction alone, as an ES module', async () => {
    const script = writeScript(
      `import { Transaction } from 'libsvn';
       const text = new Transaction(process.argv[2], process.argv[3]).cat('naïve 修正.txt', { encoding: 'utf8' });
       if (text.includes('\\t')) { console.error('naïve 修正.txt has tabs: ' + text); process.exitCode = 1; }`,
    );
    installHook(box.repo, 'pre-commit', script);
    await refuseThenAccept(new Client(), box.url);
  });
});

describe('pre-commit refuses', () => {
  test.each([
    ['with every reason', `(txn, { reject }) => { reject('One'); reject('Two\\n'); }`, /output:\nOne\nTwo\n/],
    ['when it throws', `() => { throw new Error('Broken'); }`, /output:\nBroken\n/],
    ['with the stack of a mistake', '(txn) => txn.nothing()', /TypeError.*\n.*hook\.cjs/],
    ['when it rejects with nothing', '() => Promise.reject()', /blocked by pre-commit/],
    ['when its promise can never settle', '() => new Promise(() => {})', /can never settle/],
    ['at its timeout', '() => new Promise(() => setInterval(() => {}, 10)), { timeout: 50 }', /timeout of 50 ms/],
    ['for a reason that comes late', `(txn, { reject }) => { setTimeout(reject, 10, 'Late'); }`, /Late/],
    ['for an error that comes late', `() => { setTimeout(() => { throw new Error('Late'); }, 10); }`, /Late/],
    ['though it exits with 0', `(txn, { reject }) => { reject('No'); process.exit(0); }`, /No/],
    [
      'though a timer is left',
      `(txn, { reject }) => { setInterval(() => {}, 10); reject('x'.repeat(100000) + 'End'); }`,
      /xEnd/,
    ],
    ['a generator function', 'function* () {}', /TypeError: handler must not be a generator/],
    ['an async generator function', 'async function* () {}', /TypeError: handler must not be a generator/],
    ['a wrapped generator function', '() => (function* () {})()', /TypeError: handler must not be a generator/],
    ['when its options are wrong', '() => {}, { timeOut: 1 }', /Did you mean 'timeout'/],
  ])('%s', async (_how, handler, output) => {
    install('pre-commit', `hooks.preCommit(${handler});`);
    await expect(new Client().mkdir(`${box.url}/dir`, 'Message')).rejects.toThrow(output);
    expect(box.youngest()).toBe(1);
  });

  test('when its handler is skipped, or is for another hook', () => {
    install('pre-commit', 'hooks.preCommit(() => {}); process.exit(0);');
    expect(commit).toThrow('before its handler had run');
    install('pre-commit', 'hooks.postCommit(() => {});');
    expect(commit).toThrow('installed as pre-commit has no handler');
  });

  test.each([
    'new Promise(() => {}).then(() => hooks.preCommit(() => {}));',
    'process.exit(0);',
    'note(typeof hooks.installHook);',
  ])('when no handler is ever registered: %s', (body) => {
    install('pre-commit', body);
    expect(commit).toThrow(/installed as pre-commit has no handler.*a plain script imports only 'libsvn'/);
    expect(box.youngest()).toBe(1);
  });

  test('with the reasons of several handlers', () => {
    install(
      'pre-commit',
      `for (const reason of ['One', 'Two']) hooks.preCommit(async (txn, { reject }) => reject(reason));`,
    );
    expect(commit).toThrow('One\nTwo');
  });
});

test('a hook that has accepted, but left a timer, ends at its timeout', () => {
  install('pre-commit', 'hooks.preCommit(() => { setInterval(() => {}, 10); }, { timeout: 100 });');
  commit();
  expect(box.youngest()).toBe(2);
});

test('a pre-commit script can be tried on a revision', async () => {
  const script = install(
    'pre-commit',
    `hooks.preCommit((txn, { reject }) => { if (txn.message === 'Bad') reject('r' + txn.revision + ' is bad'); });`,
  );
  svnmucc('-m', 'Good', 'mkdir', `${box.url}/dir`);
  await Repository.open(box.repo).revpropset('svn:log', 'Bad', { bypassHooks: true });
  expect(await runNode([script, box.repo, '-r', '1'])).toMatchObject({ code: 0, stderr: '' });
  for (const switches of [['-r2'], ['--revision', 'HEAD']]) {
    expect(await runNode([script, box.repo, ...switches])).toMatchObject({ code: 1, stderr: 'r2 is bad\n' });
  }
  expect(await runNode([script, box.repo, '-r', '9'])).toMatchObject({ code: 1, stderr: 'No such revision 9\n' });
  expect(await runNode([script])).toMatchObject({ code: 1, stderr: expect.stringContaining('REPOS-PATH -r REVISION') });
});

test('a handler may be registered late', () => {
  install('pre-commit', 'setTimeout(() => hooks.preCommit((txn) => note(txn.message)), 10);');
  commit('Late');
  expect([box.youngest(), notes()]).toEqual([2, [['Late']]]);
});

test('a script that is not the hook may import libsvn/hooks, even as the child of one', async () => {
  const tool = writeScript(`require('libsvn/hooks');`, 'tool.cjs');
  expect(await runNode([tool, box.repo, '-r', '1'])).toMatchObject({ code: 0, stderr: '' });
  const body = `require('node:child_process').execFileSync(process.execPath, [${JSON.stringify(tool)}]);`;
  installHook(box.repo, 'pre-commit', writeScript(body, 'plain.cjs'));
  commit();
  expect(box.youngest()).toBe(2);
});

test('a trial on a revision runs only the pre-commit handlers', async () => {
  const other = `hooks.postCommit(() => note('post')); hooks.startCommit(() => note('start'));`;
  const both = install('pre-commit', `${other} hooks.preCommit((txn) => note(txn.revision));`);
  expect(await runNode([both, box.repo, '-r', '1'])).toMatchObject({ code: 0, stderr: '' });
  expect(await runNode([install('post-commit', other), box.repo, '-r', '1'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('tried as pre-commit'),
  });
  expect(notes()).toEqual([[1]]);
});

test('the revprop hooks get both values', () => {
  install(
    ['pre-revprop-change', 'post-revprop-change'],
    `hooks.preRevpropChange((change, { reject }) => (change.name === 'svn:author' ? reject('Not the author') : note(change)));
     hooks.postRevpropChange((change) => note(change));`,
  );
  const revprop = (...args: string[]) => asBob(...args, '--revprop', '-r1', box.url);
  const file = join(tempDir(), 'value');
  writeFileSync(file, LATIN1);
  revprop('propset', 'p', '');
  revprop('propset', 'p', '-F', file);
  revprop('propdel', 'p');
  revprop('propset', 'svn:log', 'Nouvelle\nentrée');
  expect(() => revprop('propdel', 'svn:author')).toThrow('Not the author');
  const changes = [
    { name: 'p', action: 'A', oldValue: null, value: '' },
    { name: 'p', action: 'M', oldValue: '', value: LATIN1.toJSON() },
    { name: 'p', action: 'D', oldValue: LATIN1.toJSON(), value: null },
    { name: 'svn:log', action: 'M', oldValue: 'Start', value: 'Nouvelle\nentrée' },
  ].map((change) => [{ revision: 1, user: 'bob', ...change }]);
  expect(notes()).toEqual(changes.flatMap((change) => [change, change]));
});

describe('the lock hooks', () => {
  const token = () => /UUID Token: (.*)/.exec(svnlook('lock', box.repo, FILE))?.[1];

  test('get their arguments', () => {
    install(
      ['pre-lock', 'post-lock', 'pre-unlock', 'post-unlock'],
      `for (const hook of ['preLock', 'postLock', 'preUnlock', 'postUnlock']) hooks[hook]((event) => note(hook, event));`,
    );
    const path = `/${FILE}`;
    asBob('lock', box.path(FILE), '-m', 'Mine é');
    const first = token();
    asBob('unlock', box.path(FILE));
    asBob('lock', box.path(FILE), '--force');
    asBob('unlock', box.path(FILE), '--force');
    const changed = { paths: [path], user: 'bob' };
    expect(notes()).toEqual([
      ['preLock', { path, user: 'bob', comment: 'Mine é', steal: false }],
      ['postLock', changed],
      ['preUnlock', { path, user: 'bob', token: first, breakLock: false }],
      ['postUnlock', changed],
      ['preLock', { path, user: 'bob', comment: null, steal: true }],
      ['postLock', changed],
      ['preUnlock', expect.objectContaining({ breakLock: true })],
      ['postUnlock', changed],
    ]);
  });

  test('refuse', () => {
    asBob('lock', box.path(FILE));
    install(
      ['pre-lock', 'pre-unlock'],
      `hooks.preLock(() => { throw 'No lock'; }); hooks.preUnlock((_, { reject }) => reject('No unlock'));`,
    );
    expect(() => asBob('lock', box.path(FILE), '--force')).toThrow('No lock');
    expect(() => asBob('unlock', box.path(FILE))).toThrow('No unlock');
  });

  test('what pre-lock prints or returns is not the token; what it chooses is', () => {
    install(
      'pre-lock',
      `console.log('Starting');
       hooks.preLock(({ comment }, { useToken }) => {
         console.log('Checking');
         if (comment) useToken(comment);
         return 'ignored';
       });`,
    );
    asBob('lock', box.path(FILE));
    expect(token()).toMatch(/^opaquelocktoken:[\da-f-]{36}$/);
    asBob('lock', box.path(FILE), '--force', '-m', 'opaquelocktoken:chosen');
    expect(token()).toBe('opaquelocktoken:chosen');
  });

  test('nor is it when the script is the hook itself', () => {
    const script = writeScript(`require('libsvn/hooks').preLock(() => console.log('Checking'));`, 'hook.cjs');
    box.hook('pre-lock', `exec '${process.execPath}' '${script}' "$@"`);
    asBob('lock', box.path(FILE));
    expect(token()).toMatch(/^opaquelocktoken:/);
  });
});
