import { createReadStream, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PassThrough, Readable } from 'node:stream';
import { Repository, Transaction } from 'libsvn';
import { beforeEach, describe, expect, test } from 'vitest';
import { failureOf } from '../support/async';
import { BareRepo, LATIN1, put } from '../support/history';
import { tempDir } from '../support/sandbox';
import { bytesOf, svn } from '../support/svn';

let bare: BareRepo;
let repo: Repository;
beforeEach(() => {
  bare = new BareRepo();
  bare.commit('mkdir', 'dir', put('dir/a.txt', 'a\n'), put('b.txt', 'b\n'), 'propset', 'old', '1', 'b.txt');
  repo = Repository.open(bare.path);
});

const code = (code: string) => expect.objectContaining({ name: 'SvnError', code });

test('every edit reaches the revision', async () => {
  const txn = await repo.beginTxn({ author: 'bøb', message: 'One\r\nTwo', revprops: { ticket: '7', spare: 'x' } });
  expect(txn).toMatchObject({ revision: null, isRevision: false, author: 'bøb', base: { revision: 1 } });
  expect(bare.admin('lstxns')).toBe(`${txn.name}\n`);
  const file = join(tempDir(), 'file');
  writeFileSync(file, 'streamed\n'.repeat(300_000));
  txn.makeDir('/new/deep/', { parents: true });
  txn.makeDir('new', { parents: true });
  txn.writeFile('new/naïve 修正.txt', 'é\r\n');
  txn.writeFile('b.txt', LATIN1);
  await txn.writeFileStream('other/large', createReadStream(file), { parents: true });
  txn.copy('dir', 'copy');
  txn.remove('dir/a.txt');
  txn.propset('svn:ignore', 'a\r\nb\r\n', 'new');
  txn.propdel('old', 'b.txt');
  txn.revpropset('raw', LATIN1);
  txn.revpropdel('spare');
  expect(txn.fileLength('other/large')).toBe(2_700_000);

  const info = await txn.commit();
  const date = new Date(bare.look('propget', '--revprop', 'svn:date'));
  expect(info).toEqual({
    revision: 2,
    date,
    author: 'bøb',
    reposRoot: bare.url,
    postCommitError: null,
    callbackError: null,
  });
  expect(bare.look('changed', '--copy-info')).toBe(
    'UU  b.txt\nA + copy/\n    (from dir/:r1)\nD   dir/a.txt\nA   new/\nA   new/deep/\nA   new/naïve 修正.txt\nA   other/\nA   other/large\n',
  );
  expect(bytesOf('svnlook', ['cat', bare.path, 'b.txt'])).toEqual(LATIN1);
  expect(bare.look('cat', 'new/naïve 修正.txt')).toBe('é\r\n');
  expect(bare.look('cat', 'other/large') === readFileSync(file, 'utf8')).toBe(true);
  expect(bare.look('propget', 'svn:ignore', 'new')).toBe('a\nb\n');
  expect(bare.look('log')).toBe('One\nTwo\n');
  expect(bare.look('proplist', '--revprop').split(/\s+/).filter(Boolean).sort()).toEqual([
    'raw',
    'svn:author',
    'svn:date',
    'svn:log',
    'ticket',
  ]);
  expect(bare.admin('verify', '-q') + bare.admin('lstxns')).toBe('');
});

test('a wrong edit is refused, and changes nothing', async () => {
  const txn = await repo.beginTxn();
  expect(() => txn.makeDir('dir')).toThrow(code('SVN_ERR_FS_ALREADY_EXISTS'));
  expect(() => txn.makeDir('')).toThrow(code('SVN_ERR_FS_ALREADY_EXISTS'));
  expect(() => txn.copy('dir', 'b.txt')).toThrow(code('SVN_ERR_FS_ALREADY_EXISTS'));
  expect(() => txn.copy('nothing', 'x/y', { parents: true })).toThrow(code('SVN_ERR_FS_NOT_FOUND'));
  expect(() => txn.writeFile('dir', '')).toThrow("'/dir' is not a file");
  expect(() => txn.writeFile('no/parent', '')).toThrow(code('SVN_ERR_FS_NOT_FOUND'));
  expect(() => txn.writeFile('b.txt/below/file', '', { parents: true })).toThrow(code('SVN_ERR_FS_NOT_DIRECTORY'));
  expect(() => txn.writeFile('tab\there', '')).toThrow(code('SVN_ERR_FS_PATH_SYNTAX'));
  expect(() => txn.writeFile('../out', '')).toThrow(TypeError);
  expect(() => txn.remove('')).toThrow(code('SVN_ERR_FS_ROOT_DIR'));
  expect(() => txn.propset('a b', '', '')).toThrow('not a valid property name');
  expect(() => txn.propset('svn:mergeinfo', 'nonsense', '')).toThrow(code('SVN_ERR_MERGEINFO_PARSE_ERROR'));
  expect(() => txn.revpropset('svn:log', LATIN1)).toThrow(code('SVN_ERR_BAD_PROPERTY_VALUE'));
  expect(bare.look('changed', '-t', txn.name)).toBe('');
});

