import { createHash } from 'node:crypto';
import { buffer, text } from 'node:stream/consumers';
import { type DeltaWindow, Repository, Root, Transaction } from 'libsvn';
import { beforeAll, describe, expect, test } from 'vitest';
import { failureOf, toArray } from '../support/async';
import { BareRepo, eventfulRepo, LATIN1, put } from '../support/history';
import { tempDir } from '../support/sandbox';
import { bytesOf, svnXml } from '../support/svn';

let bare: BareRepo;
let repo: Repository;
beforeAll(() => {
  bare = eventfulRepo();
  repo = Repository.open(bare.path);
});

const code = (code: string) => expect.objectContaining({ name: 'SvnError', code });

describe('the revision itself', () => {
  test('author, message, date and properties', () => {
    const root = repo.revisionRoot(2);
    const date = bare.look('propget', '--revprop', '-r2', 'svn:date');
    expect([root.revision, root.author, root.message, root.date]).toEqual([2, 'alice', 'Change', new Date(date)]);
    expect(root.revproplist()).toEqual({ 'svn:author': 'alice', 'svn:date': date, 'svn:log': 'Change' });
    expect(root.revpropget('toString')).toBeNull();
    expect(root.base?.revision).toBe(1);
    expect(repo.revisionRoot(0)).toMatchObject({ author: null, message: null, base: null });
  });

  test('a legacy message and date', async () => {
    const legacy = Repository.create(tempDir());
    const props = 'K 7\nsvn:log\nV 4\ncaf\xe9\nK 8\nsvn:date\nV 3\nodd\nPROPS-END\n';
    const dump = `SVN-fs-dump-format-version: 2\n\nRevision-number: 1\nProp-content-length: ${props.length}\n\n${props}\n`;
    await legacy.load(Buffer.from(dump, 'latin1'), { bypassPropValidation: true });
    const root = legacy.revisionRoot();
    expect([root.message, root.date]).toEqual(['caf\ufffd', null]);
    expect(root.revpropget('svn:log')).toEqual(Buffer.from('caf\xe9', 'latin1'));
  });

  test('a revision is given in any form that a repository has', () => {
    const forms = [3, '3', 'r3', repo.revisionRoot(3).date as Date];
    expect(forms.map((form) => repo.revisionRoot(form).revision)).toEqual([3, 3, 3, 3]);
    expect([repo.revisionRoot().revision, repo.revisionRoot('head').revision]).toEqual([6, 6]);
    expect(() => repo.revisionRoot(7)).toThrow(code('SVN_ERR_FS_NO_SUCH_REVISION'));
    for (const wrong of [-1, 1.5, 'BASE', 'x']) expect(() => repo.revisionRoot(wrong)).toThrow(TypeError);
  });
});

describe('files', () => {
  test.each(['trunk/sub.txt', '/trunk//sub/./dos.txt', 'trunk/naïve 修正.txt', 'trunk/empty'])('%s', async (path) => {
    const root = repo.revisionRoot(1);
    const expected = bytesOf('svnlook', ['cat', '-r1', bare.path, path]);
    expect(root.cat(path)).toEqual(expected);
    expect(root.cat(path, { encoding: 'latin1' })).toBe(expected.toString('latin1'));
    expect(await buffer(root.catStream(path))).toEqual(expected);
    expect(root.fileLength(path)).toBe(Number(bare.look('filesize', '-r1', path)));
    expect(root.fileChecksum(path)).toBe(createHash('md5').update(expected).digest('hex'));
    expect(root.fileChecksum(path, { kind: 'sha1' })).toBe(createHash('sha1').update(expected).digest('hex'));
  });

  test('a missing path or a directory is named in the error', async () => {
    const root = repo.revisionRoot(1);
    const missing = expect.objectContaining({ notFound: true, message: expect.stringContaining('nothing') });
    for (const read of [
      'cat',
      'fileLength',
      'fileChecksum',
      'proplist',
      'inheritedProps',
      'list',
      'history',
      'nodeId',
      'fileDelta',
    ] as const) {
      expect(() => root[read]('nothing'), read).toThrow(missing);
    }
    for (const read of ['cat', 'fileLength', 'fileChecksum', 'fileDelta'] as const) {
      expect(() => root[read]('trunk'), read).toThrow("'/trunk' is not a file");
    }
    expect(await failureOf(text(root.catStream('nothing')))).toEqual(missing);
    expect(['', 'trunk/a.txt', 'nothing', 'trunk/a.txt/x'].map((path) => root.checkPath(path))).toEqual([
      'dir',
      'file',
      'none',
      'none',
    ]);
  });

  test('too much for a string is refused, naming the stream', async () => {
    const txn = await Repository.create(tempDir()).beginTxn();
    const zeros = Buffer.alloc(2 ** 20);
    await txn.writeFileStream(
      'huge',
      (async function* () {
        for (let i = 0; i < 513; i++) yield zeros;
      })(),
    );
    expect(() => txn.cat('huge', { encoding: 'utf8' })).toThrow(/too large for a string. Use catStream/);
    expect(() => txn.diff({ encoding: 'utf8' })).toThrow(/too large for a string. Use diffStream/);
    expect(() => txn.fileDelta('huge')).toThrow(/Use iterFileDelta/);
  });
});

