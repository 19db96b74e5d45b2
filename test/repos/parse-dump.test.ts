// test/dumps checks that the records of whole dumps are right. This is about reading them.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { PassThrough, Readable } from 'node:stream';
import { buffer, text } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import { type DumpNode, parseDump } from 'libsvn';
import { beforeAll, expect, test } from 'vitest';
import { failureOf, toArray } from '../support/async';
import { BareRepo, LATIN1, put } from '../support/history';
import { seededRandom } from '../support/seeded.mjs';
import { bytesOf } from '../support/svn';

const FILES = {
  a: Buffer.alloc(900_000, 'abc'),
  b: Buffer.alloc(0),
  c: LATIN1,
  d: Buffer.alloc(70_000, 'xy'),
  é: LATIN1,
};
let repo: BareRepo;
let dump: Buffer;
beforeAll(() => {
  repo = new BareRepo();
  repo.commit(
    '-m',
    'Première',
    ...Object.entries(FILES).map(([name, content]) => put(name, content)),
    'propset',
    'p',
    '1',
    'c',
  );
  repo.commit('cp', '1', 'c', 'copy', 'propdel', 'p', 'c', 'rm', 'b');
  dump = bytesOf('svnadmin', ['dump', '-q', repo.path]);
});

async function* nodesOf(...args: Parameters<typeof parseDump>) {
  for await (const record of parseDump(...args)) if (record.type === 'node') yield record;
}
const contentOf = (node: DumpNode) => node.content as Readable;

test('the fields are those that svnlook tells', async () => {
  const [uuid, , first, ...rest] = await toArray(parseDump(repo.admin('dump', '-q', '-r0:1', '--include', '/b')));
  expect(uuid).toEqual({ type: 'uuid', uuid: repo.look('uuid').trim(), formatVersion: 2 });
  expect(first).toMatchObject({ revision: 1, author: 'alice', headers: { 'Revision-number': '1' } });
  expect(first).toMatchObject({ date: new Date(repo.look('propget', '--revprop', '-r1', 'svn:date')) });
  expect(rest).toMatchObject([{ path: 'b', textLength: 0, textMd5: createHash('md5').digest('hex') }]);
  expect((await toArray(parseDump(dump)))[2]).toMatchObject({ message: 'Première' });

  const nodes = await toArray(nodesOf(repo.admin('dump', '-q', '-r2', '--incremental', '--deltas')));
  expect(nodes.sort((x, y) => x.path.localeCompare(y.path))).toMatchObject([
    { revision: 2, path: 'b', action: 'delete', kind: null, props: null, content: null, textLength: null },
    { path: 'c', action: 'change', kind: 'file', propDelta: true, props: {}, deletedProps: ['p'], content: null },
    { path: 'copy', action: 'add', copyFrom: { path: 'c', revision: 1 }, props: null },
  ]);
});

test('the oldest format, which gives only one length, is read as svnadmin reads it', async () => {
  const old = `SVN-fs-dump-format-version: 1\n\nRevision-number: 1\nContent-length: 10\n\nPROPS-END\n\nNode-path: a\nNode-kind: file\nNode-action: add\nContent-length: 26\n\nK 1\np\nV 1\nv\nPROPS-END\nold\n\n`;
  const loaded = new BareRepo();
  bytesOf('svnadmin', ['load', loaded.path], { input: old });
  const read = [];
  for await (const node of nodesOf(old)) read.push(node.props?.p, await text(contentOf(node)));
  expect(read).toEqual([loaded.look('propget', 'p', 'a'), loaded.look('cat', 'a')]);
});

test.each([1, 2, 3, 4])('content is right however much of the others is read, with the seed %i', async (seed) => {
  const { below, pick } = seededRandom(seed);
  async function* pieces() {
    for (let at = 0, size = 0; at < dump.length; at += size) {
      size = 1 + below(pick([10, 100_000]));
      yield dump.subarray(at, at + size);
    }
  }
  const seen = [];
  for await (const { path, content } of nodesOf(pieces())) {
    if (!content) continue;
    seen.push(path);
    const way = path === 'é' ? 0 : below(4);
    if (way === 0) expect((await buffer(content)).equals(FILES[path])).toBe(true);
    if (way === 1) for await (const _ of content) break;
    if (way === 2) await once(content, 'readable');
  }
  expect(seen.sort()).toEqual(Object.keys(FILES));
});