describe('commit', () => {
  test('runs the three hooks, with conf/hooks-env', async () => {
    const log = join(bare.path, 'hooks.log');
    writeFileSync(join(bare.path, 'conf/hooks-env'), '[default]\nSITE = here\n');
    for (const name of ['start-commit', 'pre-commit', 'post-commit'])
      bare.hook(name, `shift; echo ${name} $SITE "$@" >> ${log}`);
    const txn = await repo.beginTxn({ author: 'bob' });
    await txn.commit();
    expect(readFileSync(log, 'utf8')).toBe(
      `start-commit here bob mergeinfo ${txn.name}\npre-commit here ${txn.name}\npost-commit here 2 ${txn.name}\n`,
    );
  });

  test('refused by start-commit leaves no transaction', async () => {
    bare.hook('start-commit', 'echo Closed today >&2; exit 1');
    await expect(repo.beginTxn()).rejects.toThrow('Closed today');
    await expect(repo.beginTxn({ revprops: { 'svn:log': LATIN1 } })).rejects.toThrow('UTF-8');
    await expect(repo.beginTxn({ lockTokens: { '..': 'x' } })).rejects.toThrow('lockTokens');
    expect(bare.admin('lstxns')).toBe('');
  });

  test('refused by pre-commit can be mended', async () => {
    bare.hook('pre-commit', 'svnlook log -t "$2" "$1" | grep -q please || { echo Say please >&2; exit 1; }');
    const txn = await repo.beginTxn({ message: 'Now' });
    const error = await failureOf(txn.commit());
    expect(error).toMatchObject({
      code: 'SVN_ERR_REPOS_HOOK_FAILURE',
      committed: false,
      message: expect.stringContaining('Say please'),
    });
    txn.revpropset('svn:log', 'Now, please');
    expect((await txn.commit()).revision).toBe(2);
  });

  test('lands though post-commit fails', async () => {
    bare.hook('post-commit', 'echo No mail >&2; exit 1');
    const info = await (await repo.beginTxn()).commit();
    expect(info).toMatchObject({
      revision: 2,
      postCommitError: expect.stringMatching(/post-commit hook failed.*\nNo mail/),
    });
    expect(bare.youngest()).toBe(2);
  });

  test('merges with newer revisions, or names the path in conflict', async () => {
    const [apart, clashing] = [await repo.beginTxn(), await repo.beginTxn()];
    apart.writeFile('b.txt', 'mine\n');
    clashing.writeFile('dir/a.txt', 'mine\n');
    bare.commit(put('dir/a.txt', 'theirs\n'));
    expect((await apart.commit()).revision).toBe(3);
    expect(await failureOf(clashing.commit())).toMatchObject({
      code: 'SVN_ERR_FS_CONFLICT',
      message: expect.stringContaining('/dir/a.txt'),
      committed: false,
    });
    clashing.abort();
    expect(bare.look('cat', 'dir/a.txt') + bare.admin('lstxns')).toBe('theirs\n');
  });

  test('of a locked file needs its owner and its token', async () => {
    const { token } = await repo.lock('b.txt', { username: 'bob' });
    const write = async (options: object) => {
      const txn = await repo.beginTxn(options);
      txn.writeFile('b.txt', 'new\n');
      await txn.writeFileStream('b.txt', Readable.from(['newer\n']));
      return txn.commit();
    };
    const lockTokens = { 'b.txt': token };
    await expect(write({ author: 'bob' })).rejects.toThrow(code('SVN_ERR_FS_BAD_LOCK_TOKEN'));
    await expect(write({ author: 'eve', lockTokens })).rejects.toThrow(code('SVN_ERR_FS_LOCK_OWNER_MISMATCH'));
    expect((await write({ author: 'bob', lockTokens })).revision).toBe(2);
  });

  test('is not called uncommitted once another object has committed it', async () => {
    const txn = await repo.beginTxn();
    txn.makeDir('once');
    const other = repo.openTxn(txn.name);
    await txn.commit();
    expect(await failureOf(other.commit())).toMatchObject({ name: 'SvnError', committed: 'unknown' });
    expect(await failureOf(other.commit({ signal: AbortSignal.abort() }))).toMatchObject({ committed: 'unknown' });
    expect(bare.youngest()).toBe(2);
  });

  test('nor while an aborted commit of it goes on', async () => {
    const [started, go] = [join(tempDir(), 'started'), join(tempDir(), 'go')];
    bare.hook('pre-commit', `touch ${started}; until [ -e ${go} ]; do sleep 0.02; done`);
    const txn = await repo.beginTxn();
    txn.makeDir('once');
    const stop = new AbortController();
    const first = failureOf(txn.commit({ signal: stop.signal }));
    await expect.poll(() => existsSync(started), { timeout: 20_000 }).toBe(true);
    stop.abort();
    const verdicts = [(await first).committed, (await failureOf(txn.commit())).committed];
    writeFileSync(go, '');
    expect(verdicts).toEqual(['unknown', 'unknown']);
    await expect.poll(() => bare.youngest(), { timeout: 20_000 }).toBe(2);
  });

  test('does nothing once aborted by its signal', async () => {
    const txn = await repo.beginTxn();
    expect(await failureOf(txn.commit({ signal: AbortSignal.abort() }))).toMatchObject({
      name: 'AbortError',
      committed: false,
    });
    txn.makeDir('still-open');
    expect(bare.youngest()).toBe(1);
  });
});

