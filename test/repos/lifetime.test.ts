import { PassThrough } from 'node:stream';
import { text } from 'node:stream/consumers';
import { Repository } from 'libsvn';
import { beforeEach, expect, test, vi } from 'vitest';
import { runScript } from '../support/child';
import { BareRepo, put } from '../support/history';

let bare: BareRepo;
beforeEach(() => {
  bare = new BareRepo();
  bare.commit(put('a.txt', 'a\n'), put('large', 'line\n'.repeat(400_000)));
});

const COLLECT = `async function collect() {
  for (let i = 0; i < 3; i++) { gc(); await new Promise(setImmediate); }
}`;

test('a root, a stream and a transaction outlive their collected repository', async () => {
  const exit = await runScript(
    `import { Repository } from 'libsvn';
     ${COLLECT}
     let repo = Repository.open(process.argv[2]);
     const watched = new WeakRef(repo);
     const root = repo.revisionRoot();
     const reading = repo.revisionRoot().catStream('large')[Symbol.asyncIterator]();
     let size = (await reading.next()).value.length;
     const base = (await repo.beginTxn()).base;
     const txn = await repo.beginTxn();
     repo = null;
     await collect();
     for await (const chunk of reading) size += chunk.length;
     txn.writeFile('b.txt', root.cat('a.txt'));
     console.log(watched.deref(), size, base.fileLength('a.txt'), (await txn.commit()).revision);`,
    bare.path,
  );
  expect(exit).toMatchObject({ code: 0, stdout: 'undefined 2000000 2 2\n' });
});

test('collecting transactions, streams and iterators aborts no transaction and holds nothing up', async () => {
  const exit = await runScript(
    `import { Repository, Transaction } from 'libsvn';
     ${COLLECT}
     const { name } = await Repository.open(process.argv[2]).beginTxn();
     for (let i = 0; i < 20; i++) {
       const txn = new Transaction(process.argv[2], name);
       txn.writeFile('f' + i, 'x');
       await txn.catStream('large')[Symbol.asyncIterator]().next();
       await txn.iterList().next();
       gc();
     }
     await collect();
     console.log(name);`,
    bare.path,
  );
  expect(exit).toMatchObject({ code: 0, stdout: bare.admin('lstxns') });
  expect(bare.look('changed', '-t', exit.stdout.trim()).split('\n')).toHaveLength(21);
});

test('a process exits while a write, a load and a dump are waiting', async () => {
  const exit = await runScript(
    `import { PassThrough } from 'node:stream';
     import { Repository } from 'libsvn';
     const repo = Repository.open(process.argv[2]);
     (await repo.beginTxn()).writeFileStream('x', new PassThrough());
     repo.load(new PassThrough());
     repo.dumpStream().once('readable', () => process.exit(7));`,
    bare.path,
  );
  expect(exit).toMatchObject({ code: 7, signal: null, stderr: '' });
  expect(bare.admin('verify', '-q')).toBe('');
});

test('after a repository is closed, it and its roots throw; streams and transactions go on', async () => {
  const repo = Repository.open(bare.path);
  const root = repo.revisionRoot();
  const stream = root.catStream('a.txt');
  const txn = await repo.beginTxn();
  repo.close();
  repo[Symbol.dispose]();
  for (const use of [
    () => repo.youngestRev(),
    () => repo.uuid,
    () => repo.verify(),
    () => repo.openTxn(txn.name),
    () => root.cat('a.txt'),
    () => root.diffStream(),
  ]) {
    await expect(async () => use()).rejects.toThrow('The repository is closed');
  }
  expect([await text(stream), (await txn.commit()).revision]).toEqual(['a\n', 2]);
});

test.each([
  ['commit', 'has been committed'],
  ['abort', 'has been aborted'],
  ['close', 'is closed'],
] as const)('after %s, a transaction throws', async (end, message) => {
  const repo = Repository.open(bare.path);
  const txn = await repo.beginTxn();
  const unread = txn.catStream('a.txt');
  await txn[end]();
  for (const use of [
    () => txn.changed(),
    () => txn.message,
    () => txn.catStream('a.txt'),
    () => txn.makeDir('x'),
    () => txn.commit(),
    () => txn.abort(),
    () => repo.revisionRoot().propsDifferent('', txn),
  ]) {
    await expect(async () => use()).rejects.toThrow(`The transaction '${txn.name}' ${message}`);
  }
  await expect(text(unread)).rejects.toMatchObject({ code: 'SVN_ERR_FS_NO_SUCH_TRANSACTION' });
  expect(bare.admin('lstxns')).toBe('');
});

test('a transaction that someone else has removed throws', async () => {
  const txn = await Repository.open(bare.path).beginTxn();
  txn.writeFile('x', 'x');
  bare.admin('rmtxns', txn.name);
  for (const use of [() => txn.cat('x'), () => txn.diff(), () => txn.writeFile('y', ''), () => txn.commit()]) {
    await expect(async () => use()).rejects.toMatchObject({ name: 'SvnError' });
  }
  txn.close();
});

test('closing aborts only a transaction that was begun, and waits for its calls', async () => {
  const repo = Repository.open(bare.path);
  const begun = await repo.beginTxn();
  repo.openTxn(begun.name).close();
  const content = new PassThrough();
  const writing = begun.writeFileStream('x', content);
  begun[Symbol.dispose]();
  expect(bare.admin('lstxns')).toBe(`${begun.name}\n`);
  content.end('x');
  await writing;
  await vi.waitFor(() => expect(bare.admin('lstxns')).toBe(''));
});

test('wrong arguments in every position throw or reject, and damage nothing', async () => {
  const exit = await runScript(
    `import { Readable } from 'node:stream';
     import { Repository, Root, Transaction } from 'libsvn';
     const repo = Repository.open(process.argv[2]);
     const root = repo.revisionRoot();
     const txn = await repo.beginTxn();
     const wrong = [undefined, null, '', '/', '.', '..', 'a.txt', 'a.txt/b', 'a\\0b', 'a\\nb', 'file:///x', '\\ud800',
       'x/'.repeat(9000), -1, 2 ** 31 - 1, 2 ** 53, NaN, {}, [], new Date(8e15), new Date(-8e15), Symbol(), root, txn];
     const spared = ['constructor', 'close', 'abort', 'commit', 'hotcopy', 'setUuid'];
     let calls = 0;
     for (const [self, { prototype }] of [[repo, Repository], [root, Root], [txn, Root], [txn, Transaction]]) {
       for (const [name, { value: method }] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
         if (!method || spared.includes(name)) continue;
         for (const bad of wrong) {
           for (const [on, ...args] of [[bad], [self, bad], [self, bad, 'a.txt'], [self, 'a.txt', bad], [self, 'a.txt', root, bad], [self, 'p', 'v', bad]]) {
             calls++;
             try {
               const result = await method.apply(on, args);
               if (result instanceof Readable || result?.next) for await (const _ of result);
             } catch (error) {
               if (!/^(Type|Svn)Error$/.test(error.name) || /ASSERT|MALFUNCTION/.test(error.code)) console.error(name, args, error);
             }
           }
         }
       }
     }
     await txn.commit();
     console.log(calls > 5000);`,
    bare.path,
  );
  expect(exit).toEqual({ code: 0, signal: null, stdout: 'true\n', stderr: '' });
  expect(bare.admin('verify', '-q')).toBe('');
});