test('properties, own and inherited', () => {
  const root = repo.revisionRoot(2);
  expect(root.proplist('trunk/logo.png')).toEqual({ colour: 'blue', 'svn:mime-type': 'image/png' });
  expect([root.propget('top', '/'), root.propget('none', '')]).toEqual(['', null]);
  expect(root.inheritedProps('trunk/sub/dos.txt')).toEqual([
    { path: '', props: { top: '' } },
    { path: 'trunk', props: { owner: bare.look('propget', '-r2', 'owner', 'trunk') } },
  ]);
});

describe('list', () => {
  test.each(['empty', 'files', 'immediates', 'infinity'] as const)('to the depth %s, as svn lists', async (depth) => {
    const root = repo.revisionRoot(3);
    const [self, ...entries] = root.list('/tags/1/', { depth });
    const theirs = svnXml('list', '--depth', depth, `${bare.url}/tags/1@3`).lists.list.entry ?? [];
    expect(self).toMatchObject({ path: '', reposPath: '/tags/1', kind: 'dir', size: null, hasProps: true });
    expect(entries).toMatchObject(
      theirs.map(({ name, kind, size, commit }) => ({
        path: name,
        kind,
        size: size === undefined ? null : Number(size),
        changedRevision: Number(commit.revision),
        changedAuthor: commit.author,
        changedDate: new Date(commit.date),
      })),
    );
    expect(await toArray(root.iterList('tags/1', { depth }))).toEqual([self, ...entries]);
  });

  test('in a transaction', async () => {
    const txn = await repo.beginTxn({ author: 'bob' });
    txn.writeFile('new.txt', 'abc');
    expect(txn.list().map((entry) => [entry.path, entry.changedRevision, entry.changedAuthor])).toEqual([
      ['', null, 'bob'],
      ['moved.txt', 6, 'alice'],
      ['new.txt', null, 'bob'],
      ['tags', 3, 'alice'],
      ['trunk', 6, 'alice'],
    ]);
    txn.abort();
  });

  test('node IDs', () => {
    const root = repo.revisionRoot();
    expect(`moved.txt <${root.nodeId('moved.txt')}>\n`).toBe(bare.look('tree', '--show-ids', 'moved.txt'));
  });
});