describe('writeFileStream', () => {
  test('leaves the file as it was if the stream fails', async () => {
    const txn = await repo.beginTxn();
    const broken = new Error('Disk gone');
    async function* failing() {
      yield Buffer.alloc(500_000, 'x');
      throw broken;
    }
    expect(await failureOf(txn.writeFileStream('b.txt', failing()))).toBe(broken);
    expect(await failureOf(txn.writeFileStream('new.txt', failing()))).toBe(broken);
    await expect(txn.writeFileStream('new.txt', createReadStream('/no/such/file'))).rejects.toThrow('ENOENT');
    txn.writeFile('after.txt', 'after\n');
    await txn.commit();
    expect(bare.look('cat', 'b.txt') + bare.look('cat', 'after.txt') + bare.admin('verify', '-q')).toBe('b\nafter\n');
    expect(bare.look('tree')).not.toContain('new.txt');
  });

  test('runs in order with others and with commit, and holds other edits off', async () => {
    const txn = await repo.beginTxn();
    const slow = new PassThrough();
    const calls = [txn.writeFileStream('x', slow), txn.writeFileStream('y', txn.catStream('x')), txn.commit()];
    expect(() => txn.makeDir('z')).toThrow('in use by writeFileStream or commit');
    expect(() => txn.abort()).toThrow('in use');
    expect(() => repo.removeTransaction(txn.name)).toThrow('in use');
    slow.end('slow\n');
    await Promise.all(calls);
    expect(bare.look('cat', 'y')).toBe('slow\n');
  });

  test('refuses a stream that waits for its own transaction', async () => {
    const txn = await repo.beginTxn();
    async function* content() {
      yield 'x';
      await txn.commit();
    }
    await expect(txn.writeFileStream('x', content())).rejects.toThrow('waiting for this callback');
  });

  test('is cancelled while it waits for a silent stream', async () => {
    const txn = await repo.beginTxn();
    const silent = new PassThrough();
    await expect(txn.writeFileStream('x', silent, { signal: AbortSignal.timeout(50) })).rejects.toMatchObject({
      name: 'AbortError',
    });
    expect([silent.destroyed, txn.changed()]).toEqual([true, []]);
    txn.abort();
  });
});

test('two objects for one transaction see each other’s edits', async () => {
  const begun = await repo.beginTxn();
  const opened = repo.openTxn(begun.name);
  expect(opened.cat('dir/a.txt', { encoding: 'utf8' })).toBe('a\n');
  begun.writeFile('dir/a.txt', 'first\n');
  expect(opened.cat('dir/a.txt', { encoding: 'utf8' })).toBe('first\n');
  opened.writeFile('dir/c.txt', 'second\n');
  await begun.writeFileStream('dir/a.txt', Readable.from(['third\n']));
  expect(begun.cat('dir/a.txt', { encoding: 'utf8' })).toBe('third\n');
  await opened.commit();
  expect(bare.look('changed')).toBe('U   dir/a.txt\nA   dir/c.txt\n');
});

