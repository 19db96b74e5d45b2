import { chmodSync, createReadStream, createWriteStream, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PassThrough, Writable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { Repository, type ReposProgress } from 'libsvn';
import { beforeAll, describe, expect, test } from 'vitest';
import { agree } from '../dumps/oracle.mjs';
import { failureOf } from '../support/async';
import { BareRepo, eventfulRepo, put } from '../support/history';
import { tempDir } from '../support/sandbox';
import { seededRandom } from '../support/seeded.mjs';
import { bytesOf, svnadmin, svnlook } from '../support/svn';

const dumpOf = (path: string, ...switches: string[]) =>
  bytesOf('svnadmin', ['dump', '-q', path, ...switches]).toString('latin1');
const bytes = (dump: string) => Buffer.from(dump, 'latin1');
const isSound = (path: string) => svnadmin('verify', '-q', path) + svnadmin('lstxns', path) === '';

/** Collects events, and gives one field of those with one action. */
function recorder() {
  const events: ReposProgress[] = [];
  return {
    onProgress: (event: ReposProgress) => events.push(event),
    seen: (action: ReposProgress['action'], field: keyof ReposProgress = 'revision') =>
      events.filter((event) => event.action === action).map((event) => event[field]),
  };
}

let repo: Repository;
let dump: string;
beforeAll(() => {
  repo = Repository.open(eventfulRepo().path);
  dump = dumpOf(repo.path);
});

describe('dump', () => {
  test.each([
    [{}, []],
    [{ deltas: true }, ['--deltas']],
    [{ revisionStart: 3 }, ['-r3:HEAD']],
    [{ revisionStart: 2, revisionEnd: '4', incremental: true }, ['-r2:4', '--incremental']],
  ])('%o equals that of svnadmin', async (options, switches) => {
    const file = join(tempDir(), 'dump');
    await repo.dump(createWriteStream(file), options);
    expect(readFileSync(file, 'latin1')).toBe(dumpOf(repo.path, ...switches));
  });

  test.each([1, 2, 3])('with random filters is what svnadmin writes, with the seed %i', async (seed) => {
    const { below, pick } = seededRandom(seed);
    const PATHS = ['/trunk', '/trunk/sub', '/tags/1/sub', '/trunk/a.txt', '/trunk/naïve 修正.txt', '/tru', '/'];
    const GLOBS = ['*.txt', '/trunk*', '/t[a]gs*', '*/sub', '/trunk/?.txt', '/'];
    for (let round = 0; round < 10; round++) {
      const [how, pattern, deltas, start] = [pick(['include', 'exclude']), below(2) > 0, below(2) > 0, pick([0, 0, 3])];
      const paths = Array.from({ length: 1 + below(3) }, () => pick(pattern ? GLOBS : PATHS));
      const switches = [
        ...paths.map((path) => `--${how}=${path}`),
        pattern && '--pattern',
        deltas && '--deltas',
        `-r${start}:HEAD`,
      ];
      const given = paths.map((path) => (below(2) ? path : path.replace(/^\//, '')));
      const options = { [how]: given, pattern, deltas, revisionStart: start };
      await agree(
        switches.join(' '),
        async () => (await buffer(repo.dumpStream(options))).toString('latin1'),
        () => dumpOf(repo.path, ...switches.filter(Boolean)),
      );
    }
  });

  test('refuses filters that cannot be meant', async () => {
    expect(() => repo.dumpStream({ include: 'a', exclude: 'b' })).toThrow('cannot be used together');
    await expect(repo.dump(new PassThrough(), { include: [] })).rejects.toThrow('include must name a path');
    expect((await buffer(repo.dumpStream({ exclude: [] }))).toString('latin1')).toBe(dump);
  });

  test('reports progress and warnings, and can leave its stream open', async () => {
    const { onProgress, seen } = recorder();
    const sink = new PassThrough().resume();
    await repo.dump(sink, { revisionStart: 3, incremental: true, onProgress, end: false });
    expect(seen('dumpRevEnd')).toEqual([3, 4, 5, 6]);
    expect(seen('warning', 'warning')[0]).toContain('older than the oldest dumped revision');
    expect(sink.writableEnded).toBe(false);
  });

  test('rejects with the error of its stream, and is cancelled while that is stuck', async () => {
    const full = new Error('Disk full');
    expect(await failureOf(repo.dump(new Writable({ write: (_chunk, _encoding, done) => done(full) })))).toBe(full);
    const controller = new AbortController();
    const stuck = new Writable({ write: () => controller.abort('why') });
    expect(await failureOf(repo.dump(stuck, { signal: controller.signal }))).toMatchObject({
      name: 'AbortError',
      cause: 'why',
    });
  });

  test('refuses a wrong range or stream', async () => {
    await expect(buffer(repo.dumpStream({ revisionStart: 3, revisionEnd: 2 }))).rejects.toThrow('greater than');
    await expect(buffer(repo.dumpStream({ revisionEnd: 99 }))).rejects.toThrow('No such revision 99');
    await expect(repo.dump('file.dump' as never)).rejects.toThrow('writable must be a writable stream');
  });
});

describe('load', () => {
  test('rebuilds a repository from a file, or straight from a dump with deltas', async () => {
    const file = join(tempDir(), 'dump');
    writeFileSync(file, dump, 'latin1');
    for (const [source, text] of [
      [createReadStream(file), dump],
      [repo.dumpStream({ deltas: true }), dumpOf(repo.path, '--deltas')],
    ] as const) {
      const theirs = new BareRepo();
      bytesOf('svnadmin', ['load', '-q', theirs.path], { input: bytes(text) });
      const target = Repository.create(tempDir());
      const { onProgress, seen } = recorder();
      await target.load(source, { onProgress });
      expect(dumpOf(target.path)).toBe(dumpOf(theirs.path));
      expect([target.uuid, target.youngestRev()]).toEqual([repo.uuid, 6]);
      expect(seen('loadTxnCommitted')).toEqual([1, 2, 3, 4, 5, 6]);
      expect(seen('loadNodeStart', 'path')).toContain('trunk/naïve 修正.txt');
    }
  });

  test('takes the switches of svnadmin', async () => {
    const target = new BareRepo();
    target.commit('mkdir', 'imported');
    target.hook('post-commit', `echo $2 >> ${target.path}/log`);
    const { onProgress, seen } = recorder();
    const started = new Date();
    const opened = Repository.open(target.path);
    await opened.load(bytes(dump), {
      parentDir: '/imported/',
      revisionEnd: 2,
      uuid: 'force',
      usePostCommitHook: true,
      ignoreDates: true,
      onProgress,
    });
    expect(target.look('cat', 'imported/trunk/a.txt')).toBe(svnlook('cat', '-r2', repo.path, 'trunk/a.txt'));
    expect([seen('loadTxnCommitted'), seen('loadTxnCommitted', 'originalRevision')]).toEqual([
      [2, 3],
      [1, 2],
    ]);
    expect(seen('loadSkippedRev', 'originalRevision')).toEqual([3, 4, 5, 6]);
    expect([target.look('uuid').trim(), readFileSync(`${target.path}/log`, 'utf8')]).toEqual([repo.uuid, '2\n3\n']);
    expect(Number(opened.revisionRoot().date)).toBeGreaterThanOrEqual(Number(started));

    target.hook('pre-commit', 'echo Frozen >&2; exit 1');
    await expect(opened.load(bytes(dump), { usePreCommitHook: true })).rejects.toThrow('Frozen');
    expect(isSound(target.path)).toBe(true);
  });

  test('refuses, keeps or mends a message with CRLF', async () => {
    const legacy = bytes(dump.replace('V 6\nChange', 'V 6\nCh\r\nge'));
    const message = async (options: object) => {
      const target = Repository.create(tempDir());
      await target.load(legacy, { revisionEnd: 1, ...options });
      return svnlook('propget', '--revprop', target.path, 'svn:log');
    };
    await expect(message({})).rejects.toMatchObject({ code: 'SVN_ERR_BAD_PROPERTY_VALUE' });
    expect(await message({ bypassPropValidation: true })).toBe('Ch\r\nge');
    expect(await message({ normalizeProps: true })).toBe('Ch\nge');
  });

  test.each([
    ['a file', 'two\nthree\nfour'],
    ['properties', 'tagged'],
    ['a header', 'path: tags/1/a.txt'],
    ['a block of headers', 'Node-action: delete\n'],
  ])('of a dump cut short in %s keeps only the revisions before', async (_where, marker) => {
    const target = Repository.create(tempDir());
    const cut = dump.slice(0, dump.indexOf(marker) + marker.length);
    await expect(target.load(bytes(cut))).rejects.toMatchObject({
      name: 'SvnError',
      message: expect.stringMatching(/premature|incomplete/i),
    });
    expect([dumpOf(target.path), isSound(target.path)]).toEqual([dumpOf(repo.path, '-r0:2'), true]);
  });

  test('of a stream that fails midway rejects with its error', async () => {
    const target = Repository.create(tempDir());
    const broken = new Error('Connection lost');
    async function* failing() {
      yield bytes(dump.slice(0, dump.indexOf('Node-path: trunk/b.txt')));
      throw broken;
    }
    expect(await failureOf(target.load(failing()))).toBe(broken);
    expect([target.youngestRev(), isSound(target.path)]).toEqual([2, true]);
  });

  const HEAD = 'SVN-fs-dump-format-version: 2\n\n';
  test.each([
    '',
    'Not a dump\n',
    `${HEAD}Revision-number: -1\n\n`,
    `${HEAD}Revision-number: 0\n\nRevision-number: 2000000000\n\n`,
    `${HEAD}Revision-number: 1\nProp-content-length: 20\n\nK 99999999999999\n`,
    `${HEAD}Revision-number: 1\n\nNode-path: /\nNode-kind: dir\nNode-action: add\nNode-copyfrom-rev: 0\nNode-copyfrom-path: \n\n`,
    `${HEAD}Node-path: a\nNode-kind: dir\nNode-action: add\n\n`,
    `${HEAD}Revision-number: 1\nText-content-length: 1\n\nx\n`,
    `${HEAD}UUID: 00000000-1111-2222-3333-444444444444\nProp-content-length: 22\n\nK 1\na\nV 1\nb\nPROPS-END\n`,
  ])('refuses %j', async (malformed) => {
    const target = Repository.create(tempDir());
    await expect(target.load(malformed)).rejects.toMatchObject({ name: 'SvnError' });
    expect([target.youngestRev(), isSound(target.path)]).toEqual([0, true]);
  });

  test('refuses a stream with no line ends before it fills the memory', async () => {
    async function* endless() {
      yield HEAD;
      for (;;) yield Buffer.alloc(65_536, 'x');
    }
    await expect(Repository.create(tempDir()).load(endless())).rejects.toThrow('a line is too long');
  });

  test('stops at the revision where it is cancelled', async () => {
    const target = Repository.create(tempDir());
    const controller = new AbortController();
    const onProgress = ({ revision }: ReposProgress) => revision === 2 && controller.abort();
    await expect(target.load(bytes(dump), { onProgress, signal: controller.signal })).rejects.toMatchObject({
      name: 'AbortError',
    });
    expect([target.youngestRev(), isSound(target.path)]).toEqual([2, true]);
  });
});

describe('verify', () => {
  test('passes a sound repository', async () => {
    const { onProgress, seen } = recorder();
    await repo.verify({ revisionStart: 4, checkNormalization: true, onProgress });
    expect(seen('verifyRevEnd')).toEqual([4, 5, 6]);
  });

  test('fails as svnadmin does, also on what it has read before', async () => {
    const damaged = new BareRepo('--compatible-version', '1.8');
    for (const name of ['a', 'b', 'c']) damaged.commit(put(name, `content of ${name}`));
    const opened = Repository.open(damaged.path);
    await opened.verify();
    for (const revision of [1, 3]) {
      const file = join(damaged.path, `db/revs/0/${revision}`);
      chmodSync(file, 0o644);
      writeFileSync(file, readFileSync(file, 'latin1').replace('content', 'CONTENT'), 'latin1');
    }
    const error = await failureOf(opened.verify());
    expect(() => damaged.admin('verify')).toThrow(`E${error.errno}`);
    const { failures } = await failureOf(opened.verify({ keepGoing: true }));
    expect(failures.map((failure: Error) => failure.message.split('\n')[0])).toEqual([
      'Error verifying revision 1',
      'Error verifying revision 3',
    ]);
    await opened.verify({ revisionStart: 2, revisionEnd: 2 });
  });
});

test('hotcopy copies all, and then what is new', async () => {
  const source = new BareRepo();
  source.commit(put('a', 'a'));
  source.hook('post-commit', 'true');
  const opened = Repository.open(source.path);
  const copy = join(tempDir(), 'copy');
  await opened.hotcopy(copy);
  source.commit(put('b', 'b'));
  await expect(opened.hotcopy(copy)).rejects.toMatchObject({ name: 'SvnError' });
  const { onProgress, seen } = recorder();
  await opened.hotcopy(copy, { incremental: true, onProgress });
  expect([dumpOf(copy), existsSync(join(copy, 'hooks/post-commit'))]).toEqual([dumpOf(source.path), true]);
  expect(seen('hotcopyRevRange')).toEqual([2]);
  await expect(opened.hotcopy(join(source.path, 'backup'))).rejects.toThrow('must not be inside the repository');
});

test('pack joins full shards, while a root goes on reading', async () => {
  const target = new BareRepo();
  const format = join(target.path, 'db/format');
  chmodSync(format, 0o644);
  writeFileSync(format, readFileSync(format, 'utf8').replace('sharded 1000', 'sharded 3'));
  const opened = Repository.open(target.path);
  await opened.load(bytes(dump));
  const root = opened.revisionRoot(1);
  const { onProgress, seen } = recorder();
  await opened.pack({ onProgress });
  expect(seen('packShardEnd', 'shard')).toEqual([0, 1]);
  expect(target.admin('info')).toContain('Shards Packed: 2/2');
  expect([dumpOf(target.path), root.fileLength('trunk/a.txt'), opened.info().minUnpackedRevision]).toEqual([
    dump,
    14,
    6,
  ]);
});

test('recover finds the newest revision again', async () => {
  const target = new BareRepo();
  target.commit(put('a', 'a'));
  writeFileSync(join(target.path, 'db/current'), '0\n');
  const { onProgress, seen } = recorder();
  await Repository.open(target.path).recover({ onProgress });
  expect([target.youngest(), seen('recoverStart').length]).toEqual([1, 1]);
});

test('upgrade moves to the newest format, even if its callback needs the locks that it holds', async () => {
  const old = new BareRepo('--compatible-version', '1.6');
  const opened = Repository.open(old.path);
  const actions: string[] = [];
  await opened.upgrade({
    async onProgress({ action }) {
      actions.push(action);
      await opened.revpropset('step', action, { bypassHooks: true });
    },
  });
  expect(actions).toEqual(['upgradeStart', 'formatBumped']);
  expect(old.admin('info')).toContain(`Filesystem Format: ${repo.info().fsFormat}`);
  expect(opened.info().fsFormat).toBe(repo.info().fsFormat);
});

test.each(['dump', 'load', 'verify', 'hotcopy', 'pack', 'recover', 'upgrade'] as const)(
  '%s is stopped by its signal and by its callback',
  async (method) => {
    const target = Repository.create(tempDir());
    const run = (options: object) => {
      const first = { dump: [new PassThrough().resume()], load: [bytes(dump)], hotcopy: [tempDir()] }[method] ?? [];
      return failureOf(Reflect.apply(target[method], target, [...first, options]));
    };
    expect(await run({ signal: AbortSignal.abort('why') })).toMatchObject({ name: 'AbortError', cause: 'why' });
    const enough = new Error('Enough');
    expect(await run({ onProgress: () => Promise.reject(enough) })).toBe(enough);
    expect(isSound(target.path)).toBe(true);
  },
);

test.each(['1.1', '1.3.2', '1.4', '1.5', '1.7', '1.9', '1.10'])(
  'create for %s has the formats of svnadmin',
  (version) => {
    const formatsOf = (path: string) => ['format', 'db/format'].map((name) => readFileSync(join(path, name), 'utf8'));
    const ours = Repository.create(join(tempDir(), 'repo'), { compatibleVersion: version });
    expect(formatsOf(ours.path)).toEqual(formatsOf(new BareRepo('--compatible-version', version).path));
  },
);