describe('history', () => {
  const theirs = (...args: string[]) =>
    [...bare.look('history', ...args).matchAll(/^ +(\d+) +\/(.*)$/gm)].map(([, revision, path]) => ({
      path,
      revision: Number(revision),
    }));

  test.each(['', 'trunk/c.txt', 'tags/1/sub/dos.txt', 'moved.txt'])("of '%s'", async (path) => {
    const root = repo.revisionRoot();
    expect(root.history(path)).toEqual(theirs(`/${path}`));
    expect(await toArray(root.iterHistory(path, { limit: 2 }))).toEqual(theirs(`/${path}`, '-l2'));
  });

  test('can stop at a copy, whose source copiedFrom gives', () => {
    expect(repo.revisionRoot().history('moved.txt', { crossCopies: false })).toEqual(theirs('moved.txt', '-l2'));
    expect(repo.revisionRoot(3).copiedFrom('tags/1')).toEqual({ path: 'trunk', revision: 1 });
    expect(repo.revisionRoot(3).copiedFrom('tags/1/a.txt')).toBeNull();
  });

  test('goes on from a transaction', async () => {
    const txn = await repo.beginTxn();
    txn.copy('trunk', 'branch', { revision: 2 });
    txn.writeFile('branch/new', '');
    expect(txn.history('branch/a.txt')).toEqual(theirs('-r2', 'trunk/a.txt'));
    expect(txn.history('moved.txt')).toEqual(theirs('moved.txt'));
    expect(txn.history('branch/new')).toEqual([]);
    txn.abort();
  });
});

describe('two roots', () => {
  test('contents, properties and relations', () => {
    const [r1, r2, r4] = [1, 2, 4].map((revision) => repo.revisionRoot(revision));
    const compare = (root: Root, path: string, other: Root, otherPath?: string) => [
      root.contentsDifferent(path, other, otherPath),
      root.propsDifferent(path, other, otherPath),
      root.nodeRelation(path, other, otherPath),
    ];
    expect(compare(r2, 'trunk/sub.txt', r1)).toEqual([false, false, 'unchanged']);
    expect(compare(r2, 'trunk/main.c', r1)).toEqual([true, false, 'commonAncestor']);
    expect(compare(r2, 'trunk/empty-with-prop', r1)).toEqual([false, true, 'commonAncestor']);
    expect(compare(r4, 'trunk/a.txt', r1)).toEqual([true, false, 'unrelated']);
    expect(compare(r4, 'trunk/a.txt', r1, 'trunk/sub.txt')).toEqual([false, false, 'commonAncestor']);
  });

  test('may be transactions, and be opened apart', async () => {
    const [one, two] = [await repo.beginTxn(), await repo.beginTxn()];
    one.writeFile('x', LATIN1);
    two.writeFile('x', 'other');
    expect(one.contentsDifferent('x', two)).toBe(true);
    expect(one.contentsDifferent('x', one, 'trunk/sub.txt')).toBe(false);
    expect(new Transaction(bare.path, 1, { isRevision: true }).contentsDifferent('trunk/sub.txt', one, 'x')).toBe(
      false,
    );
    one.abort();
    two.abort();
  });

  test('must be of one repository', () => {
    const root = repo.revisionRoot();
    expect(() => root.propsDifferent('', Repository.create(tempDir()).revisionRoot())).toThrow('same repository');
    expect(() => root.propsDifferent('', {} as Root)).toThrow('other must be a Root');
    expect(() => Reflect.construct(Root, [])).toThrow('Repository.revisionRoot');
  });

  test('a delta makes the one file from the other', async () => {
    function apply(source: Buffer, windows: DeltaWindow[]) {
      const made = windows.map(({ sourceOffset, targetLength, ops, newData }) => {
        const target = Buffer.alloc(targetLength);
        const from = { source: source.subarray(sourceOffset), target, new: newData };
        let at = 0;
        for (const { action, offset, length } of ops) {
          for (let i = 0; i < length; i++) target[at++] = from[action][offset + i];
        }
        return target;
      });
      return Buffer.concat(made).toString();
    }
    const before = Array.from({ length: 40_000 }, (_, i) => `${i}\n`).join('');
    const after = before.replace('\n20000\n', '\nchanged\n');
    const edited = new BareRepo();
    edited.commit(put('f', before));
    edited.commit(put('f', after));
    const root = Repository.open(edited.path).revisionRoot();
    const windows = root.fileDelta('f', root.base);
    expect(apply(Buffer.from(before), windows)).toBe(after);
    expect(Buffer.concat(windows.map((window) => window.newData)).length).toBeLessThan(1000);
    expect(apply(Buffer.alloc(0), await toArray(root.iterFileDelta('f')))).toBe(after);
  });
});