test('with isRevision, it reads a revision and refuses every edit', async () => {
  const txn = new Transaction(`${bare.path}/`, '1', { isRevision: true });
  expect(txn).toMatchObject({ name: '1', revision: 1, isRevision: true, author: 'alice' });
  for (const edit of [
    () => txn.propset('p', 'v', ''),
    () => txn.propdel('old', 'b.txt'),
    () => txn.revpropset('p', 'v'),
    () => txn.revpropdel('svn:log'),
    () => txn.makeDir('x'),
    () => txn.writeFile('x', ''),
    () => txn.writeFileStream('x', Readable.from([])),
    () => txn.copy('dir', 'x'),
    () => txn.remove('dir'),
    () => txn.commit(),
    () => txn.abort(),
  ]) {
    await expect(async () => edit()).rejects.toThrow(code('SVN_ERR_FS_NOT_TXN_ROOT'));
  }
});

test('dead transactions are listed and removed', async () => {
  const names = [(await repo.beginTxn()).name, (await repo.beginTxn()).name];
  expect(repo.listTransactions()).toEqual(bare.admin('lstxns').trim().split('\n').sort());
  repo.removeTransaction(names[0]);
  expect(bare.admin('lstxns')).toBe(`${names[1]}\n`);
  expect(() => repo.openTxn(names[0])).toThrow(code('SVN_ERR_FS_NO_SUCH_TRANSACTION'));
  for (const name of [names[0], '../revs', '1', '-', '9'.repeat(40)]) {
    expect(() => repo.removeTransaction(name), name).toThrow(expect.objectContaining({ name: 'SvnError' }));
  }
  expect(bare.admin('verify', '-q')).toBe('');
});

describe('a commit that waits for a write', () => {
  test.each([
    ['a stream that fails', (txn: Transaction) => txn.writeFileStream('app.zip', createReadStream('/no/such/file'))],
    ['a wrong argument', (txn: Transaction) => txn.writeFileStream('../out', 'x')],
    ['an abort', (txn: Transaction) => txn.writeFileStream('x', 'x', { signal: AbortSignal.abort() })],
    ['another object', (txn: Transaction) => repo.openTxn(txn.name).writeFileStream('no/parent', 'x')],
  ])('is refused after %s', async (_how, write) => {
    const txn = await repo.beginTxn();
    txn.writeFile('VERSION', '2');
    const [cause, , ...errors] = await Promise.all([
      failureOf(write(txn)),
      txn.writeFileStream('good', 'x'),
      failureOf(txn.commit()),
      failureOf(txn.commit()),
    ]);
    for (const error of errors) {
      expect(error).toMatchObject({ code: 'SVN_ERR_INCOMPLETE_DATA', committed: false });
      expect(error.cause).toBe(cause);
    }
    expect([bare.youngest(), bare.admin('lstxns')]).toEqual([1, `${txn.name}\n`]);
    await txn.commit();
    expect(bare.look('changed')).toBe('A   VERSION\nA   good\n');
  });
});

test('a stream that fails leaves no change behind', async () => {
  const txn = await repo.beginTxn();
  txn.remove('dir');
  for (const path of ['b.txt', 'new/deep/file', 'dir/file']) {
    const write = txn.writeFileStream(path, createReadStream('/no/such/file'), { parents: true });
    await expect(write).rejects.toThrow('ENOENT');
  }
  expect(txn.changed()).toMatchObject([{ path: 'dir', action: 'D' }]);
  await txn.commit();
  expect(bare.look('changed')).toBe('D   dir/\n');
});