test('content that was dropped fails, and never passes for an empty or a short file', async () => {
  const [first] = await toArray(nodesOf(dump));
  await expect(buffer(contentOf(first))).rejects.toThrow(`'${first.path}' was dropped`);
  const unawaited = [];
  for await (const node of nodesOf(dump)) if (node.path === 'a') unawaited.push(failureOf(buffer(contentOf(node))));
  expect(await unawaited[0]).toMatchObject({ message: expect.stringContaining("'a' was dropped") });
});

test('a dump that is cut short fails in the content and in the loop', async () => {
  const cut = dump.subarray(0, dump.indexOf('abcabc') + 500_000);
  const codes = [];
  const read = async () => {
    for await (const node of nodesOf(cut))
      if (node.path === 'a') codes.push((await failureOf(buffer(contentOf(node)))).code);
  };
  codes.push((await failureOf(read())).code, (await failureOf(toArray(parseDump(cut)))).code);
  expect(codes).toEqual(Array(3).fill('SVN_ERR_INCOMPLETE_DATA'));
});

test('it reads no further ahead than a few buffers, and closes its stream when the loop is left', async () => {
  let given = 0;
  const endless = Readable.from(
    (function* () {
      yield 'SVN-fs-dump-format-version: 2\n\nRevision-number: 1\n\nNode-path: a\nNode-action: add\nText-content-length: 99999999999\n\n';
      for (; ; given += 65_536) yield Buffer.alloc(65_536);
    })(),
    { objectMode: false },
  );
  for await (const node of nodesOf(endless)) {
    expect(node.textLength).toBe(99_999_999_999);
    await once(contentOf(node), 'readable');
    await setTimeout(200);
    break;
  }
  expect([given < 2_000_000, endless.destroyed]).toEqual([true, true]);
});

test('it ends at an abort, and with the error of its stream', async () => {
  await expect(toArray(parseDump(new PassThrough(), { signal: AbortSignal.timeout(20) }))).rejects.toThrow('aborted');
  const broken = new Error('Disk gone');
  expect(await failureOf(toArray(parseDump(new PassThrough().destroy(broken))))).toBe(broken);
});

test.each([
  ['Node-path: a\nNode-action: add\n\n', 'outside any revision'],
  ['UUID: x\nProp-content-length: 22\n\nK 1\np\nV 1\nv\nPROPS-END\n', 'outside any revision'],
  ['Revision-number: 1\nText-content-length: 1\n\nx\n', 'text outside any node'],
  ['Revision-number: one\n\n', "'one' cannot be the number"],
  ['Revision-number: 1\n\nNode-path: a\n\n', 'a node has no Node-action'],
  ['Revision-number: 1\n\nNode-path: a\nNode-action: move\n\n', "'move' cannot be the value of Node-action"],
  ['Revision-number: 1\n\nNode-path: a\nNode-action: add\nNode-copyfrom-path: b\n\n', 'no Node-copyfrom-rev'],
  ['Revision-number: 1\n\nNode-path: a\nNode-action: add\nText-content-length: -1\n\n', "'-1' cannot be"],
])('the records %j are refused', async (records, cause) => {
  await expect(toArray(parseDump(`SVN-fs-dump-format-version: 2\n\n${records}`))).rejects.toThrow(cause);
});

test('random damage gives records or an SvnError', async () => {
  const { below, pick } = seededRandom(1);
  const lines = repo.admin('dump', '-q', '--include', '/b', '--include', '/copy', '-r0:1').split('\n');
  const outcomes = new Set();
  for (let round = 0; round < 300; round++) {
    const damaged = lines.toSpliced(
      below(lines.length),
      below(3),
      ...[pick(lines), 'V -1', ''].slice(below(4), below(4)),
    );
    outcomes.add(
      await toArray(parseDump(damaged.join('\n'))).then(
        () => 'records',
        (error) => error.name,
      ),
    );
  }
  expect([...outcomes].sort()).toEqual(['SvnError', 'records']);
});

test('a path that is not UTF-8 is refused, as svnadmin load does', async () => {
  const node = 'Node-path: é\nNode-kind: dir\nNode-action: add\n\n';
  const input = Buffer.from(`SVN-fs-dump-format-version: 2\n\nRevision-number: 1\n\n${node}`, 'latin1');
  expect(() => bytesOf('svnadmin', ['load', new BareRepo().path], { input })).toThrow('UTF-8');
  expect((await failureOf(toArray(parseDump(input)))).message).toContain('path is not UTF-8');
});