test('svn:* properties are refused with the codes of svn propset', async () => {
  const wc = join(tempDir(), 'wc');
  svn('checkout', bare.url, wc);
  const txn = await repo.beginTxn();
  for (const [name, value, path] of [
    ['svn:eol-style', 'bogus', 'b.txt'],
    ['svn:eol-style', '', 'b.txt'],
    ['svn:mime-type', 'nonsense', 'b.txt'],
    ['svn:executable', '*', 'dir'],
    ['svn:ignore', 'x', 'b.txt'],
  ]) {
    const { errno } = await failureOf((async () => txn.propset(name, value, path))());
    expect(() => svn('propset', name, value, join(wc, path))).toThrow(`E${errno}`);
  }
  expect(() => txn.propset('svn:entry:uuid', 'x', 'b.txt')).toThrow(code('SVN_ERR_REPOS_BAD_ARGS'));
  expect(() => txn.propset('svn:ignore', LATIN1, 'dir')).toThrow(code('SVN_ERR_BAD_PROPERTY_VALUE'));
  expect(bare.look('changed', '-t', txn.name)).toBe('');
  txn.propset('svn:eol-style', 'CRLF', 'b.txt');
  txn.propset('svn:mime-type', 'text/plain; charset=UTF-8', 'b.txt');
  txn.propset('svn:unknown', 'x', 'dir');
  txn.propdel('svn:executable', 'dir');
  expect(bare.look('changed', '-t', txn.name)).toBe('_U  b.txt\n_U  dir/\n');
});

test('svn:date is refused on a transaction, and can be set on the revision', async () => {
  const date = '2001-02-03T04:05:06.000000Z';
  await expect(repo.beginTxn({ revprops: { 'svn:date': date } })).rejects.toThrow('Use Repository.revpropset');
  expect(bare.admin('lstxns')).toBe('');
  const txn = await repo.beginTxn();
  expect(() => txn.revpropset('svn:date', date)).toThrow('svn:date cannot be changed');
  expect(() => txn.revpropdel('svn:date')).toThrow('svn:date cannot be changed');
  const { revision } = await txn.commit();
  await repo.revpropset('svn:date', date, { revision, bypassHooks: true });
  expect(bare.look('propget', '--revprop', 'svn:date')).toBe(date);
});

test('a path below a file is not found', async () => {
  const path = 'b.txt/x';
  expect(() => bare.look('cat', path)).toThrow('E160013');
  const missing = { errno: 160013, notFound: true };
  const txn = await repo.beginTxn();
  for (const root of [repo.revisionRoot(), txn]) {
    for (const read of ['cat', 'list', 'fileLength', 'proplist', 'history', 'nodeId', 'fileDelta'] as const) {
      expect(() => root[read](path), read).toThrow(expect.objectContaining(missing));
    }
    expect(await failureOf(root.catStream(path).toArray())).toMatchObject(missing);
  }
  for (const edit of [() => txn.remove(path), () => txn.propset('p', 'v', path), () => txn.copy(path, 'y')]) {
    expect(edit).toThrow(expect.objectContaining(missing));
  }
});

test('svn:eol-style on a binary file is refused as svnmucc refuses it, unless checks are skipped', async () => {
  bare.commit('propset', 'svn:mime-type', 'image/png', 'b.txt');
  expect(() => bare.commit('propset', 'svn:eol-style', 'LF', 'b.txt')).toThrow('E200009');
  const txn = await repo.beginTxn();
  expect(() => txn.propset('svn:eol-style', 'LF', 'b.txt')).toThrow(expect.objectContaining({ errno: 200009 }));
  txn.propset('svn:eol-style', 'CRLF', 'b.txt', { skipChecks: true });
  await txn.commit();
  expect([bare.look('propget', 'svn:eol-style', 'b.txt'), bare.look('cat', 'b.txt')]).toEqual(['CRLF', 'b\n']);
});

test('a TypeError names what the caller passed', async () => {
  const root = repo.revisionRoot();
  for (const [name, call] of [
    ['name', () => new Transaction(bare.path, '1:3', { isRevision: true })],
    ['name', () => new Transaction(bare.path, 'BASE', { isRevision: true })],
    ['reposPath', () => new Transaction(`${bare.url}/..`, '1-1')],
    ['path', () => Repository.open(`${bare.url}/..`)],
    ['path', () => Repository.create(`${bare.url}/%00`)],
    ['path', () => root.contentsDifferent('..', root)],
    ['otherPath', () => root.propsDifferent('b.txt', root, '..')],
    ['sourcePath', () => root.fileDelta('b.txt', root, '..')],
    ['sourcePath', () => root.iterFileDelta('b.txt', root, '..').next()],
    ['baseRevision', () => repo.beginTxn({ baseRevision: 'PREV' })],
    ['revisionEnd', () => repo.verify({ revisionEnd: '1:3' })],
    ['parentDir', () => repo.load('', { parentDir: '..' })],
  ] as const) {
    await expect(async () => call()).rejects.toThrow(new RegExp(`^(options\\.)?${name} `));
  }
});
